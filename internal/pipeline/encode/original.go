package encode

import (
	"context"
	"io"
	"sync"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/spool"
)

// An original is an input file, looked at on a spare thread while it is split.
type original struct {
	file  *io.SectionReader
	queue *parallel.Queue
	hash  func() (container.Hash, error)
	// storedSize is an estimate.
	storedSize func() (int64, error)
}

func newOriginal(ctx context.Context, file *io.SectionReader, s *Settings) *original {
	o := &original{
		file: file, queue: s.Pool.NewQueue(),
		hash:       sync.OnceValues(func() (container.Hash, error) { return spool.Hash(ctx, file) }),
		storedSize: sync.OnceValues(func() (int64, error) { return estimateStored(file) }),
	}
	if !s.Pixels {
		o.queue.Go(func() { _, _ = o.hash() })
	}
	if s.Auto {
		o.queue.Go(func() { _, _ = o.storedSize() })
	}
	return o
}

// end returns the end chunk of an exact file, but for its count of pages.
func (o *original) end() (container.End, error) {
	o.queue.Wait()
	hash, err := o.hash()
	return container.End{OriginalSize: o.file.Size(), Hash: hash}, err
}
