package main

import (
	"bytes"
	"fmt"
	"image/png"
	"math/rand/v2"
	"os"

	"github.com/mdlz/mdlz/internal/raster"
)

const cropWidth, cropHeight = 128, 96

func readPhoto(path string) (raster.Block, error) {
	file, err := os.ReadFile(path)
	if err != nil {
		return raster.Block{}, err
	}
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		return raster.Block{}, err
	}
	size := picture.Bounds().Size()
	if min(size.X, size.Y) < 2*cropWidth {
		return raster.Block{}, fmt.Errorf("a side is under %d pixels", 2*cropWidth)
	}
	photo := raster.NewBlock(size.X, size.Y, 3, 8)
	for i := range size.X * size.Y {
		r, g, b, _ := picture.At(i%size.X, i/size.X).RGBA()
		photo.Planes[0][i], photo.Planes[1][i], photo.Planes[2][i] = uint16(r>>8), uint16(g>>8), uint16(b>>8)
	}
	return photo, nil
}

// vary returns a crop of a photograph in one of its eight orientations. Some are
// made deeper, at half the size, by adding up squares of four pixels.
func vary(photo raster.Block, rng *rand.Rand) raster.Block {
	side, depth := 1, 8
	if rng.IntN(12) == 0 {
		side, depth = 2, 10
	}
	span := cropWidth * side
	square := photo.Crop(rng.IntN(photo.Width-span+1)&^7, rng.IntN(photo.Height-span+1)&^7, span, span)
	crop, turn := raster.NewBlock(cropWidth, cropHeight, 3, depth), rng.IntN(8)
	for c := range crop.Planes {
		for y := range cropHeight * side {
			for x := range span {
				u, v := x, y
				if turn&1 != 0 {
					u = span - 1 - u
				}
				if turn&2 != 0 {
					v = span - 1 - v
				}
				if turn&4 != 0 {
					u, v = v, u
				}
				crop.Row(c, y/side)[x/side] += square.Row(c, v)[u]
			}
		}
	}
	return crop
}
