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
	Source string
	Pixels int64
	// Stored, if not empty, says why the input was not modelled.
	Stored string
	// Notices name what is kept but not modelled.
	Notices []string
	Exact   bool
	Hash    container.Hash
}

var errLarger = errors.New("modelling would make it larger")

// File writes any file: modelled if that works and pays, and otherwise stored.
func File(ctx context.Context, out *spool.Buffer, file *io.SectionReader, s Settings) (Result, error) {
	return s.file(ctx, out, file, true)
}

// Modelled is like File, but fails where File would store.
func Modelled(ctx context.Context, out *spool.Buffer, file *io.SectionReader, s Settings) error {
	_, err := s.file(ctx, out, file, false)
	return err
}

func (s *Settings) file(ctx context.Context, out *spool.Buffer, file *io.SectionReader, mayStore bool) (Result, error) {
	if err := s.Limits.CheckFileSize(file.Size()); err != nil {
		return Result{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	original := newOriginal(ctx, file, s)
	defer original.queue.Wait()
	defer cancel()

	var r Result
	err := s.model(ctx, out, original, &r)
	if err == nil || !mayStore {
		return r, err
	}
	kind, badInput := fault.KindOf(err)
	readable := r.Source != ""
	if !errors.Is(err, errLarger) && (!badInput || kind == fault.KindLimit || s.Strict && !readable) {
		return r, err
	}
	r.Stored, r.Notices = err.Error(), nil
	return r, s.store(ctx, out, original, &r)
}

// model offers the file to each format that claims it.
func (s *Settings) model(ctx context.Context, out *spool.Buffer, o *original, r *Result) error {
	var body body
	d, cause, err := registry.Offer(o.file, s.Strict, func(d source.Descriptor) (err error) {
		body, err = s.forSource(d).split(ctx, out, d, o.file)
		return err
	})
	if err != nil {
		return err
	}
	if r.Source, r.Pixels, r.Notices = d.Name, body.pixels, body.notices; cause != nil && d.Fallback {
		r.Notices = append([]string{cause.Error()}, r.Notices...)
	}
	return s.forSource(d).finishModelled(ctx, out, o, body, r)
}

func (s *Settings) forSource(d source.Descriptor) *Settings {
	adapted := *s
	adapted.Pixels = s.Pixels && !d.AlwaysExact
	return &adapted
}

func (s *Settings) split(ctx context.Context, out *spool.Buffer, d source.Descriptor, file *io.SectionReader) (body, error) {
	counted := &countingFile{SectionReader: file, ctx: ctx}
	return s.writePages(ctx, out, d.ID, func(to *sink) error {
		o := source.Options{Pixels: s.Pixels, MaxInflated: s.Limits.Inflated, MaxPages: s.Limits.Pages, MaxSamples: s.Limits.Samples, Pool: s.Pool, Listener: to}
		return d.Format.Split(io.NewSectionReader(counted, 0, counted.Size()), to, o)
	}, counted.consumed)
}

func (s *Settings) finishModelled(ctx context.Context, out *spool.Buffer, o *original, body body, r *Result) (err error) {
	if s.Auto {
		if smaller, err := s.storesSmaller(ctx, o, out.Size()-headerSize); err != nil {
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
	if err := s.writeSource(ctx, out, o.file, 0, s.Progress.Stage(0, codingShare)); err != nil {
		return err
	}
	end, err := o.end()
	if err != nil {
		return err
	}
	r.Exact, r.Hash = true, end.Hash
	return s.seal(ctx, out, end)
}
