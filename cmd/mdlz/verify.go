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
		Name:        "verify",
		Usage:       "check files for damage",
		ArgsUsage:   "FILE.mdlz...",
		Description: "Checks every checksum, decodes the file and checks its hash. It names damaged tiles.",
		Flags: append([]cli.Flag{
			pathFlag("against", "also compare with `ORIGINAL`: a file, or a folder that the inputs mirror", &against),
		}, s.readerFlags()...),
		Action: func(c *cli.Context) error {
			if against == batch.Stdin && (s.many(c) || c.Args().First() == batch.Stdin) {
				return usagef("standard input can be read only once")
			}
			return s.examine(c, "", withFile(func(t *task, file *codec.File) (result, error) {
				err := verify(t, file, against)
				r := &verified{quiet: s.quiet}
				if found, ok := errors.AsType[*codec.Damage](err); ok {
					r.damage = t.describeDamage(found)
				}
				return r, err
			}))
		},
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

type damage struct {
	Problems   []string      `json:"problems"`
	Tiles      []damagedTile `json:"damaged_tiles"`
	LostPixels int64         `json:"lost_pixels"`
	Pixels     int64         `json:"pixels"`
}

type damagedTile struct {
	Page   int `json:"page"`
	Tile   int `json:"tile"`
	X      int `json:"x"`
	Y      int `json:"y"`
	Width  int `json:"width"`
	Height int `json:"height"`
}

// describeDamage adds notices for all but the first problem, which is the error.
func (t *task) describeDamage(found *codec.Damage) *damage {
	d := &damage{Problems: found.Problems, Tiles: []damagedTile{}, LostPixels: found.LostPixels, Pixels: found.Pixels}
	t.notices = append(t.notices, found.Problems[1:]...)
	for _, lost := range found.Tiles {
		box := lost.Bounds
		d.Tiles = append(d.Tiles, damagedTile{lost.Page, lost.Index, box.Min.X, box.Min.Y, box.Dx(), box.Dy()})
		t.noticef("lost tile %d of page %d: region %d,%d,%d,%d", lost.Index, lost.Page, box.Min.X, box.Min.Y, box.Dx(), box.Dy())
	}
	if d.LostPixels > 0 {
		t.noticef("lost %d of %d pixels (%.2f%%)", d.LostPixels, d.Pixels, 100*float64(d.LostPixels)/float64(d.Pixels))
	}
	return d
}
