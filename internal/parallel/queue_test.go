package parallel

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestQueueRunsEveryTaskWithinThePool(t *testing.T) {
	for _, pool := range []*Pool{nil, NewPool(1), NewPool(2), NewPool(5)} {
		var ran, active, crowded atomic.Int32
		work := func(int) error {
			if int(active.Add(1)) > pool.Threads() {
				crowded.Add(1)
			}
			runtime.Gosched()
			active.Add(-1)
			ran.Add(1)
			return nil
		}
		q := pool.NewQueue()
		for range 100 {
			q.Go(func() {
				q.Go(func() { _ = pool.For(3, work) })
				_ = work(0)
			})
		}
		q.Until(func() bool { return ran.Load() >= 50 })
		_ = work(0)
		q.Wait()
		if ran.Load() != 401 || crowded.Load() > 0 {
			t.Errorf("%d threads: %d of 401 ran, %d with too many others", pool.Threads(), ran.Load(), crowded.Load())
		}
	}
}
