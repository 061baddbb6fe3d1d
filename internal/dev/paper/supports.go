package main

import (
	"context"
	"image"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile/sparse"
	"github.com/mdlz/mdlz/model"
)

// supportCodes sets IID against Markov with nothing else changed: the same
// supports go through the range coder under each model.
func (l *lab) supportCodes(ctx context.Context, c collection, shared *codec.Dictionary) (*table, error) {
	var atoms []sparse.Patch
	for _, a := range shared.Atoms() {
		atoms = append(atoms, sparse.Patch(a.Values))
	}
	d := sparse.NewDictionary(atoms)
	t := newTable("supports", "Set", "IID", "Frequency of each atom", "Markov")
	for _, set := range []struct {
		name  string
		pages []source.Page
	}{{"kodak-grey", c.kodak}, {"pascal", c.pascal}} {
		var bits [3]float64
		for _, page := range set.pages {
			grid := wholePatches(page)
			codes, _, err := sparse.CodeGrid(ctx, l.pool, d, sparse.PaperCosts(16*model.One, model.RoundingNoise), grid, nil)
			if err != nil {
				return nil, err
			}
			for i, e := range writeSupports(codes, grid.Columns, len(atoms)) {
				bits[i] += 8 * float64(len(e.Finish()))
			}
		}
		n := pixels(set.pages)
		t.add("`%s` | %.3f | %.3f | %.3f", set.name, bits[0]/n, bits[1]/n, bits[2]/n)
	}
	return t, nil
}

func wholePatches(page source.Page) sparse.Grid {
	view := patches.NewImage(page, 1)
	w, columns := view.Window(0, view.Bounds()), page.Info.Width/sparse.Side
	return sparse.Grid{Columns: columns, Rows: page.Info.Height / sparse.Side, Load: func(j int, dst *sparse.Patch) {
		w.Load(image.Pt(j%columns, j/columns).Mul(sparse.Side), dst)
	}}
}

// writeSupports uses the enumerative code, then the Markov model with the
// neighbours hidden, then the Markov model.
func writeSupports(codes []sparse.Code, columns, atoms int) [3]*arith.Encoder {
	streams := [3]*arith.Encoder{arith.NewEncoder(), arith.NewEncoder(), arith.NewEncoder()}
	alone, markov := model.NewMarkov(atoms), model.NewMarkov(atoms)
	for j, code := range codes {
		model.Enumerative{Atoms: atoms}.Encode(streams[0], code.Support)
		alone.Encode(streams[1], code.Support, model.Neighbours{})
		markov.Encode(streams[2], code.Support, sparse.NeighboursOf(codes, j, columns))
	}
	return streams
}
