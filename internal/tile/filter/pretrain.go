package filter

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// An Architecture is the shape of a standard network and how long it is trained.
type Architecture struct {
	Effort  tile.Effort
	Hidden  []int
	Batches int
}

// Pretrain makes one size of standard network from scratch, for planes with no,
// one and two references, and returns them in the form of spec/networks.
func Pretrain(ctx context.Context, images []raster.Block, a Architecture, settings tile.Settings) (string, error) {
	settings.Effort = a.Effort
	learners := make([]*learner, len(images))
	if err := settings.Pool.For(len(images), func(i int) error {
		learners[i] = Descriptor.Model.(Model).newLearner(ctx, settings)
		learners[i].effort.rounds, learners[i].effort.atoms = 2, min(learners[i].effort.atoms, 7)
		return learners[i].learnAllFilters(images[i : i+1])
	}); err != nil {
		return "", err
	}
	var texts [maxReferences + 1]string
	err := settings.Pool.For(len(texts), func(references int) error {
		var examples []example
		for _, s := range learners {
			if references < len(s.planes) {
				examples = append(examples, s.examples(references)...)
			}
		}
		size := effortFor(settings).networkSize
		trained := a.train(examples, featuresFor(size, references), rand.New(rand.NewPCG(uint64(references), 2)))
		texts[references] = trained.format(size, references)
		return ctx.Err()
	})
	return texts[0] + texts[1] + texts[2], err
}

func (a Architecture) train(examples []example, features []feature, rng *rand.Rand) *network {
	n := &network{features: features, hidden: a.Hidden}
	for _, l := range n.denseLayers() {
		for range l.units {
			weights := make([]int16, l.inputs)
			for i := 0; i < l.inputs && !l.isOutput; i++ {
				weights[i] = int16(rng.NormFloat64() * weightOne / 2 / math.Sqrt(float64(l.inputs)))
			}
			n.units = append(n.units, weights)
		}
	}
	t := newTrainer(n, examples, rng, schedule{batches: a.Batches, rate: 0.008, shrink: 3e-5})
	t.train(a.Batches)
	return n.changed(t.net.changes())
}

// featuresFor chooses a standard network's features. Each has, for no, one and two
// references, the smallest size of network in which it earns its time.
func featuresFor(size, references int) (features []feature) {
	const never = networkSizes
	add := func(smallest [maxReferences + 1]int, m measure, back int, taps ...offset) {
		if size >= smallest[references] && back <= references {
			features = append(features, feature{m, back, taps})
		}
	}
	each := func(smallest [maxReferences + 1]int, m measure, back int, taps ...offset) {
		for _, o := range taps {
			add(smallest, m, back, o)
		}
	}
	type from = [maxReferences + 1]int
	add(from{0, 0, 0}, echoVotes, 0)
	add(from{1, 1, 1}, echoOffset, 0)
	add(from{1, 0, 1}, echoDistance, 0)
	add(from{never, never, 0}, echoDoubt, 0)
	add(from{0, 0, 0}, localScale, 0)
	add(from{0, 1, 1}, aboveBottom, 0)
	add(from{0, 1, 1}, belowTop, 0)
	add(from{1, 2, 2}, errorSize, 0, ownTaps[6:11]...)
	add(from{0, 0, 0}, errorSize, 0, ownTaps[9:15]...)
	add(from{1, 1, 1}, errorSize, 0, []offset{{-4, 0}, {-5, -1}, {-3, -3}, {-1, -4}, {1, -4}, {3, -3}}...)
	add(from{0, 1, 2}, contrast, 0, ownTaps[:4]...)
	add(from{2, 2, 2}, contrast, 0, ownTaps[4:9]...)
	each(from{1, 2, never}, errorSize, 0, west, north)
	each(from{2, never, never}, errorSize, 0, northWest, northEast)
	each(from{1, never, never}, contrast, 0, west, north)
	add(from{2, 2, never}, errorSize, 0, farWest, farNorth)
	each(from{2, never, never}, contrast, 0, northWest, northEast)
	each(from{0, 1, 1}, signedError, 0, west, north)
	each(from{1, 1, 2}, signedError, 0, northEast)
	each(from{1, 2, 2}, signedError, 0, farWest, farNorth)
	each(from{2, 2, 2}, signedError, 0, northWest)
	each(from{2, never, never}, signedError, 0, ownTaps[6:9]...)
	each(from{0, 0, 0}, signedContrast, 0, west, north)
	each(from{0, 1, 1}, signedContrast, 0, northEast)
	each(from{1, 1, 1}, signedContrast, 0, northWest)
	each(from{1, 2, 2}, signedContrast, 0, farWest, farNorth)
	each(from{1, 2, never}, signedContrast, 0, ownTaps[6:8]...)
	each(from{2, 2, never}, signedContrast, 0, ownTaps[8:9]...)
	each(from{2, never, never}, signedContrast, 0, ownTaps[9:14]...)

	add(from{0, 0, 0}, errorSize, 1, offset{})
	add(from{0, 1, 1}, errorSize, 1, east, south, offset{-1, 1}, offset{1, 1})
	add(from{0, 0, 0}, errorSize, 1, ownTaps[:4]...)
	add(from{0, 1, 2}, contrast, 1, referenceTaps[1:5]...)
	each(from{0, 0, 0}, signedError, 1, offset{})
	each(from{0, 1, 2}, signedError, 1, west, north)
	each(from{0, 2, never}, signedError, 1, east, south, northEast)
	each(from{0, 0, 1}, signedContrast, 1, west, north)
	each(from{0, 1, 1}, signedContrast, 1, northWest, northEast)
	each(from{0, 2, 2}, signedContrast, 1, east, south)
	each(from{0, 2, never}, signedContrast, 1, farWest, farNorth)

	add(from{0, 0, 2}, errorSize, 2, referenceTaps[:5]...)
	each(from{0, 0, 1}, signedError, 2, offset{})
	each(from{0, 0, 2}, signedError, 2, west, north)
	each(from{0, 0, 0}, signedContrast, 2, west, north)
	each(from{0, 0, 1}, signedContrast, 2, northEast)
	each(from{0, 0, 2}, signedContrast, 2, northWest, east, south)
	return features
}
