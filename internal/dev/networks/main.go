// Command networks trains the filter model's standard networks on a folder of
// 8-bit colour PNG photographs, and prints them in the form of
// spec/networks/networks.txt. That table is part of format 1 and cannot change:
// this program records how it was made, and can make one for a later model.
package main

import (
	"context"
	"fmt"
	"image"
	"image/png"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter"
)

const variantsPerPhoto = 14

var architectures = []filter.Architecture{
	{Effort: tile.Fast, Hidden: []int{4}, Batches: 25_000},
	{Effort: tile.Default, Hidden: []int{8}, Batches: 50_000},
	{Effort: tile.Best, Hidden: []int{20, 8}, Batches: 80_000},
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: networks FOLDER")
	}
	paths, err := filepath.Glob(filepath.Join(os.Args[1], "*.png"))
	if err != nil || len(paths) == 0 {
		log.Fatalf("%s: no PNG files", os.Args[1])
	}
	rng := rand.New(rand.NewPCG(1, 1))
	var images []raster.Block
	for _, path := range paths {
		photo, err := readPhoto(path)
		if err != nil {
			log.Fatalf("%s: %v", path, err)
		}
		for range variantsPerPhoto {
			images = append(images, vary(photo, rng))
		}
	}
	fmt.Println("# The standard networks of the filter model. filter.md gives the syntax.")
	for _, a := range architectures {
		text, err := filter.Pretrain(context.Background(), images, a, tile.Settings{Pool: parallel.NewPool(0)})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Print(text)
	}
}

func readPhoto(path string) (image.Image, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return png.Decode(f)
}
