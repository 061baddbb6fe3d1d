package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/batch"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/target"
)

func verifyCommand(s *session) *cli.Command {
	var against string
	return &cli.Command{
		Name:      "verify",
		Usage:     "check files for damage",
		ArgsUsage: "FILE.mdlz...",
		Description: "Checks every checksum, decodes the file and checks its hash. It names damaged tiles.\n" +
			"With -r and a folder of originals, it also names each original that has no mdlz file.\n" +
			"A batch ends with a count, and fails if there was nothing to check.",
		Flags: append([]cli.Flag{
			pathFlag("against", "also compare with `ORIGINAL`: a file, or a folder that the inputs mirror", &against),
		}, s.readerFlags()...),
		Action: func(c *cli.Context) error {
			if against == batch.Stdin && (s.many(c) || c.Args().First() == batch.Stdin) {
				return usagef("standard input can be read only once")
			}
			return s.verifyAll(c, against)
		},
	}
}

func (s *session) verifyAll(c *cli.Context, against string) error {
	plan, err := s.listArchives(c, "")
	if err != nil {
		return err
	}
	missing := 0
	if info, err := os.Stat(against); err == nil && info.IsDir() {
		for _, job := range plan.Unmatched(against, target.OriginalName) {
			if job.Err == nil && job.Skip == "" {
				job.Err = errors.New("has no mdlz file")
				missing++
			}
			plan.Jobs = append(plan.Jobs, job)
		}
	}
	err = s.each(c.Context, plan, withFile(func(t *task, file *codec.File) (result, error) {
		err := verify(t, file, against)
		r := &verified{quiet: s.quiet}
		if found, ok := errors.AsType[*codec.Damage](err); ok {
			r.damage = t.describeDamage(found)
		}
		return r, err
	}))
	if err == nil && s.tally["ok"] == 0 {
		return errors.New("checked 0 files: found no mdlz file to verify")
	}
	if s.many(c) {
		s.printCount(missing, err == nil)
	}
	return err
}

// printCount keeps out of the lines of JSON, which are one for each file.
func (s *session) printCount(missing int, success bool) {
	ok, failed := s.tally["ok"], s.tally["error"]-missing
	line := fmt.Sprintf("checked %s: %d ok, %d failed", plural(ok+failed, "file"), ok, failed)
	if skipped := s.tally["skipped"]; skipped > 0 {
		line += fmt.Sprintf("; %d skipped", skipped)
	}
	if missing > 0 {
		line += fmt.Sprintf("; %s without an mdlz file", plural(missing, "original"))
	}
	switch {
	case !s.quiet && !s.json:
		s.out.Printf("%s", line)
	case !s.quiet || !success:
		s.out.Warnf("%s", line)
	}
}

func verify(t *task, file *codec.File, against string) error {
	if against == "" {
		return file.Verify(t.ctx, nil)
	}
	if info, err := os.Stat(against); err == nil && info.IsDir() {
		against = filepath.Join(against, target.OriginalName(t.Mirrored))
	}
	original, _, err := openInput(against)
	if err != nil {
		return fmt.Errorf("original %w", about(against, err))
	}
	defer func() { _ = original.Close() }()
	if err = file.Verify(t.ctx, original); errors.Is(err, codec.ErrMismatch) {
		return fmt.Errorf("%w %s", err, against)
	}
	return err
}

type verified struct {
	status
	*damage

	quiet bool
}

func (v *verified) print(out *console.Console) {
	if v.Error == "" && !v.quiet {
		out.Printf("%s: ok", v.File)
	}
}
