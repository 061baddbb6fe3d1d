package codec

import (
	"bytes"
	"context"
	"image"
	"io"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/encode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/goimage"
	"github.com/mdlz/mdlz/internal/spool"
)

func init() { image.RegisterFormat("mdlz", format.Signature, Decode, DecodeConfig) }

// Encode writes m to w in mdlz format. Decoding gives the same colours, at the
// origin. An image of a type other than the standard grey, RGB, CMYK and
// paletted ones, such as YCbCr, is held as the 16-bit colours that it reports.
func Encode(w io.Writer, m image.Image, o *Options) error {
	return EncodeContext(context.Background(), w, m, o)
}

// EncodeContext is like Encode, and stops when ctx is cancelled.
func EncodeContext(ctx context.Context, w io.Writer, m image.Image, o *Options) error {
	s, err := orZero(o).settings(ctx)
	if err != nil {
		return err
	}
	err = writeGuarded(ctx, w, func(out *spool.Buffer) error {
		return encode.Samples(ctx, out, func(sink source.Sink) error { return goimage.Split(m, sink) }, s)
	})
	if err == nil {
		s.Progress.Report(1, 1)
	}
	return err
}

// Decode returns the main page of an mdlz file. For other pages, regions,
// options and cancellation, use [File.Image].
func Decode(r io.Reader) (image.Image, error) {
	f, err := Open(context.Background(), r, nil)
	if err != nil {
		return nil, err
	}
	defer f.close()
	return f.Image(context.Background(), Part{})
}

// DecodeConfig returns the colour model and size of the image that Decode returns.
// For a file that came from a TIFF file or a bundle it reads all of r, and
// otherwise usually only the start.
func DecodeConfig(r io.Reader) (image.Config, error) {
	head, err := io.ReadAll(io.LimitReader(r, 4096))
	if err != nil {
		return image.Config{}, err
	}
	var shape raster.Info
	header, page := container.FirstPage(head)
	if d, _ := registry.Source(header.Source); page != nil && (header.Source == source.None || d.ShowsFirstPage != nil && d.ShowsFirstPage(page.Info)) {
		shape = page.Picture()
	} else if shape, err = mainShape(io.MultiReader(bytes.NewReader(head), r)); err != nil {
		return image.Config{}, err
	}
	return image.Config{ColorModel: goimage.Model(shape), Width: shape.Width, Height: shape.Height}, nil
}

func mainShape(r io.Reader) (shape raster.Info, err error) {
	ctx := context.Background()
	f, err := Open(ctx, r, nil)
	if err != nil {
		return shape, err
	}
	defer f.close()
	err = f.withPixels(ctx, container.Skim, func(d *view.Document) error {
		selection, err := d.Select(0, image.Rectangle{})
		if err == nil {
			shape, _ = d.Describe(selection, view.Unturned)
		}
		return err
	})
	return shape, err
}

// Image returns part of one page, decoding only the tiles it needs. Its bounds
// are the region's. Samples are scaled to 8 or 16 bits, and channels beyond
// colour and alpha are left out. As with Go's own decoders, the orientation is
// not applied: [PageInfo] gives it.
func (f *File) Image(ctx context.Context, part Part) (m image.Image, err error) {
	err = f.withPixels(ctx, part.mode(), func(d *view.Document) error {
		selection, err := d.Select(part.Page, part.Region)
		if err != nil {
			return err
		}
		if err := d.Archive.Limits.CheckInMemory(int64(selection.Region.Dx()) * int64(selection.Region.Dy())); err != nil {
			return err
		}
		_, err = d.Show(ctx, []view.Selection{selection}, view.Unturned, func(pages source.Pages, _ []raster.Metadata) error {
			m, err = goimage.Join(pages, selection.Region)
			return err
		})
		return err
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}
