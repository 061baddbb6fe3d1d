// Package thumbnail makes small pictures of images.
package thumbnail

import (
	"context"
	"image"
	"image/color"
	"image/draw"
	"io"
	"slices"

	"github.com/mdlz/mdlz/codec"
)

// Of returns the main page of an mdlz file, upright and fitted into a square.
func Of(ctx context.Context, r io.Reader, side int) (image.Image, error) {
	file, err := codec.Open(ctx, r, nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Info(ctx)
	if err != nil {
		return nil, err
	}
	m, err := file.Image(ctx, codec.Part{})
	if err != nil {
		return nil, err
	}
	main := max(slices.IndexFunc(info.Pages, func(p codec.PageInfo) bool { return !p.Preview }), 0)
	return upright(shrink(m, side), info.Pages[main].Orientation), nil
}

// upright applies an orientation (TIFF 6.0, tag 274).
func upright(m *image.NRGBA, orientation int) image.Image {
	w, h := m.Rect.Dx(), m.Rect.Dy()
	turned := image.NewNRGBA(m.Rect)
	if orientation >= 5 {
		turned = image.NewNRGBA(image.Rect(0, 0, h, w))
	}
	for y := range h {
		for x := range w {
			left, up := w-1-x, h-1-y
			places := [...]image.Point{{x, y}, {left, y}, {left, up}, {x, up}, {y, x}, {up, x}, {up, left}, {y, left}}
			at := places[min(max(orientation, 1), len(places))-1]
			turned.SetNRGBA(at.X, at.Y, m.NRGBAAt(x, y))
		}
	}
	return turned
}

// shrink scales m down to fit a square, averaging the pixels that merge.
func shrink(m image.Image, side int) *image.NRGBA {
	from := m.Bounds()
	longest := max(from.Dx(), from.Dy())
	side = min(side, longest)
	width, height := max(scale(from.Dx(), side, longest), 1), max(scale(from.Dy(), side, longest), 1)
	small := image.NewNRGBA(image.Rect(0, 0, width, height))
	row := image.NewRGBA(image.Rect(0, 0, from.Dx(), 1))
	sums := make([][4]uint64, width)
	for y := range height {
		top, bottom := scale(y, from.Dy(), height), scale(y+1, from.Dy(), height)
		clear(sums)
		for line := top; line < bottom; line++ {
			draw.Draw(row, row.Rect, m, from.Min.Add(image.Pt(0, line)), draw.Src)
			for x := range sums {
				for i, v := range row.Pix[4*scale(x, from.Dx(), width) : 4*scale(x+1, from.Dx(), width)] {
					sums[x][i%4] += uint64(v)
				}
			}
		}
		for x, sum := range sums {
			count := uint64(bottom-top) * uint64(scale(x+1, from.Dx(), width)-scale(x, from.Dx(), width))
			mean := func(channel int) uint8 { return uint8((sum[channel] + count/2) / count) }
			small.Set(x, y, color.RGBA{mean(0), mean(1), mean(2), mean(3)})
		}
	}
	return small
}

func scale(n, times, over int) int { return int(int64(n) * int64(times) / int64(over)) }
