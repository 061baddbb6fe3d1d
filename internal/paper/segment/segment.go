// Package segment labels each pixel of an image with the texture whose
// dictionary describes its surroundings most briefly.
package segment

import (
	"context"
	"fmt"
	"image"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// MaxClasses is the size of a palette.
const MaxClasses = 256

// Options steer Image. The zero value gives the defaults.
type Options struct {
	// IID turns Markov supports off.
	IID bool
	// Plain is the paper's rule: its fixed probabilities, and no pooling.
	Plain bool
	// Without leaves out one part of the default, to measure what it is worth.
	Without Part
	// Pool never changes the result.
	Pool *parallel.Pool
	// Progress, if not nil, is called from any goroutine, one call at a time.
	Progress func(done, total int)
}

// A Part is a piece of the default method.
type Part int

// The parts.
const (
	// Fitting learns each class's probabilities for the mean and the residual.
	Fitting Part = iota + 1
	// Atoms are the dictionary.
	Atoms
)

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
	s := &segmenter{Options: o, target: target, classes: make([]*class, len(classes))}
	s.step = patches.Steps(len(classes)*(1+len(tiles)), o.Progress)
	if err := s.learn(ctx, views[1:]); err != nil {
		return Result{}, err
	}
	labels := raster.NewBlock(mosaic.Info.Width, mosaic.Info.Height, 1, 8)
	if err := o.Pool.For(len(tiles), func(i int) error { return s.label(ctx, labels, tiles[i]) }); err != nil {
		return Result{}, err
	}
	result := Result{Labels: paletted(median(labels), len(classes))}
	for _, c := range s.classes {
		result.Atoms = append(result.Atoms, len(c.model.Dictionary.Atoms()))
	}
	return result, nil
}

// view puts pages on one scale, 0 to 255, with the same planes.
func view(pages []source.Page) []patches.Image {
	views := make([]patches.Image, len(pages))
	allColor := true
	for i, page := range pages {
		page = patches.Convert(page, convert.Target{MaxValue: true, GreyPaletteAsGrey: true})
		views[i] = patches.NewImage(page, 255/float64(page.Info.FullScale()))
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
	target  patches.Image
	classes []*class
	step    func()
}

func (s *segmenter) learn(ctx context.Context, samples []patches.Image) error {
	return s.Pool.For(len(samples), func(i int) (err error) {
		defer s.step()
		s.classes[i], err = learnClass(ctx, samples[i], s.Options)
		return err
	})
}

// label gives each pixel of a tile the class with the shortest description.
func (s *segmenter) label(ctx context.Context, labels raster.Block, tile image.Rectangle) error {
	area := tile
	if !s.Plain {
		area = tile.Inset(-poolReach).Intersect(s.target.Bounds())
	}
	bits := make([]patches.Window, len(s.classes))
	err := s.Pool.For(len(bits), func(i int) (err error) {
		defer s.step()
		bits[i], err = s.classes[i].codelengths(ctx, s.target, area)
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
			for i, w := range bits {
				if w.From(x, y)[0] < bits[row[x]].From(x, y)[0] {
					row[x] = uint16(i)
				}
			}
		}
	}
	return nil
}
