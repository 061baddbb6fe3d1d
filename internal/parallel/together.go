package parallel

import (
	"sync"
	"sync/atomic"
)

// Together returns a function that sees to it that work(0) to work(n-1) have each run
// once. Unlike with sync.Once, a goroutine that calls it meanwhile shares the work
// instead of waiting, so the threads that all want a table at the start build it together.
func Together(n int, work func(i int)) func() {
	var next atomic.Int64
	var done atomic.Bool
	parts := make([]func(), n)
	for i := range parts {
		parts[i] = sync.OnceFunc(func() { work(i) })
	}
	return func() {
		if done.Load() {
			return
		}
		for i := next.Add(1) - 1; i < int64(n); i = next.Add(1) - 1 {
			parts[i]()
		}
		for _, wait := range parts {
			wait()
		}
		done.Store(true)
	}
}
