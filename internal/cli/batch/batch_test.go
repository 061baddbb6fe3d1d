package batch

import (
	"context"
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

func TestRunReportsInOrderWithinItsThreads(t *testing.T) {
	const threads = 4
	var plan Plan
	for i := range 200 {
		plan.Jobs = append(plan.Jobs, Job{Size: int64(i)})
	}
	var active atomic.Int32
	var order []Job
	var last float64
	err := plan.Run(t.Context(), threads, func(done float64, _ string) { last = done }, func(_ context.Context, job Job, _ func(float64)) func() {
		active.Add(1)
		defer active.Add(-1)
		runtime.Gosched()
		if n := active.Load(); n > threads {
			t.Errorf("%d jobs run at once", n)
		}
		return func() { order = append(order, job) }
	})
	if err != nil || !slices.Equal(order, plan.Jobs) || last != 1 {
		t.Errorf("reported %d jobs, out of order or with progress ending at %g: %v", len(order), last, err)
	}
}
