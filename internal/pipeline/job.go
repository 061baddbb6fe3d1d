// Package pipeline holds what reading and writing a file have in common: threads,
// limits, a shared dictionary and the report of progress.
package pipeline

import (
	"sync"
	"sync/atomic"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline/dictionary"
)

// Resources are what one operation may use.
type Resources struct {
	Pool   *parallel.Pool
	Limits container.Limits
	// Dictionary may be nil.
	Dictionary *dictionary.Shared
	Progress   Progress
}

// Progress is told the fraction of some work that is done. It may be nil.
type Progress func(done float64)

// NewProgress returns a Progress that is safe for concurrent use, and passes
// report only fractions that rise.
func NewProgress(report func(done float64)) Progress {
	if report == nil {
		return nil
	}
	var mu sync.Mutex
	last := 0.0
	return func(done float64) {
		mu.Lock()
		defer mu.Unlock()
		if done = min(done, 1); done > last {
			last = done
			report(done)
		}
	}
}

// Report says that so much of a total is done.
func (p Progress) Report(done, total int64) {
	if p != nil && total > 0 {
		p(float64(done) / float64(total))
	}
}

// Share returns the function that reports on one of several tasks that run at
// once. The task is worth size, of a total, and adds what it has done to sum.
func (p Progress) Share(size int64, sum *atomic.Int64, total func() int64) func(done float64) {
	var counted int64
	return func(done float64) {
		if now := int64(min(done, 1) * float64(size)); now > counted {
			p.Report(sum.Add(now-counted), total())
			counted = now
		}
	}
}

// Stage returns the Progress of a stage that spans from one fraction to another.
func (p Progress) Stage(from, to float64) Progress {
	if p == nil {
		return nil
	}
	return func(done float64) { p(from + min(done, 1)*(to-from)) }
}
