// Package cost adds up where the bits of a file went.
package cost

import (
	"context"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Report covers all that the models wrote in a file.
type Report struct {
	Bits [tile.ComponentCount]tile.Bits
	// Size is the bytes of all layers and embedded dictionaries.
	Size      int64
	PaperBits float64
	// Detail is nil unless a page was asked for.
	Detail *Detail
}

// Measure decodes a file. If detailed is not nil, it also reports on that page.
func Measure(ctx context.Context, a *decode.Archive, detailed *container.Page) (*Report, error) {
	r := new(Report)
	if err := r.addDictionaries(a); err != nil {
		return nil, err
	}
	if detailed != nil {
		r.Detail = newDetail(detailed)
	}
	err := a.Trace(ctx, func(t decode.Traced) {
		r.Size += int64(t.Size)
		for _, trace := range t.Layers {
			for component, bits := range trace.Bits {
				r.Bits[component].Add(bits)
			}
		}
		if t.Page == detailed {
			r.Detail.add(t)
		}
	})
	return r, err
}

func (r *Report) addDictionaries(a *decode.Archive) error {
	for _, d := range a.Dictionaries {
		if d.External {
			continue
		}
		coder, err := a.Coder(d.Model, d.Number)
		if err != nil {
			return err
		}
		description := coder.Describe()
		r.Size += int64(d.BodySize)
		r.Bits[tile.Dictionary].Add(tile.Bits{Ideal: description.IdealBits(), Actual: 8 * float64(d.BodySize), CodersOwn: description.CodersOwn})
		r.PaperBits += description.PaperBits
	}
	return nil
}
