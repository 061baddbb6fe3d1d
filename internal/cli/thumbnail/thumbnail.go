// Package thumbnail makes small pictures of images.
package thumbnail

import (
	"image"
	"image/color"
	"image/draw"
)

// Shrink scales m down to fit a square, averaging the pixels that merge.
func Shrink(m image.Image, side int) image.Image {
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
