package auto

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter"
	"github.com/mdlz/mdlz/internal/tile/graphic"
	"github.com/mdlz/mdlz/internal/tile/raw"
)

const side = 192

var models = []tile.Descriptor{raw.Descriptor, filter.Descriptor, graphic.Descriptor}

type choice struct {
	first, count int
	model        tile.ID
}

func choices(layers []Layer) (list []choice) {
	for _, layer := range layers {
		for _, d := range layer.Models {
			list = append(list, choice{layer.First, layer.Count, d.ID})
		}
	}
	return list
}

func TestSpecialistsAndUltraAreTriedBesideTheUsualModel(t *testing.T) {
	const special, slow = 20, 21
	pixels := stack(photo(t, "chelsea.png"), photo(t, "gravel.png"))
	for _, c := range []struct {
		verdict tile.Verdict
		effort  tile.Effort
		want    []choice
	}{
		{tile.Unlikely, tile.Best, []choice{{0, 4, tile.Filter}}},
		{tile.Unlikely, tile.Ultra, []choice{{0, 4, tile.Filter}, {0, 4, slow}}},
		{tile.Possible, tile.Best, []choice{{0, 3, tile.Filter}, {0, 3, special}, {3, 1, tile.Filter}}},
		{tile.Certain, tile.Best, []choice{{0, 3, special}, {3, 1, tile.Filter}}},
		{tile.Certain, tile.Fast, []choice{{0, 4, tile.Filter}}},
	} {
		chooser := Chooser{append(slices.Clone(models),
			tile.Descriptor{ID: special, Efforts: []tile.Effort{tile.Best}, Detect: func(raster.Block, raster.Info) tile.Verdict { return c.verdict }},
			tile.Descriptor{ID: slow, Efforts: []tile.Effort{tile.Ultra}, Content: tile.Continuous},
		), c.effort, nil}
		if got := choices(chooser.Choose(t.Context(), pixels, raster.Info{Color: raster.RGB})); !slices.Equal(got, c.want) {
			t.Errorf("verdict %d, effort %d: got %v, want %v", c.verdict, c.effort, got, c.want)
		}
	}
}

func photo(t testing.TB, name string) raster.Block {
	b := raster.NewBlock(side, side, 3, 8)
	src := corpus.ReadPNG(t, corpus.TestImage(t, name))
	b = b.Select(0, src.Channels())
	b.CopyFrom(src.Crop(100, 60, side, side))
	return b
}

// text returns lines of four glyphs cut from a photograph.
func text(t testing.TB) raster.Block {
	src, b := photo(t, "gravel.png"), raster.NewBlock(side, side, 1, 8)
	rng := rand.New(rand.NewPCG(1, 1))
	for y := 0; y < side; y += 16 {
		for x := 0; x < side; x += 12 {
			b.Crop(x, y, 8, 11).CopyFrom(src.Crop(8*rng.IntN(4), 0, 8, 11))
		}
	}
	return b
}

func stack(blocks ...raster.Block) raster.Block {
	b := raster.NewBlock(side, side, 0, 8)
	for _, other := range blocks {
		b.Planes = append(b.Planes, other.Planes...)
	}
	return b
}

func TestChoose(t *testing.T) {
	color, grey, glyphs := photo(t, "chelsea.png"), photo(t, "gravel.png"), text(t)
	blank, padded := raster.NewBlock(side, side, 1, 8), photo(t, "coins.png")
	clear(padded.Planes[0][:side*side*6/10])
	rgb := raster.Info{Color: raster.RGB}
	ramp := raster.Info{Color: raster.Indexed, Palette: [][4]uint16{{0, 0, 9}, {5, 5, 5}, {9, 9, 0}}}
	jumble := raster.Info{Color: raster.Indexed, Palette: [][4]uint16{{0, 0, 0}, {9, 9, 9}, {5, 5, 5}}}
	for _, c := range []struct {
		name string
		t    raster.Block
		info raster.Info
		want []choice
	}{
		{"photograph", color, rgb, []choice{{0, 3, tile.Filter}}},
		{"photograph on a blank ground", padded, raster.Info{}, []choice{{0, 1, tile.Filter}}},
		{"photograph with a mask", stack(color, glyphs), rgb, []choice{{0, 3, tile.Filter}, {3, 1, tile.Graphic}}},
		{"photograph with an extra channel", stack(color, grey), rgb, []choice{{0, 4, tile.Filter}}},
		{"text with alpha", stack(glyphs, glyphs), raster.Info{}, []choice{{0, 2, tile.Graphic}}},
		{"text with blank channels", stack(glyphs, blank, blank), raster.Info{}, []choice{{0, 1, tile.Graphic}, {1, 2, tile.Graphic}}},
		{"ordered palette", grey, ramp, []choice{{0, 1, tile.Filter}}},
		{"jumbled palette", grey, jumble, []choice{{0, 1, tile.Graphic}}},
		{"one pixel", color.Crop(0, 0, 1, 1), rgb, []choice{{0, 3, tile.Graphic}}},
		{"one row", raster.NewBlock(4096, 1, 1, 8), raster.Info{}, []choice{{0, 1, tile.Graphic}}},
		{"one column", raster.NewBlock(1, 4096, 1, 8), raster.Info{}, []choice{{0, 1, tile.Graphic}}},
	} {
		for _, effort := range []tile.Effort{tile.Default, tile.Best} {
			if got := choices(Chooser{Models: models, Effort: effort}.Choose(t.Context(), c.t, c.info)); !slices.Equal(got, c.want) {
				t.Errorf("%s, effort %d: got %v, want %v", c.name, effort, got, c.want)
			}
		}
	}
}

func TestOnlyGraphicsGetTallTiles(t *testing.T) {
	c := Chooser{Models: models}
	if p, g := c.TileHeight(t.Context(), photo(t, "gravel.png"), raster.Info{}), c.TileHeight(t.Context(), text(t), raster.Info{}); p != 512 || g != 1024 {
		t.Errorf("got %d for a photograph and %d for text", p, g)
	}
}

func BenchmarkChoose(b *testing.B) {
	t := corpus.ReadPNG(b, corpus.Path(b, "kodak/kodim01.png"))
	b.SetBytes(int64(t.Width * t.Height * t.Channels()))
	for b.Loop() {
		Chooser{Models: models}.Choose(b.Context(), t, raster.Info{Color: raster.RGB})
	}
}
