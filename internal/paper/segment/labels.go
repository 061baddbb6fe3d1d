package segment

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// median applies the paper's 3x3 median filter, repeating the edges.
func median(labels raster.Block) raster.Block {
	filtered := raster.NewBlock(labels.Width, labels.Height, 1, labels.Depth)
	for y := range labels.Height {
		for x := range labels.Width {
			var around [9]uint16
			for i := range around {
				around[i] = labels.Row(0, min(max(y+i/3-1, 0), labels.Height-1))[min(max(x+i%3-1, 0), labels.Width-1)]
			}
			slices.Sort(around[:])
			filtered.Row(0, y)[x] = around[4]
		}
	}
	return filtered
}

func paletted(labels raster.Block, classes int) source.Page {
	page := patches.PageOf(labels)
	page.Info.Color = raster.Indexed
	for class := range classes {
		page.Info.Palette = append(page.Info.Palette, classColor(class))
	}
	return page
}

// classColor steps round the hues by the golden angle, and through three
// lightnesses, so that any number of classes stay apart.
func classColor(class int) [4]uint16 {
	hue := float64(class) * 2 * math.Pi / (math.Phi * math.Phi)
	lightness := [...]float64{125, 175, 80}[class%3]
	color := [4]uint16{3: 0xffff}
	for c := range 3 {
		color[c] = 0x101 * uint16(lightness+80*math.Cos(hue-2*math.Pi*float64(c)/3))
	}
	return color
}

// ErrorRate returns the fraction of pixels that are labelled wrongly. The truth
// is a grey or palette image whose samples are the classes, from 0.
func ErrorRate(labels, truth source.Page) (float64, error) {
	got, want := labels.Samples, truth.Samples
	if got.Width != want.Width || got.Height != want.Height {
		return 0, fault.Invalid("the truth is %dx%d, but the image is %dx%d", want.Width, want.Height, got.Width, got.Height)
	}
	if truth.Info.Color.Channels() != 1 {
		return 0, fault.Invalid("the truth must be a grey or palette image whose samples are the labels 0, 1, ...")
	}
	var wrong int64
	for y := range got.Height {
		for x, label := range want.Row(0, y) {
			if classes := len(labels.Info.Palette); classes > 0 && int(label) >= classes {
				return 0, fault.Invalid("the truth has label %d, but the classes run from 0 to %d", label, classes-1)
			}
			if label != got.Row(0, y)[x] {
				wrong++
			}
		}
	}
	return float64(wrong) / float64(got.Width) / float64(got.Height), nil
}
