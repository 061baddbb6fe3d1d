package parallel

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A Queue runs tasks, oldest first, on a pool's idle threads while its owner
// gets on with other work. The owner runs tasks too, whenever it has to wait.
// A panic in a task, on any thread, is raised again in the owner's next wait.
type Queue struct {
	pool    *Pool
	helpers sync.WaitGroup
	waiting atomic.Bool // there are tasks

	mu       sync.Mutex
	changed  sync.Cond
	tasks    []func()
	running  int
	asleep   bool // the owner's thread is idle, and has first claim on a new task
	panicked *PanicError
}

// NewQueue returns an empty queue, which the calling goroutine owns.
func (p *Pool) NewQueue() *Queue {
	q := &Queue{pool: p}
	q.changed.L = &q.mu
	return q
}

// Go adds a task. Tasks may call it too.
func (q *Queue) Go(task func()) { q.add(task, math.MaxInt) }

// GoFirst adds a task ahead of those that wait.
func (q *Queue) GoFirst(task func()) { q.add(task, 0) }

func (q *Queue) add(task func(), place int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.tasks = slices.Insert(q.tasks, min(place, len(q.tasks)), task)
	q.changed.Signal()
	q.recruit()
}

// Until runs tasks, or waits for them, until done reports true. Only the owner
// calls it, and only the end of a task may be what makes done true.
func (q *Queue) Until(done func() bool) {
	q.until(func() bool { return q.panicked != nil || done() })
	q.raise()
}

func (q *Queue) raise() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if panicked := q.panicked; panicked != nil {
		q.panicked = nil
		panic(panicked)
	}
}

func (q *Queue) until(done func() bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for !done() {
		if len(q.tasks) > 0 {
			q.runNext()
		} else {
			q.sleep()
		}
	}
	q.recruit()
}

// Wait returns when every task has run.
func (q *Queue) Wait() {
	q.until(func() bool { return len(q.tasks) == 0 && q.running == 0 })
	q.pool.withdraw(q)
	q.helpers.Wait()
	q.raise()
}

// runNext is called with the lock held, and leaves so even if the task panics.
func (q *Queue) runNext() {
	task := q.tasks[0]
	q.tasks[0], q.tasks = nil, q.tasks[1:]
	q.running++
	q.recruit()
	q.mu.Unlock()
	defer func() {
		value := recover()
		if q.mu.Lock(); value != nil && q.panicked == nil {
			q.panicked = caught(value)
		}
		q.running--
		q.changed.Signal()
	}()
	task()
}

// sleep waits for a change, and meanwhile lends the owner's thread to the pool
// for the loops inside running tasks.
func (q *Queue) sleep() {
	q.asleep = true
	q.pool.release()
	q.changed.Wait()
	q.mu.Unlock()
	q.pool.acquire()
	q.mu.Lock()
	q.asleep = false
}

func (q *Queue) recruit() {
	if q.waiting.Store(len(q.tasks) > 0); !q.asleep && len(q.tasks) > 0 {
		q.pool.recruit(q)
	}
}

func (q *Queue) hasWork() bool { return q.waiting.Load() }

func (q *Queue) hire() { q.helpers.Go(q.help) }

func (q *Queue) help() {
	q.mu.Lock()
	for len(q.tasks) > 0 && !q.pool.recalls(q) {
		q.runNext()
	}
	q.mu.Unlock()
	q.pool.release()
}
