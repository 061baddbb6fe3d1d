package deflate

import "sync"

// A matcher's tables take 3 MB. Clearing a used one is far quicker than getting
// fresh memory, which would be most of the time for a tiny file.
var spareMatchers sync.Pool

func newMatcher(w *window) *matcher {
	m, used := spareMatchers.Get().(*matcher)
	if used {
		*m = matcher{}
	} else {
		m = new(matcher)
	}
	m.window = w
	return m
}

func recycle(m **matcher) {
	if *m != nil {
		(*m).window = nil
		spareMatchers.Put(*m)
		*m = nil
	}
}

// Release lets others reuse the Analyzer's memory, after its last stream.
func (a *Analyzer) Release() {
	recycle(&a.matcher)
	recycle(&a.detector.matcher)
}

// Release lets others reuse the Rebuilder's memory, after its last stream.
func (r *Rebuilder) Release() { recycle(&r.matcher) }
