package batch

import (
	"context"
	"sync"
	"time"

	"github.com/mdlz/mdlz/codec"
)

// reportInterval lets small files share the cost of a report, such as syncing their folder.
const reportInterval = 100 * time.Millisecond

// A Runner does the jobs of a plan, each of which has an outcome of type T.
type Runner[T any] struct {
	// Threads are shared among the jobs.
	Threads int
	// Work does one job, and tells progress the fraction of it that is done.
	Work func(ctx context.Context, job Job, progress func(done float64)) T
	// Report is given the outcomes in the order of the jobs, some at a time.
	// Its calls never overlap.
	Report func([]T)
	// Progress is told how much of the whole plan is done.
	Progress func(done float64, input string)

	mu          sync.Mutex
	done, total float64
	outcomes    map[int]T
	reported    int
}

// Run does every job, and returns once all are reported.
func (r *Runner[T]) Run(ctx context.Context, p *Plan) error {
	r.outcomes = map[int]T{}
	for _, job := range p.Jobs {
		r.total += weight(job)
	}
	defer r.keepReporting()()
	share := len(p.Jobs)
	if p.Serial {
		share = 1
	}
	for first := 0; first < len(p.Jobs); first += share {
		err := codec.Batch(ctx, r.Threads, share, func(ctx context.Context, i int) error {
			r.do(ctx, first+i, p.Jobs[first+i])
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func weight(job Job) float64 {
	if job.Skip != "" {
		return 1
	}
	return float64(job.Size + 1)
}

func (r *Runner[T]) do(ctx context.Context, i int, job Job) {
	meter := r.meter(job)
	meter(0)
	outcome := r.Work(ctx, job, meter)
	meter(1)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.outcomes[i] = outcome
}

func (r *Runner[T]) meter(job Job) func(done float64) {
	counted := 0.0
	return func(done float64) {
		r.mu.Lock()
		defer r.mu.Unlock()
		now := max(counted, weight(job)*done)
		r.done += now - counted
		counted = now
		r.Progress(r.done/r.total, job.Input)
	}
}

func (r *Runner[T]) keepReporting() (stop func()) {
	stopped := make(chan struct{})
	var reporter sync.WaitGroup
	reporter.Go(func() {
		for running := true; running; {
			select {
			case <-stopped:
				running = false
			case <-time.After(reportInterval):
			}
			if ready := r.takeReady(); len(ready) > 0 {
				r.Report(ready)
			}
		}
	})
	return func() {
		close(stopped)
		reporter.Wait()
	}
}

func (r *Runner[T]) takeReady() (ready []T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for outcome, ok := r.outcomes[r.reported]; ok; outcome, ok = r.outcomes[r.reported] {
		ready = append(ready, outcome)
		delete(r.outcomes, r.reported)
		r.reported++
	}
	return ready
}
