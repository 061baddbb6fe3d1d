package main

import (
	"image"
	"image/png"
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/thumbnail"
)

// thumbnailCommand is what file managers run, by way of mdlz.thumbnailer.
func thumbnailCommand(s *session) *cli.Command {
	side := 256
	return &cli.Command{
		Name:      "thumbnail",
		Usage:     "write a small PNG of a file's main page",
		ArgsUsage: "-o OUT.png FILE.mdlz",
		Hidden:    true,
		Flags: append(s.outputFlags("write the thumbnail to `OUT.png`"),
			parsedFlag("size", "fit a square of `N` pixels a side (default: 256)", &side, between(1, 4096))),
		Action: func(c *cli.Context) error {
			if s.output == "" || c.NArg() != 1 {
				return usagef("give one file, and name the thumbnail with -o")
			}
			var picture image.Image
			err := s.read(c.Args().First(), func(f *os.File) (err error) {
				picture, err = thumbnail.Of(c.Context, f, side)
				return err
			})
			if err != nil {
				return err
			}
			_, err = outfile.Write(s.output, s.namedOutput(), func(w io.Writer) error {
				return png.Encode(w, picture)
			})
			return err
		},
	}
}
