package main

import (
	"fmt"
	"io"
	"os"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/existing"
	"github.com/mdlz/mdlz/internal/cli/target"
)

// skipCurrent is the Job.Skip of an input whose output is there already.
const skipCurrent = "the output exists"

// resume decides for --skip-existing whether a task is done, given a way to
// check its output. An output that is whole but of something else may be the
// only copy of that, so only -f replaces it.
func (s *session) resume(t *task, check func(output existing.Output) (existing.State, error)) (done bool, err error) {
	if !t.Resumed {
		return false, nil
	}
	f, info, err := openInput(t.Output)
	if err != nil {
		return false, fmt.Errorf("output %w", about(t.Output, err))
	}
	defer func() { _ = f.Close() }()
	state, err := check(existing.Output{Data: io.NewSectionReader(f, 0, info.Size()), SameTime: info.ModTime().Equal(t.info.ModTime())})
	switch {
	case err != nil:
		return false, err
	case state == existing.Current:
		t.Skip = skipCurrent
		if s.remove {
			t.durable, err = true, f.Sync()
		}
		return true, err
	case t.OutputIsInput || os.SameFile(info, t.info):
		return false, fmt.Errorf("output %s: %s, and is also an input", t.Output, state)
	case state != existing.Broken && !s.force:
		return false, fmt.Errorf("output %s: %s; use -f to replace it", t.Output, state)
	}
	t.noticef("replacing %s, which %s", t.Output, state)
	t.replace = true
	return false, nil
}

// resumeCompress is resume for an mdlz file, which is checked against the input.
func (s *session) resumeCompress(t *task) (done bool, err error) {
	original := existing.Original{Data: t.input, Size: -1, Pixels: t.options.Pixels}
	if t.info.Mode().IsRegular() {
		original.Data, original.Size = io.NewSectionReader(t.file, 0, t.info.Size()), t.info.Size()
	} else if s.force {
		return false, nil // checking would use up the stream
	}
	options := codec.Options{Limits: t.options.Limits, Dictionary: t.options.Dictionary}
	return s.resume(t, func(output existing.Output) (existing.State, error) {
		state, err := output.Archives(t.ctx, original, s.remove, &options)
		if err != nil {
			err = fmt.Errorf("checking %s: %w", t.Output, err)
		}
		return state, err
	})
}

func (s *session) resumeRepair(t *task, file *codec.File) (done bool, err error) {
	return s.resume(t, func(output existing.Output) (existing.State, error) {
		return output.Equals(func(w io.Writer) error {
			_, err := file.Repair(t.ctx, w)
			return err
		})
	})
}

// resumeDecompress trusts the time only where there is no hash to go by.
func (s *session) resumeDecompress(t *task, file *codec.File, choice target.Choice) (done bool, err error) {
	return s.resume(t, func(output existing.Output) (existing.State, error) {
		if info, err := file.Info(t.ctx); err == nil {
			restores := info.Exact && choice.Converted == ""
			if restores && output.IsOriginal(info) || !restores && output.SameTime && output.Data.Size() > 0 {
				return existing.Current, nil
			}
		}
		return output.Equals(func(w io.Writer) error {
			_, err := choice.Write(t.ctx, w, file)
			return err
		})
	})
}
