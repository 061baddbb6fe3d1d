package batch

import (
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestParseList(t *testing.T) {
	for list, want := range map[string][]string{
		"a b\n\n c\xff\n": {"a b", " c\xff"},
		"\ufeffa\r\nb":    {"a", "b"},
		"a\nb\x00c\r\x00": {"a\nb", "c\r"},
		"":                nil,
	} {
		if got, err := ParseList([]byte(list)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v, want %q", list, got, err, want)
		}
	}
	if _, err := ParseList([]byte("\xff\xfea\x00")); err == nil {
		t.Error("UTF-16 was accepted")
	}
}

func TestMirroredPathsStayInside(t *testing.T) {
	for path, want := range map[string]string{"/a/b": "a/b", "../../a": "a", "./a/../../b": "b", "a/b": "a/b", "/": "."} {
		if got := filepath.ToSlash(confine(path)); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestRunReportsInOrderAndRunsLargeFilesAlone(t *testing.T) {
	const threads = 4
	var plan Plan
	for i := range 200 {
		plan.Jobs = append(plan.Jobs, Job{Size: int64(i)})
	}
	plan.Jobs[50].Size = 1 << 30
	var active atomic.Int32
	var order []Job
	var last float64
	plan.Run(threads, func(fraction float64, _ string) { last = fraction }, func(task Task) func() {
		active.Add(1)
		defer active.Add(-1)
		runtime.Gosched()
		if n := active.Load(); n > threads || task.Size == 1<<30 && (n != 1 || task.Threads != threads) {
			t.Errorf("%d jobs run beside one of %d bytes on %d threads", n, task.Size, task.Threads)
		}
		return func() { order = append(order, task.Job) }
	})
	if !slices.Equal(order, plan.Jobs) || last != 1 {
		t.Errorf("reported %d jobs, out of order or with progress ending at %g", len(order), last)
	}
}
