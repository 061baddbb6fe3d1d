package main

import (
	"bytes"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/jpeg"
)

// A collection holds whole pages of coefficients. The lossless ones have steps of 1.
type collection struct{ jpegs, lossless []raster.Block }

func collect(folders []string) (*collection, error) {
	c := new(collection)
	for _, folder := range folders {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			list, read := &c.jpegs, readJPEG
			if filepath.Ext(entry.Name()) == ".png" {
				list, read = &c.lossless, readPNG
			}
			data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
			if err != nil {
				return nil, err
			}
			page, err := read(data)
			if err != nil {
				return nil, err
			}
			*list = append(*list, page)
		}
	}
	return c, nil
}

func readJPEG(data []byte) (raster.Block, error) {
	var m source.Memory
	if err := (jpeg.Format{}).Split(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), &m, source.Options{}); err != nil {
		return raster.Block{}, err
	}
	if len(m.Pages) == 0 || m.Pages[0].Samples.Channels() != 3 {
		return raster.Block{}, errors.New("a JPEG file is not in colour")
	}
	return slices.MaxFunc(m.Pages, func(a, b source.Page) int { return len(a.Samples.Planes[0]) - len(b.Samples.Planes[0]) }).Samples, nil
}

// ycc takes RGB to YCbCr, as JFIF does.
var ycc = [3][3]float32{{0.299, 0.587, 0.114}, {-0.168736, -0.331264, 0.5}, {0.5, -0.418688, -0.081312}}

// readPNG transforms a picture as a JPEG encoder would, with a sampling that its length picks.
func readPNG(data []byte) (raster.Block, error) {
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return raster.Block{}, err
	}
	luma := [...][2]int{{2, 2}, {1, 1}, {2, 2}, {2, 1}, {1, 1}}[len(data)%5]
	colours, centred := ycc, 1
	if len(data)%15 == 1 { // some files keep RGB, and CMYK is much like it
		colours, centred = [3][3]float32{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 3
	}
	f := &cosine.Frame{Width: picture.Bounds().Dx() &^ 15, Height: picture.Bounds().Dy() &^ 15}
	f.Components = []cosine.Component{{H: luma[0], V: luma[1]}, {H: 1, V: 1}, {H: 1, V: 1}}
	page := f.Page().NewBlock(f.Page().Width, f.Page().Height)
	for n := range f.Components {
		c := &f.Components[n]
		for k := range c.Steps {
			c.Steps[k] = 1
		}
		across, down, width := luma[0]/c.H, luma[1]/c.V, 8*page.Width*c.H
		plane := make([]float32, width*8*page.Height*c.V)
		for y := range f.Height {
			for x := range f.Width {
				r, g, b, _ := picture.At(x, y).RGBA()
				v := (colours[n][0]*float32(r) + colours[n][1]*float32(g) + colours[n][2]*float32(b)) / 257
				if n < centred {
					v -= 128
				}
				plane[y/down*width+x/across] += float32(math.Round(float64(v))) / float32(across*down)
			}
		}
		for y := range page.Height * c.V {
			for x := range page.Width * c.H {
				transform(f.Block(page, n, x, y), plane[8*(y*width+x):], width)
			}
		}
	}
	return page, nil
}

var cosines = func() (c [8][8]float32) {
	for u := range 8 {
		for x := range 8 {
			c[u][x] = float32(math.Cos(float64((2*x+1)*u)*math.Pi/16) / math.Sqrt(float64(8-4*min(u, 1))))
		}
	}
	return c
}()

// transform is the forward DCT of ITU-T T.81, A.3.3.
func transform(dst *[cosine.BlockSize]uint16, pixels []float32, stride int) {
	var rows [8][8]float32
	for y := range 8 {
		for x, v := range pixels[y*stride:][:8] {
			for u := range 8 {
				rows[u][y] += float32(math.RoundToEven(float64(v))) * cosines[u][x]
			}
		}
	}
	for k := range dst {
		var sum float32
		for y, v := range &rows[k%8] {
			sum += v * cosines[k/8][y]
		}
		dst[k] = uint16(int16(math.Round(float64(sum))))
	}
}
