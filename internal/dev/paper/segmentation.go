package main

import (
	"context"
	"slices"

	"github.com/mdlz/mdlz/internal/paper/segment"
)

func (l *lab) segmentation(ctx context.Context) error {
	sets, err := l.readEach(ctx, "texture/mosaic.png", "texture/truth.png", "texture/class*.png")
	if err != nil {
		return err
	}
	mosaic, truth, classes := sets[0][0], sets[1][0], sets[2]
	t := newTable("segmentation", "Method", "Paper, on Nat-5c", "Ours, on the stand-in", "Atoms a class")
	for _, method := range []struct {
		name, published string
		options         segment.Options
	}{
		{"The paper's rule, IID", "8.5%", segment.Options{Plain: true, IID: true}},
		{"The paper's rule, Markov", "7.5%", segment.Options{Plain: true}},
		{"Default, IID", "", segment.Options{IID: true}},
		{"**Default**, Markov", "", segment.Options{}},
		{"Default without fitted densities", "", segment.Options{Without: segment.Fitting}},
		{"Default without atoms", "", segment.Options{Without: segment.Atoms}},
	} {
		method.options.Pool = l.pool
		result, err := segment.Image(ctx, mosaic, classes, method.options)
		if err != nil {
			return err
		}
		rate, err := segment.ErrorRate(result.Labels, truth)
		if err != nil {
			return err
		}
		t.add("%s | %s | %.1f%% | %d to %d", method.name, method.published, 100*rate, slices.Min(result.Atoms), slices.Max(result.Atoms))
	}
	return l.publish(t)
}
