package main

import (
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/target"
)

func repairCommand(s *session) *cli.Command {
	var inPlace bool
	return &cli.Command{
		Name:      "repair",
		Usage:     "mend damaged files from their recovery data",
		ArgsUsage: "FILE.mdlz...",
		Description: "Restores a file that was made with --recovery to the very bytes first written.\n" +
			"A damaged a.png.mdlz gives a.repaired.png.mdlz. A sound file is copied only to -o.",
		Flags: slices.Concat(s.batchOutputFlags(), []cli.Flag{
			switchFlag("in-place", "replace each damaged file with the mended one", &inPlace),
		}, s.readerFlags()),
		Action: func(c *cli.Context) error {
			switch {
			case inPlace && (s.output != "" || slices.Contains(c.Args().Slice(), batch.Stdin)):
				return usagef("--in-place goes with neither -o nor standard input")
			case inPlace:
				return s.examine(c, "", withFile(s.repairInPlace))
			}
			rename := target.RepairedName
			if s.output != "" {
				rename = func(name string) (string, error) { return name, nil }
			}
			return s.transform(c, s.listArchives, rename, withFile(func(t *task, file *codec.File) (result, error) {
				if done, err := s.resumeRepair(t, file); done || err != nil {
					return nil, err
				}
				return s.repair(t, file, s.outputOf(t))
			}))
		},
	}
}

type repaired struct {
	status
	Mended int `json:"mended_blocks"`

	quiet bool
}

func (s *session) repairInPlace(t *task, file *codec.File) (r result, err error) {
	if t.Output, err = filepath.EvalSymlinks(t.Input); err != nil {
		return nil, err
	}
	return s.repair(t, file, outfile.Options{Force: true, Like: t.info})
}

func (s *session) repair(t *task, file *codec.File, output outfile.Options) (result, error) {
	r := &repaired{status: status{Output: t.Output}, quiet: s.quiet}
	errSound := errors.New("nothing to write")
	output.Durable = true
	_, err := t.write(output, func(w io.Writer) (err error) {
		r.Mended, err = file.Repair(t.ctx, w)
		_ = t.file.Close() // Windows replaces no open file
		if err == nil && r.Mended == 0 && s.output == "" && t.Output != outfile.Stdout {
			return errSound
		}
		return err
	})
	if errors.Is(err, errSound) {
		r.Output = ""
	} else if err != nil {
		return nil, err
	}
	return r, nil
}

func (r *repaired) print(out *console.Console) {
	switch {
	case r.quiet:
	case r.Mended == 0:
		out.Printf("%s: not damaged", r.File)
	default:
		out.Printf("%s -> %s: mended %s", r.File, r.Output, plural(r.Mended, "block"))
	}
}
