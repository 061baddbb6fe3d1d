package main

import (
	"context"
	"io"
	"os"
	"path/filepath"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/chart"
	"github.com/mdlz/mdlz/internal/source"
)

// A collection is the images that shared dictionaries are learned from and used on.
type collection struct {
	train, kodak, pascal []source.Page
}

// A trial is what came of one dictionary.
type trial struct {
	dictionary *codec.Dictionary
	atoms      int
	bytes      int64
	// Bits per pixel of whole files that hold only the dictionary's hash.
	kodak, pascal float64
}

// mostAtoms is the paper's p_max.
const mostAtoms = 512

func (l *lab) sharedDictionaries(ctx context.Context) error {
	sets, err := l.readEach(ctx, "train/*.png", "kodak-grey/*.png", "pascal/*.png")
	if err != nil {
		return err
	}
	c := collection{sets[0], sets[1], sets[2]}
	losses := newTable("losses", "Model", "Loss", "Paper, atoms", "Paper, bpp", "Atoms", "`kodak-grey`", "`pascal`", "Dictionary, bytes")
	var trials []trial
	for _, row := range []struct {
		options         codec.LearnOptions
		loss, published string
	}{
		{codec.LearnOptions{Model: codec.Paper, Loss: codec.Huber}, "Huber", "250 | 4.08"},
		{codec.LearnOptions{Model: codec.Paper, Loss: codec.L2}, "ℓ2", "245 | 4.12"},
		{codec.LearnOptions{Model: codec.Patch, Loss: codec.Huber}, "Huber", "|"},
		{codec.LearnOptions{Model: codec.Patch, Loss: codec.L2}, "ℓ2", "|"},
	} {
		row.options.MaxAtoms = mostAtoms
		t, err := c.try(ctx, &row.options)
		if err != nil {
			return err
		}
		trials = append(trials, t)
		losses.add("`%s` | %s | %s | %d | %.3f | %.3f | %d", row.options.Model, row.loss, row.published, t.atoms, t.kodak, t.pascal, t.bytes)
	}
	supports, err := l.supportCodes(ctx, c, trials[0].dictionary)
	if err != nil {
		return err
	}
	sizes, err := l.dictionarySizes(ctx, c, trials[0])
	if err != nil {
		return err
	}
	return l.publish(losses, supports, sizes)
}

func (c collection) try(ctx context.Context, o *codec.LearnOptions) (t trial, err error) {
	if t.dictionary, err = learn(ctx, c.train, o); err != nil {
		return t, err
	}
	t.atoms = len(t.dictionary.Atoms())
	if t.bytes, err = t.dictionary.WriteTo(io.Discard); err != nil {
		return t, err
	}
	if t.kodak, err = bitsPerPixel(ctx, c.kodak, t.dictionary); err != nil {
		return t, err
	}
	t.pascal, err = bitsPerPixel(ctx, c.pascal, t.dictionary)
	return t, err
}

func learn(ctx context.Context, pages []source.Page, o *codec.LearnOptions) (*codec.Dictionary, error) {
	learner, err := codec.NewLearner(o)
	if err != nil {
		return nil, err
	}
	for _, page := range pages {
		pgm, err := asPGM(page)
		if err != nil {
			return nil, err
		}
		if err := learner.Add(ctx, pgm); err != nil {
			return nil, err
		}
	}
	return learner.Learn(ctx)
}

func bitsPerPixel(ctx context.Context, pages []source.Page, d *codec.Dictionary) (float64, error) {
	size := 0
	for _, page := range pages {
		file, err := compress(ctx, page, &codec.Options{Dictionary: d, External: true})
		if err != nil {
			return 0, err
		}
		size += len(file)
	}
	return 8 * float64(size) / pixels(pages), nil
}

// dictionarySizes plots total codelength against the atoms that pruning leaves
// of ever larger starts. The last of them, full, is already measured.
func (l *lab) dictionarySizes(ctx context.Context, c collection, full trial) (*table, error) {
	sizes := newTable("sizes", "Atoms at the start", "After pruning", "Stored once", "Stored in every file")
	once := chart.Series{Name: "dictionary stored once", Color: "#2f6db8", Style: chart.MarkedLine}
	each := chart.Series{Name: "stored in every file", Color: "#c8402c", Style: chart.MarkedLine}
	for start := 16; start <= mostAtoms; start *= 2 {
		t := full
		if start < mostAtoms {
			var err error
			if t, err = c.try(ctx, &codec.LearnOptions{Model: codec.Paper, MaxAtoms: start}); err != nil {
				return nil, err
			}
		}
		oneCopy := 8 * float64(t.bytes) / pixels(c.kodak)
		storedOnce, storedInEach := t.kodak+oneCopy, t.kodak+oneCopy*float64(len(c.kodak))
		once.Points = append(once.Points, chart.Point{X: float64(t.atoms), Y: storedOnce})
		each.Points = append(each.Points, chart.Point{X: float64(t.atoms), Y: storedInEach})
		sizes.add("%d | %d | %.3f | %.3f", start, t.atoms, storedOnce, storedInEach)
	}
	plot, err := chart.Chart{
		Title: "Total codelength against dictionary size", XLabel: "atoms", YLabel: "bits per pixel, dictionary included",
		Series: []chart.Series{once, each},
	}.SVG()
	if err != nil {
		return nil, err
	}
	return sizes, os.WriteFile(filepath.Join(l.docs, "dictionary-size.svg"), []byte(plot), 0o644)
}
