package main

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
)

// catchInterrupts is called once there is something to tidy up, since catching
// signals takes a tenth of a short run's time.
func (s *session) catchInterrupts() { s.catching.Do(func() { handleInterrupts(s.out) }) }

// handleInterrupts removes unfinished outputs on Ctrl-C and the like. The process
// then dies of the signal, which is how a shell knows to stop its loop too.
func handleInterrupts(out *console.Console) {
	caught := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, hangUp} {
		if !signal.Ignored(s) {
			signal.Notify(caught, s)
		}
	}
	go func() {
		s := <-caught
		outfile.Abandon()
		signal.Reset(s)
		// A blocked pipe may be holding the console.
		closed := make(chan struct{})
		go func() {
			_ = out.Close()
			close(closed)
		}()
		select {
		case <-closed:
		case <-time.After(100 * time.Millisecond):
		}
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(exitFailure)
	}()
}

// hangUp is SIGHUP, which package syscall does not name on every system.
const hangUp = syscall.Signal(1)
