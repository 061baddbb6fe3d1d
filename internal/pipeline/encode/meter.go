package encode

import (
	"context"
	"io"
	"sync/atomic"

	"github.com/mdlz/mdlz/internal/pipeline"
)

// A meter reports progress through a file whose later pages are not yet known.
type meter struct {
	progress pipeline.Progress
	// consumed returns the fraction of the input that has been read.
	consumed        func() float64
	coded, expected atomic.Int64 // pixels
}

// expect updates the estimate of the total, from the pixels of the pages begun
// and how many of those are still to arrive.
func (m *meter) expect(begun, unread int64) {
	m.expected.Store(max(begun, int64(float64(begun-unread)/max(m.consumed(), 1e-6))))
}

// share returns the function that reports on a task worth that many pixels.
func (m *meter) share(pixels int64) func(done float64) {
	return m.progress.Share(pixels, &m.coded, m.expected.Load)
}

// A countingFile counts the bytes read from it, and stops a source that is
// cancelled between rows.
type countingFile struct {
	*io.SectionReader
	ctx  context.Context
	read atomic.Int64
}

func (f *countingFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := f.SectionReader.ReadAt(p, offset)
	f.read.Add(int64(n))
	return n, err
}

func (f *countingFile) consumed() float64 { return float64(f.read.Load()) / float64(f.Size()) }
