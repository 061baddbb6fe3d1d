// Package parallel shares a fixed number of threads among nested loops.
package parallel

import (
	"runtime"
	"slices"
	"sync"
)

// A Pool bounds how many goroutines work at once. A nil Pool runs everything
// on the caller.
type Pool struct {
	threads int
	mu      sync.Mutex
	freed   *sync.Cond
	idle    int
	// returning counts the goroutines that lent their thread and want one back.
	returning int
	wanting   []employer // oldest first
}

// NewPool returns a pool of that many threads, the caller's included. Zero or
// less means one for each core.
func NewPool(threads int) *Pool {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	p := &Pool{threads: threads, idle: threads - 1}
	p.freed = sync.NewCond(&p.mu)
	return p
}

// Threads returns the size of the pool.
func (p *Pool) Threads() int {
	if p == nil {
		return 1
	}
	return p.threads
}

// An employer is a loop or a queue. Its methods are called with the pool locked.
type employer interface {
	hasWork() bool
	// hire starts a goroutine, which releases its thread when the work runs out.
	hire()
}

// recruit gives e an idle thread, or else the next that is released.
func (p *Pool) recruit(e employer) {
	if p.Threads() == 1 {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.idle > p.returning {
		p.idle--
		e.hire()
	} else {
		p.want(e)
	}
}

// withdraw makes sure that e is given no more threads.
func (p *Pool) withdraw(e employer) {
	if p.Threads() == 1 {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.wanting = slices.DeleteFunc(p.wanting, func(other employer) bool { return other == e })
}

// recalls reports whether a helper of e should stop, to return a thread that was lent.
func (p *Pool) recalls(e employer) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.returning > p.idle {
		p.want(e)
	}
	return p.returning > p.idle
}

func (p *Pool) want(e employer) {
	if !slices.Contains(p.wanting, e) {
		p.wanting = append(p.wanting, e)
	}
}

func (p *Pool) acquire() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.returning++
	for p.idle == 0 {
		p.freed.Wait()
	}
	p.idle, p.returning = p.idle-1, p.returning-1
}

// release prefers work that has begun to new work, which would take more memory.
func (p *Pool) release() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.idle >= p.returning && len(p.wanting) > 0 {
		e := p.wanting[0]
		if p.wanting = slices.Delete(p.wanting, 0, 1); e.hasWork() {
			e.hire()
			return
		}
	}
	p.idle++
	p.freed.Signal()
}
