package main

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/target"
	"github.com/mdlz/mdlz/internal/pipeline/imagefile"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// readPicture returns the first page of an image file.
func (s *session) readPicture(ctx context.Context, path string) (page source.Page, err error) {
	err = s.read(path, func(f *os.File) error {
		file, err := imagefile.Read(ctx, f)
		if err != nil {
			return err
		}
		if page = file.Pages[0]; len(file.Pages) > 1 {
			s.out.Warnf("%s: using only the first of %d pages", displayName(path), len(file.Pages))
		}
		return nil
	})
	return page, err
}

// writePicture writes the page that draw returns to -o, in the format that its
// extension names or else PNG. It calls draw only once the output is allowed.
func (s *session) writePicture(draw func() (source.Page, error)) error {
	if target.Unwritable(s.output) {
		return usagef("-o must name a %s file", prose(target.Writable(), "or"))
	}
	format := cmp.Or(target.FormatOf(s.output), codec.PNG)
	writer, _ := registry.Target(string(format))
	_, err := outfile.Write(s.output, s.namedOutput(), func(w io.Writer) error {
		page, err := draw()
		if err != nil {
			return err
		}
		dropped, err := writer.Export(w, &source.Memory{Pages: []source.Page{page}}, make([]raster.Metadata, 1))
		if len(dropped) > 0 {
			s.out.Warnf("%s: %s", s.output, notHeld(format, dropped))
		}
		return err
	})
	return err
}

// steps shows work that is counted in steps on the progress bar.
func (s *session) steps(label string) func(done, total int) {
	return func(done, total int) { s.out.Progress(float64(done)/float64(max(total, 1)), label) }
}
