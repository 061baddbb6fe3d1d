package main

import (
	"context"
	"errors"
	"math"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter"
	"github.com/mdlz/mdlz/model"
)

// parts measures what the default model loses when one of its parts is changed.
func (l *lab) parts(ctx context.Context) error {
	grey, err := l.read(ctx, "kodak-grey/*.png")
	if err != nil {
		return err
	}
	colour, err := l.readInColour(ctx, "photo/1*.png")
	if err != nil {
		return err
	}
	kappa3, lg := filter.Shapes, filter.Shapes
	for i, shape := range filter.Shapes {
		kappa3[i], lg[i] = nearest(shape, 3*model.One), nearest(shape, model.Exponential)
	}
	t := newTable("parts", "Model", "`kodak-grey`, bytes", "Change", "`photo/1*`, bytes", "Change")
	var asWritten [2]float64
	for row, variant := range []struct {
		name  string
		model filter.Model
	}{
		{"As written: MOEG with a free κ, Markov supports", filter.Variant(filter.Shapes, false, true)},
		{"MOEG with the paper's κ = 3", filter.Variant(kappa3, false, true)},
		{"LG alone", filter.Variant(lg, false, true)},
		{"Enumerative supports", filter.Variant(filter.Shapes, true, true)},
		{"No atoms", filter.Variant(filter.Shapes, false, false)},
	} {
		var sizes [2]float64
		for i, pages := range [][]source.Page{grey, colour} {
			for _, page := range pages {
				size, err := l.codedSize(ctx, variant.model, page.Samples)
				if err != nil {
					return err
				}
				sizes[i] += float64(size)
			}
		}
		if row == 0 {
			asWritten = sizes
		}
		t.add("%s | %.0f | %+.2f%% | %.0f | %+.2f%%", variant.name, sizes[0], 100*(sizes[0]/asWritten[0]-1), sizes[1], 100*(sizes[1]/asWritten[1]-1))
	}
	return l.publish(t)
}

// codedSize returns the bytes of a dictionary and one tile, which it decodes and compares.
func (l *lab) codedSize(ctx context.Context, m tile.Model, b raster.Block) (int, error) {
	settings := tile.Settings{Pool: l.pool}
	dictionary, err := m.Learn(ctx, []raster.Block{b}, settings)
	if err != nil {
		return 0, err
	}
	coder, err := m.Open(dictionary)
	if err != nil {
		return 0, err
	}
	payload, err := coder.Encode(ctx, b, settings)
	if err != nil {
		return 0, err
	}
	back := raster.NewBlock(b.Width, b.Height, b.Channels(), b.Depth)
	if err = coder.Decode(ctx, payload, back, nil); err == nil && !back.Equal(b) {
		err = errors.New("an image did not come back")
	}
	return len(dictionary) + len(payload), err
}

// nearest returns the MOEG of shape kappa that codes draws from target most briefly.
func nearest(target model.ShapedMOEG, kappa model.Fixed) model.ShapedMOEG {
	const step, knots = model.One / 4, 128
	want := target.Curve(step, knots)
	nats := func(m model.ShapedMOEG) (sum float64) {
		got := m.Curve(step, knots)
		for i := range knots {
			sum -= float64(want[i]-want[i+1]) * math.Log((float64(got[i]-got[i+1])+1)/float64(got[0]-got[knots]))
		}
		return sum
	}
	best := model.ShapedMOEG{Kappa: kappa, Theta: target.Theta, Sigma: target.Sigma}
	least := nats(best)
	// A compass search, with ever shorter strides.
	for stride := model.One / 4; stride >= model.One/128; {
		from := best
		for _, move := range [][2]model.Fixed{{stride, 0}, {-stride, 0}, {0, stride}, {0, -stride}} {
			m := model.ShapedMOEG{Kappa: kappa, Theta: max(from.Theta+move[0], 1), Sigma: max(from.Sigma+move[1], step)}
			if cost := nats(m); cost < least {
				best, least = m, cost
			}
		}
		if best == from {
			stride /= 2
		}
	}
	return best
}
