// Package segment labels each pixel of an image with the texture whose
// dictionary describes its surroundings most briefly.
package segment

import (
	"context"
	"fmt"
	"image"

	"github.com/mdlz/mdlz/internal/overlap"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/convert"
	"github.com/mdlz/mdlz/internal/sparse"
	"github.com/mdlz/mdlz/model"
)

// MaxClasses is the size of a palette.
const MaxClasses = 256

// Options steer Image. The zero value gives the defaults.
type Options struct {
	// IID turns Markov supports off.
	IID bool
	// Plain is the paper's rule: a pixel's own patch decides, without pooling.
	Plain bool
	// Pool never changes the result.
	Pool *parallel.Pool
	// Progress, if not nil, is called from any goroutine, one call at a time.
	Progress func(done, total int)
}

// A Result is a segmentation.
type Result struct {
	// Labels is a palette image whose indices are the classes, from 0.
	Labels source.Page
	// Atoms has the size of each class's pruned dictionary.
	Atoms []int
}

const tileSide = 512

// Image learns a dictionary from each class's sample and labels the mosaic.
// Images may differ in size and depth. Colour counts if they all have it.
func Image(ctx context.Context, mosaic source.Page, classes []source.Page, o Options) (Result, error) {
	if len(classes) < 2 || len(classes) > MaxClasses {
		return Result{}, fmt.Errorf("segmentation needs 2 to %d classes, not %d", MaxClasses, len(classes))
	}
	views := view(append([]source.Page{mosaic}, classes...))
	target, tiles := views[0], views[0].Tiles(tileSide)
	s := &segmenter{Options: o, target: target, models: make([]overlap.Model, len(classes))}
	s.step = overlap.Steps(len(classes)*(1+len(tiles)), o.Progress)
	if err := s.learn(ctx, views[1:]); err != nil {
		return Result{}, err
	}
	labels := raster.NewBlock(mosaic.Info.Width, mosaic.Info.Height, 1, 8)
	if err := o.Pool.For(len(tiles), func(i int) error { return s.label(ctx, labels, tiles[i]) }); err != nil {
		return Result{}, err
	}
	result := Result{Labels: paletted(median(labels), len(classes))}
	for _, m := range s.models {
		result.Atoms = append(result.Atoms, len(m.Dictionary.Atoms()))
	}
	return result, nil
}

// view puts pages on one scale, 0 to 255, with the same planes.
func view(pages []source.Page) []overlap.Image {
	views := make([]overlap.Image, len(pages))
	allColor := true
	for i, page := range pages {
		page = overlap.Convert(page, convert.Target{MaxValue: true, GreyPaletteAsGrey: true})
		views[i] = overlap.NewImage(page, 255/float64(page.Info.FullScale()))
		allColor = allColor && views[i].HasColor()
	}
	for i := range views {
		if !allColor {
			views[i] = views[i].Brightness()
		}
	}
	return views
}

type segmenter struct {
	Options
	target overlap.Image
	models []overlap.Model
	step   func()
}

func (s *segmenter) learn(ctx context.Context, classes []overlap.Image) error {
	const coefficientStep = 16 * model.One
	training := overlap.Training{
		Pool: s.Pool, Costs: sparse.PaperCosts(coefficientStep, model.RoundingNoise),
		Patches: 8000, MaxAtoms: 128, Rounds: 5, IID: s.IID,
	}
	return s.Pool.For(len(classes), func(class int) (err error) {
		defer s.step()
		s.models[class], err = overlap.Learn(ctx, classes[class], training)
		return err
	})
}

// label gives each pixel of a tile the class with the shortest description.
func (s *segmenter) label(ctx context.Context, labels raster.Block, tile image.Rectangle) error {
	area := tile
	if !s.Plain {
		area = tile.Inset(-poolReach).Intersect(s.target.Bounds())
	}
	bits := make([]overlap.Window, len(s.models))
	err := s.Pool.For(len(bits), func(class int) (err error) {
		defer s.step()
		bits[class], err = codelengths(ctx, s.models[class], s.target, area)
		return err
	})
	if err != nil {
		return err
	}
	if !s.Plain {
		pool(bits)
	}
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		row := labels.Row(0, y)
		for x := tile.Min.X; x < tile.Max.X; x++ {
			for class, w := range bits {
				if w.From(x, y)[0] < bits[row[x]].From(x, y)[0] {
					row[x] = uint16(class)
				}
			}
		}
	}
	return nil
}

// codelengths returns the bits of the patch around each pixel of an area. Near
// the image's edge that is the nearest whole patch.
func codelengths(ctx context.Context, m overlap.Model, target overlap.Image, area image.Rectangle) (overlap.Window, error) {
	last := overlap.Corners(target.Padded()).Max.Sub(image.Pt(1, 1))
	cornerOf := func(x, y int) image.Point {
		return image.Pt(min(max(x-sparse.Side/2, 0), last.X), min(max(y-sparse.Side/2, 0), last.Y))
	}
	byCorner := overlap.NewWindow(image.Rectangle{cornerOf(area.Min.X, area.Min.Y), cornerOf(area.Max.X-1, area.Max.Y-1).Add(image.Pt(1, 1))})
	for plane := range target.Planes() {
		err := m.Code(ctx, target.Window(plane, overlap.Cover(byCorner.Bounds)), func(c *overlap.Coded) {
			byCorner.From(c.Corner.X, c.Corner.Y)[0] += c.Bits()
		})
		if err != nil {
			return overlap.Window{}, err
		}
	}
	byPixel := overlap.NewWindow(area)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			corner := cornerOf(x, y)
			byPixel.From(x, y)[0] = byCorner.From(corner.X, corner.Y)[0]
		}
	}
	return byPixel, nil
}
