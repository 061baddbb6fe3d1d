package encode

import (
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
)

func TestUsualGrids(t *testing.T) {
	for _, c := range []struct{ width, height, tileWidth, tileHeight, groups int }{
		{1, 1, 1, 1, 1},
		{768, 512, 768, 512, 1},
		{512, 768, 512, 768, 1},
		{1024, 1100, 1024, 288, 1},
		{2048, 1638, 1024, 416, 1},
		{10000, 10000, 2016, 256, 29},
		{100000, 100, 4000, 27, 3},
		{8, 100000, 8, 4000, 1},
	} {
		p := newGrid(0, raster.Info{Width: c.width, Height: c.height, Channels: 3, Depth: 8}, tileHeight)
		groups := 1
		for i := range p.Tiles() - 1 {
			if endsGroup(p, i) {
				groups++
			}
		}
		if p.TileWidth != c.tileWidth || p.TileHeight != c.tileHeight || groups < c.groups || groups > c.groups+1 {
			t.Errorf("%+v: got %dx%d in %d groups", c, p.TileWidth, p.TileHeight, groups)
		}
	}
}

func TestTallTilesMayBeAnOddNumber(t *testing.T) {
	if p := newGrid(0, raster.Info{Width: 1024, Height: 3000, Channels: 3, Depth: 8}, 2*tileHeight); p.Tiles() != 3 {
		t.Errorf("got %d tiles of %dx%d", p.Tiles(), p.TileWidth, p.TileHeight)
	}
}

func TestEveryGridIsValidAndItsGroupsSmall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		info := raster.Info{Width: 1 + random.IntN(1<<random.IntN(21)), Height: 1 + random.IntN(1<<random.IntN(14)), Channels: 1 + random.IntN(16), Depth: 8}
		p := newGrid(0, info, tileHeight<<random.IntN(2))
		if _, err := container.ParsePage(p.Payload()); err != nil {
			t.Fatalf("%+v: %v", p, err)
		}
		pixels := 0
		for i := range p.Tiles() {
			size := p.TileBounds(i).Size()
			if pixels += size.X * size.Y; pixels > groupPixels {
				t.Fatalf("%+v: a group of %d pixels", p, pixels)
			}
			if endsGroup(p, i) {
				pixels = 0
			}
		}
	}
}
