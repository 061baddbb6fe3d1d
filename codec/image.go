package codec

import (
	"bytes"
	"context"
	"image"
	"io"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/encode"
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
	err = spool.Write(ctx, w, func(out *spool.Buffer) error {
		return encode.Samples(ctx, out, func(sink source.Sink) error { return goimage.Split(m, sink) }, s)
	})
	if err == nil {
		s.Progress.Report(1, 1)
	}
	return public(err)
}

// Decode returns the first page of an mdlz file. For other pages, regions,
// options and cancellation, use [File.Image].
func Decode(r io.Reader) (image.Image, error) {
	f, err := Open(context.Background(), r, nil)
	if err != nil {
		return nil, err
	}
	defer f.close()
	return f.Image(context.Background(), Part{})
}

// DecodeConfig returns the colour model and size of the first page. It usually
// reads only the start of the file.
func DecodeConfig(r io.Reader) (image.Config, error) {
	head, err := io.ReadAll(io.LimitReader(r, 4096))
	if err != nil {
		return image.Config{}, err
	}
	page := container.FirstPage(head)
	if page == nil {
		if page, err = firstPage(io.MultiReader(bytes.NewReader(head), r)); err != nil {
			return image.Config{}, err
		}
	}
	return image.Config{ColorModel: goimage.Model(page.Info), Width: page.Width, Height: page.Height}, nil
}

func firstPage(r io.Reader) (page *container.Page, err error) {
	ctx := context.Background()
	f, err := Open(ctx, r, nil)
	if err != nil {
		return nil, err
	}
	defer f.close()
	err = f.withPixels(ctx, container.Skim, func(a *decode.Archive) error {
		page = a.Pages[0]
		return nil
	})
	return page, err
}

// Image returns part of one page, decoding only the tiles it needs. Its bounds
// are the region's. Samples are scaled to 8 or 16 bits, and channels beyond
// colour and alpha are left out.
func (f *File) Image(ctx context.Context, part Part) (m image.Image, err error) {
	err = f.withPixels(ctx, part.mode(), func(a *decode.Archive) error {
		window, err := part.window(a)
		if err != nil {
			return err
		}
		if err := a.Limits.CheckInMemory(int64(window.Bounds.Dx()) * int64(window.Bounds.Dy())); err != nil {
			return err
		}
		return a.View(ctx, []decode.Window{window}, func(pages source.Pages) error {
			m, err = goimage.Join(pages, window.Bounds)
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}
