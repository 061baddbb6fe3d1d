package encode

import (
	"context"
	"errors"
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
)

// A Result says what File did.
type Result struct {
	// Source and Pixels are zero if the input was not read as an image.
	Source source.ID
	Pixels int64
	// Stored, if not empty, says why the input was not modelled.
	Stored string
	Exact  bool
	Hash   container.Hash
}

var errLarger = errors.New("modelling would make it larger")

// File writes any file: modelled if that works and pays, and otherwise stored.
func File(ctx context.Context, out *spool.Buffer, file *io.SectionReader, s Settings) (Result, error) {
	if err := s.Limits.CheckFileSize(file.Size()); err != nil {
		return Result{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	original := newOriginal(ctx, file, &s)
	defer original.queue.Wait()
	defer cancel()

	var r Result
	err := s.model(ctx, out, original, &r)
	if err == nil {
		return r, nil
	}
	kind, badInput := fault.KindOf(err)
	readable := r.Source != source.None
	if !errors.Is(err, errLarger) && (!badInput || kind == fault.KindLimit || s.Strict && !readable) {
		return r, err
	}
	r.Stored = err.Error()
	return r, s.store(ctx, out, original, &r)
}

func (s *Settings) model(ctx context.Context, out *spool.Buffer, o *original, r *Result) error {
	id, err := registry.Identify(o.file)
	if err != nil {
		return err
	}
	format, err := registry.Format(id)
	if err != nil {
		return err
	}
	counted := &countingFile{SectionReader: o.file}
	body, err := s.writePages(ctx, out, id, func(sink source.Sink) error {
		return format.Split(io.NewSectionReader(counted, 0, counted.Size()), sink, source.Options{Pixels: s.Pixels, MaxInflated: s.Limits.Inflated})
	}, counted.consumed)
	if err != nil {
		return err
	}
	r.Source, r.Pixels = id, body.pixels
	if s.Auto {
		if smaller, err := s.storesSmaller(ctx, o.file, out.Size()-headerSize); err != nil {
			return err
		} else if smaller {
			return errLarger
		}
	}
	end := container.End{Hash: body.hash}
	if !s.Pixels {
		if end, err = o.end(); err != nil {
			return err
		}
	}
	end.Pages = body.pages
	r.Exact, r.Hash = !s.Pixels, end.Hash
	return s.seal(ctx, out, end)
}

func (s *Settings) store(ctx context.Context, out *spool.Buffer, o *original, r *Result) error {
	if err := s.writeHeader(out, source.Stored, true); err != nil {
		return err
	}
	if err := s.writeSource(ctx, out, o.file, s.Progress.Stage(0, codingShare)); err != nil {
		return err
	}
	end, err := o.end()
	if err != nil {
		return err
	}
	r.Exact, r.Hash = true, end.Hash
	return s.seal(ctx, out, end)
}
