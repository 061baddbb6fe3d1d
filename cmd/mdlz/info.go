package main

import (
	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/cli/report"
	"github.com/mdlz/mdlz/internal/cli/summary"
)

func infoCommand(s *session) *cli.Command {
	var atoms string
	return &cli.Command{
		Name:      "info",
		Usage:     "describe files: size, depth, models, atoms, chunks, SHA-256",
		ArgsUsage: "FILE.mdlz...",
		Description: "Checks a file's checksums and describes it, its pages and a bundle's members, without\n" +
			"decoding its pixels. It also describes a dictionary from mdlz learn.",
		Flags: append([]cli.Flag{pathFlag("atoms", "draw the dictionary in `OUT.png`", &atoms), s.forceFlag()}, s.readerFlags()...),
		Action: func(c *cli.Context) error {
			return s.examine(c, "atoms", func(t *task) (result, error) {
				if t.peek(len(format.DictionarySignature)) == format.DictionarySignature {
					return s.describeDictionary(t, atoms)
				}
				return withFile(func(t *task, file *codec.File) (result, error) { return s.describe(t, file, atoms) })(t)
			})
		},
	}
}

type described struct {
	status
	summary.Archive
}

func newDescribed(info *codec.Info) *described { return &described{Archive: *summary.Describe(info)} }

func (s *session) describe(t *task, file *codec.File, picture string) (result, error) {
	info, err := file.Info(t.ctx)
	if err != nil {
		return nil, err
	}
	t.notices = append(t.notices, info.Notices...)
	d := newDescribed(info)
	if picture == "" {
		return d, nil
	}
	atoms, err := report.Atoms(t.ctx, file, info)
	if err == nil {
		d.Output, err = picture, s.drawAtoms(t, picture, atoms)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}
