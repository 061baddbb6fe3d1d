package parallel

import (
	"sync"
	"testing"
)

func TestThreadsShareTheWorkAndAllSeeItDone(t *testing.T) {
	var runs [8]int
	// The first two parts can end only side by side.
	var meeting, callers sync.WaitGroup
	meeting.Add(2)
	ensure := Together(len(runs), func(i int) {
		if i < 2 {
			meeting.Done()
			meeting.Wait()
		}
		runs[i]++
	})
	for range 3 {
		callers.Go(func() {
			if ensure(); runs != [8]int{1, 1, 1, 1, 1, 1, 1, 1} {
				t.Errorf("the parts ran %v times", runs)
			}
		})
	}
	callers.Wait()
}
