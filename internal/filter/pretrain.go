package filter

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Blueprint is the shape of a standard network and how long it is trained.
type Blueprint struct {
	Effort   tile.Effort
	Features int
	Hidden   []int
	Batches  int
}

// Pretrain makes one size of standard network from scratch, for planes with no,
// one and two references, and returns them in the form of spec/networks.
func Pretrain(ctx context.Context, images []raster.Block, b Blueprint, settings tile.Settings) (string, error) {
	settings.Effort = b.Effort
	studies := make([]*study, len(images))
	if err := settings.Pool.For(len(images), func(i int) error {
		studies[i] = &study{ctx: ctx, settings: settings, effort: effortFor(settings)}
		studies[i].effort.rounds = min(studies[i].effort.rounds, 4)
		return studies[i].learnAllFilters(images[i : i+1])
	}); err != nil {
		return "", err
	}
	var texts [maxReferences + 1]string
	err := settings.Pool.For(len(texts), func(references int) error {
		var examples []example
		for _, s := range studies {
			if references < len(s.planes) {
				examples = append(examples, s.examples(references)...)
			}
		}
		texts[references] = b.train(examples, references).format(effortFor(settings).networkSize, references)
		return ctx.Err()
	})
	return texts[0] + texts[1] + texts[2], err
}

// train starts with every candidate feature, and drops the least useful by turns.
func (b Blueprint) train(examples []example, references int) *network {
	rng := rand.New(rand.NewPCG(uint64(references), 2))
	n := &network{features: candidateFeatures(references), hidden: b.Hidden}
	for _, l := range n.layers() {
		for range l.units {
			weights := make([]int16, l.inputs)
			for i := 0; i < l.inputs && !l.isOutput; i++ {
				weights[i] = int16(rng.NormFloat64() * weightOne / 2 / math.Sqrt(float64(l.inputs)))
			}
			n.units = append(n.units, weights)
		}
	}
	for batches := b.Batches / 6; ; batches = b.Batches / 30 {
		surplus := len(n.features) - b.Features
		if surplus <= 0 {
			batches = b.Batches
		}
		t := newTrainer(n, examples, rng, schedule{batches: batches, rate: tune("prelr", 0.006), shrink: tune("shrink", 2e-5)})
		t.train(batches)
		if n = t.net.network(); surplus <= 0 {
			return n
		}
		worth := t.net.featureWorth()
		for range (surplus + 4) / 5 {
			least := slices.Index(worth, slices.Min(worth))
			worth = slices.Delete(worth, least, least+1)
			n.dropFeature(least, t.net.means[least])
			t.net.means = slices.Delete(t.net.means, least, least+1)
		}
	}
}

// dropFeature removes a feature, as if it always had its mean value.
func (n *network) dropFeature(i int, mean float32) {
	u := 0
	for _, l := range n.layers() {
		for end := u + l.units; u < end; u++ {
			if l.firstInput == 0 {
				n.units[u][len(n.features)] += int16(mean * float32(n.units[u][i]))
				n.units[u] = slices.Delete(n.units[u], i, i+1)
			}
		}
	}
	n.features = slices.Delete(n.features, i, i+1)
}

func candidateFeatures(references int) []feature {
	far := []offset{{-4, 0}, {-5, 0}, {-5, -1}, {-4, -2}, {-3, -4}, {-1, -4}, {0, -5}, {1, -4}, {3, -3}, {3, -4}, {4, -3}}
	features := []feature{
		{localScale, 0, nil}, {aboveBottom, 0, nil}, {belowTop, 0, nil},
		{errorSize, 0, ownTaps[6:11]}, {errorSize, 0, ownTaps[11:20]}, {errorSize, 0, far},
		{contrast, 0, ownTaps[:4]}, {contrast, 0, ownTaps[4:11]},
	}
	each := func(m measure, back int, taps []offset) {
		for _, o := range taps {
			features = append(features, feature{m, back, []offset{o}})
		}
	}
	each(errorSize, 0, ownTaps[:4])
	each(contrast, 0, ownTaps[:4])
	each(signedError, 0, ownTaps[:9])
	each(signedContrast, 0, ownTaps[:11])
	for back := 1; back <= references; back++ {
		features = append(features,
			feature{errorSize, back, referenceTaps[:1]},
			feature{errorSize, back, []offset{east, south, {-1, 1}, {1, 1}}},
			feature{errorSize, back, scaleTaps},
			feature{errorSize, back, ownTaps[6:14]},
			feature{contrast, back, referenceTaps[1:5]})
		each(contrast, back, referenceTaps[1:3])
		each(signedError, back, referenceTaps[:7])
		each(signedContrast, back, referenceTaps[1:9])
	}
	return features
}
