package batch

import "sync"

// bytesPerThread is the size of input that earns a job each thread. Large files
// thus take turns on the whole machine, which bounds memory, and small ones,
// which have too few tiles to fill it, run side by side.
const bytesPerThread = 4 << 20

// A Task is a job under way.
type Task struct {
	Job
	Threads int
	// Progress takes how much of this job is done.
	Progress func(done, total int64)
}

// Run calls work for every job, with at most that many threads in use. It calls
// the functions that work returns one at a time, in the order of the jobs.
// Progress is told how much of the whole plan is done.
func (p *Plan) Run(threads int, progress func(fraction float64, input string), work func(Task) (report func())) {
	r := &runner{progress: progress, reports: map[int]func(){}}
	for _, job := range p.Jobs {
		r.total += weight(job)
	}
	busy := make(chan struct{}, threads)
	var running sync.WaitGroup
	for i, job := range p.Jobs {
		task := Task{Job: job, Threads: share(job, threads, len(p.Jobs)-i), Progress: r.meter(job)}
		// Near the end, a job starts on its fair share and grows into the
		// threads that earlier jobs free; the scheduler bounds the cores in use.
		held := share(job, threads, len(p.Jobs))
		for range held {
			busy <- struct{}{}
		}
		running.Go(func() {
			task.Progress(0, 1)
			report := work(task)
			task.Progress(1, 1)
			r.finish(i, report)
			for range held {
				<-busy
			}
		})
	}
	running.Wait()
}

func share(job Job, threads, jobs int) int {
	if job.Err != nil || job.Skip != "" {
		return 1
	}
	return max(int(min(job.Size/bytesPerThread, int64(threads))), threads/jobs, 1)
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

func (r *runner) meter(job Job) func(done, total int64) {
	counted := 0.0
	return func(done, total int64) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if total > 0 {
			now := max(counted, weight(job)*float64(min(done, total))/float64(total))
			r.done += now - counted
			counted = now
		}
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
