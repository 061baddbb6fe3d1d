package patches

import "sync"

// Steps returns a function to call, from any goroutine, after each of total
// steps. It tells report, which may be nil, and those calls never overlap.
func Steps(total int, report func(done, total int)) (step func()) {
	var mu sync.Mutex
	done := 0
	return func() {
		mu.Lock()
		defer mu.Unlock()
		if done++; report != nil {
			report(done, total)
		}
	}
}
