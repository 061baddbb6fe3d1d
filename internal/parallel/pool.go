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
	spare chan struct{}
}

// NewPool returns a pool of that many threads, the caller's included. Zero or
// less means one for each core.
func NewPool(threads int) *Pool {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return &Pool{spare: make(chan struct{}, threads-1)}
}

// Threads returns the size of the pool.
func (p *Pool) Threads() int {
	if p == nil {
		return 1
	}
	return cap(p.spare) + 1
}

// For calls work(0) to work(n-1), on the caller and on any threads that are or
// become idle, so calls may nest. After a failure it starts no more work, and
// it returns the error of the lowest index.
func (p *Pool) For(n int, work func(i int) error) error {
	l := &loop{pool: p, n: n, work: work, failedAt: n}
	l.drain()
	l.helpers.Wait()
	return l.err
}

type loop struct {
	pool    *Pool
	n       int
	work    func(int) error
	next    atomic.Int64
	helpers sync.WaitGroup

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
		if err := l.work(i); err != nil {
			l.fail(i, err)
		}
	}
}

func (l *loop) recruit() {
	if l.pool == nil {
		return
	}
	select {
	case l.pool.spare <- struct{}{}:
		l.helpers.Go(func() {
			l.drain()
			<-l.pool.spare
		})
	default:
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
