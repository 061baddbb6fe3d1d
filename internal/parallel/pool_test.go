package parallel

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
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
