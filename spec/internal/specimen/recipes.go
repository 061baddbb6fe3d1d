package specimen

import (
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// A Recipe is one that no encoder wrote, so its original need not be a sound image.
type Recipe struct {
	Name   string
	Source source.ID
	Build  func(p craft.Painter) ([]byte, []source.Page)
}

// Recipes are valid, and have the features that Files leave out.
var Recipes = []Recipe{
	{"tiff2-recipe-predictors", SecondTIFF, tiffPredictors},
	{"tiff2-recipe-deep-segments", SecondTIFF, tiffDeepSegments},
	{"tiff2-recipe-excerpts", SecondTIFF, tiffExcerpts},
	{"tiff2-recipe-fax-habits", SecondTIFF, tiffFaxHabits},
	{"tiff2-recipe-fax-every-run", SecondTIFF, tiffFaxRuns},
	{"tiff2-recipe-lossless-jpeg", SecondTIFF, tiffLosslessJPEG},
	{"tiff2-recipe-planar-jpeg", SecondTIFF, tiffPlanarJPEG},
	{"jpeg-recipe-corrections", JPEG, jpegCorrections},
	{"jpeg-recipe-progressive", JPEG, jpegProgressive},
	{"jpeg-recipe-lossless", JPEG, jpegLossless},
	{"jpeg-recipe-inner", JPEG, jpegInner},
	{"parts-recipe-layouts", Parts, partsLayouts},
	{"parts-recipe-wide", Parts, partsWide},
	{"parts-recipe-packbits", Parts, partsPackBits},
	{"parts-recipe-nested", Parts, partsNested},
}

var (
	numbers = craft.Numbers
	join    = slices.Concat[[]byte]
)

func text(b []byte) []byte { return append(numbers(len(b)), b...) }

// Picture returns a grey page, with any further channels as extras.
func Picture(b raster.Block) source.Page { return source.Page{Info: craft.Grey(b), Samples: b} }

func noise(p craft.Painter, width, height, channels, depth int) source.Page {
	return Picture(p.Paint(craft.Noise, width, height, channels, depth))
}

func fill(info raster.Info, sample func() int) source.Page {
	b := info.NewBlock(info.Width, info.Height)
	for _, plane := range b.Planes {
		for i := range plane {
			plane[i] = uint16(sample())
		}
	}
	return source.Page{Info: info, Samples: b}
}

// WideTypes is how many types of wide number there are.
const WideTypes = 7

// Wide returns a page of wide numbers with random bits.
func Wide(p craft.Painter, number, width, height, channels int) source.Page {
	return fill(wide.Number(number).Page(width, height, channels), p.Int)
}

// Frame returns a frame of 8 bits with random steps, given 16·H + V of each component.
func Frame(p craft.Painter, width, height int, factors ...int) *cosine.Frame {
	f := &cosine.Frame{Width: width, Height: height, Precision: 8}
	for _, hv := range factors {
		c := cosine.Component{H: hv >> 4, V: hv & 15}
		for i := range c.Steps {
			c.Steps[i] = uint16(p.IntN(300))
		}
		f.Components = append(f.Components, c)
	}
	return f
}

// Coefficients returns the page of a frame. Its values are below 2^bits in
// magnitude, and are zero in most places and in many whole blocks.
func Coefficients(p craft.Painter, f *cosine.Frame, bits int) source.Page {
	var i, rarity int
	return fill(f.Page(), func() int {
		if i++; i%64 == 1 {
			rarity = []int{3, 20, 20, 500}[p.IntN(4)]
		}
		if p.IntN(rarity) > 0 {
			return 0
		}
		return p.IntN(2<<p.IntN(bits)) * (1 - 2*p.IntN(2))
	})
}
