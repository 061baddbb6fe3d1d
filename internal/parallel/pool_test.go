package parallel

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestNestedLoopsRunEachIndexOnceWithinTheBound(t *testing.T) {
	for _, pool := range []*Pool{nil, NewPool(1), NewPool(3)} {
		var running atomic.Int32
		var visits [20][30]int
		err := pool.For(20, func(i int) error {
			return pool.For(30, func(j int) error {
				defer running.Add(-1)
				if n := int(running.Add(1)); n > pool.Threads() {
					return fmt.Errorf("%d at work in a pool of %d", n, pool.Threads())
				}
				runtime.Gosched()
				visits[i][j]++
				return nil
			})
		})
		if err != nil {
			t.Fatal(err)
		}
		for i := range visits {
			for j, n := range visits[i] {
				if n != 1 {
					t.Fatalf("index %d,%d ran %d times", i, j, n)
				}
			}
		}
	}
}

func TestLowestErrorWins(t *testing.T) {
	err := NewPool(4).For(100, func(i int) error {
		if i >= 7 {
			return fmt.Errorf("%d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "7" {
		t.Errorf("got %v, want 7", err)
	}
}

// occupy takes the spare thread of a pool of two, until the function returned is called.
func occupy(pool *Pool) (free func()) {
	q, started, stop := pool.NewQueue(), make(chan struct{}), make(chan struct{})
	q.Go(func() {
		close(started)
		<-stop
	})
	<-started
	return func() { close(stop) }
}

// In these tests the first piece of work ends only once the second has run beside it.
func TestAThreadThatComesFreeJoinsWorkUnderWay(t *testing.T) {
	for name, run := range map[string]func(pool *Pool, first, second func()){
		"loop": func(pool *Pool, first, second func()) {
			_ = pool.For(2, func(i int) error {
				[]func(){first, second}[i]()
				return nil
			})
		},
		"queue": func(pool *Pool, first, second func()) {
			q := pool.NewQueue()
			q.Go(first)
			q.Go(second)
			q.Wait()
		},
	} {
		synctest.Test(t, func(t *testing.T) {
			pool, joined := NewPool(2), make(chan struct{})
			free := occupy(pool)
			run(pool, func() {
				free()
				select {
				case <-joined:
				case <-time.After(time.Hour):
					t.Errorf("the %s got no second thread", name)
				}
			}, func() { close(joined) })
		})
	}
}

func TestALentThreadComesBackBeforeALongLoopEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const jobs = 100
		pool, began := NewPool(2), time.Now()
		inner := pool.NewQueue()
		inner.Go(func() { time.Sleep(time.Second) })
		_ = pool.For(jobs, func(i int) error {
			if time.Sleep(time.Second / 3); i == 0 {
				inner.Wait()
				if waited := time.Since(began); waited > 2*time.Second {
					t.Errorf("the first job went on after %v", waited)
				}
			}
			return nil
		})
	})
}
