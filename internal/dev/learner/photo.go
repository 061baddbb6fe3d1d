package main

import (
	"bytes"
	"fmt"
	"image/png"
	"os"

	"github.com/mdlz/mdlz/internal/raster"
)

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
