package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// smallHeap is the memory that is not worth a collection.
const smallHeap = 32 << 20

// ballast is never touched, so it takes no memory. Counted as live, it keeps a
// batch of small files from being collected after each one.
var ballast []byte //nolint:unused // only the collector looks at it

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
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(smallHeap)
	// The first collection finds this object dead.
	runtime.AddCleanup(new(*int), func(struct{}) {
		debug.SetMemoryLimit(math.MaxInt64)
		ballast = make([]byte, smallHeap/2)
		if slowWork.Load() {
			debug.SetGCPercent(20)
		} else {
			debug.SetGCPercent(50)
		}
	}, struct{}{})
}
