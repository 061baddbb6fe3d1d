package batch

import (
	"context"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestMirroredPathsStayInside(t *testing.T) {
	for path, want := range map[string]string{"/a/b": "a/b", "../../a": "a", "./a/../../b": "b", "a/b": "a/b", "/": "."} {
		if got := filepath.ToSlash(confine(path)); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestRunReportsInOrderWithinItsThreads(t *testing.T) {
	const threads = 4
	var plan Plan
	for i := range 200 {
		plan.Jobs = append(plan.Jobs, Job{Size: int64(i)})
	}
	var active atomic.Int32
	var order []Job
	var last float64
	r := Runner[Job]{
		Threads: threads, Progress: func(done float64, _ string) { last = done }, Report: func(jobs []Job) { order = append(order, jobs...) },
	}
	r.Work = func(_ context.Context, job Job, _ func(float64)) Job {
		active.Add(1)
		defer active.Add(-1)
		runtime.Gosched()
		if n := active.Load(); n > threads {
			t.Errorf("%d jobs run at once", n)
		}
		return job
	}
	err := r.Run(t.Context(), &plan)
	if err != nil || !slices.Equal(order, plan.Jobs) || last != 1 {
		t.Errorf("reported %d jobs, out of order or with progress ending at %g: %v", len(order), last, err)
	}
}

func TestMirrorNamesEveryFolderThatHoldsANewOne(t *testing.T) {
	top := t.TempDir()
	in := func(path string) string { return filepath.Join(top, path) }
	plan := Plan{Jobs: []Job{{Output: in("new/out/a/b/1")}, {Output: in("new/out/c/2")}}}
	got, _, err := plan.Mirror(in("new/out"))
	if want := []string{top, in("new"), in("new/out"), in("new/out/a")}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}
