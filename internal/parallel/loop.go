package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls work(0) to work(n-1), on the caller and on any threads that are or
// become idle, so calls may nest. After a failure it starts no more work, and
// it returns the error of the lowest index. A panic in work is such an error.
func (p *Pool) For(n int, work func(i int) error) error {
	l := &loop{pool: p, n: n, work: work, failedAt: n}
	for l.runNext() {
	}
	if p.withdraw(l); l.recruited.Load() {
		// While the caller waits, its thread can serve loops nested in the helpers.
		p.release()
		l.helpers.Wait()
		p.acquire()
	}
	return l.err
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

// runNext reports whether there was an index left.
func (l *loop) runNext() bool {
	i := int(l.next.Add(1) - 1)
	if i >= l.n {
		return false
	}
	if i+1 < l.n {
		l.pool.recruit(l)
	}
	if err := Safely(func() error { return l.work(i) }); err != nil {
		l.fail(i, err)
	}
	return true
}

func (l *loop) hasWork() bool { return l.next.Load() < int64(l.n) }

func (l *loop) hire() {
	l.recruited.Store(true)
	l.helpers.Go(func() {
		for !l.pool.recalls(l) && l.runNext() {
		}
		l.pool.release()
	})
}

func (l *loop) fail(i int, err error) {
	l.next.Store(int64(l.n))
	l.mu.Lock()
	defer l.mu.Unlock()
	if i < l.failedAt {
		l.failedAt, l.err = i, err
	}
}
