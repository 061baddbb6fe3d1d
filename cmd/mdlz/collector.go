package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// smallHeap is the memory that is not worth a collection.
const smallHeap = 96 << 20

// goFirstHeap is the heap at which Go first collects, at 100 percent.
const goFirstHeap = 4 << 20

// ballast is never touched, so it takes no memory. Counted as live, it keeps a
// batch of small files from being collected after each one.
var ballast []byte //nolint:unused // only the collector looks at it

const ballastSize = 16 << 20

// slowWork marks a run at one of the highest efforts. Those hold the most memory,
// and are too slow to notice still more collections.
var slowWork atomic.Bool

// tuneCollector spares a short run any collection. A longer one collects twice
// as often as Go would: its heap is mostly large buffers without pointers, so
// that costs little and lowers the peak.
func tuneCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	// A memory limit would do this too, but it has pages handed back as it nears.
	debug.SetGCPercent(100 * smallHeap / goFirstHeap)
	// The first collection finds this object dead.
	runtime.AddCleanup(new(*int), func(struct{}) {
		ballast = make([]byte, ballastSize)
		if slowWork.Load() {
			debug.SetGCPercent(20)
		} else {
			debug.SetGCPercent(50)
		}
	}, struct{}{})
}
