package batch

import (
	"context"
	"sync"

	"github.com/mdlz/mdlz/codec"
)

// Work does one job, telling progress the fraction that is done, and returns a
// function that reports the outcome.
type Work func(ctx context.Context, job Job, progress func(done float64)) (report func())

// Run does every job, sharing that many threads among them, and calls their
// reports one at a time, in the order of the jobs. Progress is told how much of
// the whole plan is done.
func (p *Plan) Run(ctx context.Context, threads int, progress func(done float64, input string), work Work) error {
	r := &runner{progress: progress, reports: map[int]func(){}}
	for _, job := range p.Jobs {
		r.total += weight(job)
	}
	return codec.Batch(ctx, threads, len(p.Jobs), func(ctx context.Context, i int) error {
		meter := r.meter(p.Jobs[i])
		meter(0)
		report := work(ctx, p.Jobs[i], meter)
		meter(1)
		r.finish(i, report)
		return nil
	})
}

func weight(job Job) float64 {
	if job.Skip != "" {
		return 1
	}
	return float64(job.Size + 1)
}

type runner struct {
	mu          sync.Mutex
	progress    func(float64, string)
	done, total float64
	reports     map[int]func()
	reported    int
}

func (r *runner) meter(job Job) func(done float64) {
	counted := 0.0
	return func(done float64) {
		r.mu.Lock()
		defer r.mu.Unlock()
		now := max(counted, weight(job)*done)
		r.done += now - counted
		counted = now
		r.progress(r.done/r.total, job.Input)
	}
}

func (r *runner) finish(i int, report func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.reports[i] = report; r.reports[r.reported] != nil; r.reported++ {
		r.reports[r.reported]()
		delete(r.reports, r.reported)
	}
}
