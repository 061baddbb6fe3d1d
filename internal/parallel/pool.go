// Package parallel shares a fixed number of threads among nested loops.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Pool bounds how many goroutines work at once. A nil Pool runs everything
// on the caller.
type Pool struct {
	threads int
	mu      sync.Mutex
	freed   *sync.Cond
	idle    int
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

// For calls work(0) to work(n-1), on the caller and on any threads that are or
// become idle, so calls may nest. After a failure it starts no more work, and
// it returns the error of the lowest index. A panic in work is such an error.
func (p *Pool) For(n int, work func(i int) error) error {
	l := &loop{pool: p, n: n, work: work, failedAt: n}
	l.drain()
	if l.recruited.Load() {
		// While the caller waits, its thread can serve loops nested in the helpers.
		p.release()
		l.helpers.Wait()
		p.acquire()
	}
	return l.err
}

func (p *Pool) tryAcquire() bool {
	if p == nil {
		return false
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.idle == 0 {
		return false
	}
	p.idle--
	return true
}

func (p *Pool) acquire() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.idle == 0 {
		p.freed.Wait()
	}
	p.idle--
}

func (p *Pool) release() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle++
	p.freed.Signal()
}

type loop struct {
	pool      *Pool
	n         int
	work      func(int) error
	next      atomic.Int64
	helpers   sync.WaitGroup
	recruited atomic.Bool

	mu       sync.Mutex
	failedAt int
	err      error
}

func (l *loop) drain() {
	for {
		i := int(l.next.Add(1) - 1)
		if i >= l.n {
			return
		}
		if i+1 < l.n {
			l.recruit()
		}
		if err := Safely(func() error { return l.work(i) }); err != nil {
			l.fail(i, err)
		}
	}
}

func (l *loop) recruit() {
	if l.pool.tryAcquire() {
		l.recruited.Store(true)
		l.helpers.Go(func() {
			l.drain()
			l.pool.release()
		})
	}
}

func (l *loop) fail(i int, err error) {
	l.next.Store(int64(l.n))
	l.mu.Lock()
	defer l.mu.Unlock()
	if i < l.failedAt {
		l.failedAt, l.err = i, err
	}
}
