package filter

import (
	"math/rand/v2"
	"sync"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

const (
	// A batch is made of runs of lanes from random steps.
	runLanes  = 32
	batchSize = 256
	// Fewer batches than this are not worth sharing between threads.
	minPairedBatches = 1600
	// Weights are rounded, a column at a time, during this part of the training.
	freezeStart, freezeEnd = 0.6, 0.95
)

// An example is one plane of a crop, with its errors filled in.
type example struct {
	grid     *grid
	n        int
	alphabet *residual.Alphabet
	lanes    *constantLanes
}

func (l *learner) examples(n int) (examples []example) {
	lanes := newConstantLanes(runLanes, l.planes[n].alphabet)
	for _, c := range l.crops {
		examples = append(examples, example{&c.grid, n, l.planes[n].alphabet, lanes})
	}
	return examples
}

// tuneNetworks fits each plane's standard network to the image. It goes a slice
// at a time, so that threads share the planes evenly.
func (l *learner) tuneNetworks() error {
	const slices = 8
	// More passes than this would fit an image's noise.
	const passes = 5
	batches := int(min(float64(l.effort.batches), l.pixels*passes/batchSize)) / slices * slices
	for _, p := range l.planes {
		p.tuning.size = l.effort.networkSize
	}
	if batches < 64 {
		return nil
	}
	if len(l.planes) == 1 && batches >= minPairedBatches {
		return l.tuneInPairs(batches / 2)
	}
	trainers, turns := make([]*trainer, len(l.planes)), make([]sync.Mutex, len(l.planes))
	return l.settings.Pool.For(slices*len(l.planes), func(task int) error {
		n := task % len(l.planes)
		turns[n].Lock()
		defer turns[n].Unlock()
		if trainers[n] == nil {
			trainers[n] = l.newTrainer(n, 1, batches)
		}
		if trainers[n].train(batches / slices); trainers[n].done == batches {
			l.planes[n].tuning.changes = trainers[n].net.changes()
		}
		return l.ctx.Err()
	})
}

func (l *learner) newTrainer(n int, seed uint64, batches int) *trainer {
	p, plan := l.planes[n], schedule{batches: batches, rate: l.effort.learningRate, anchor: 100 / l.pixels, pixels: l.pixels}
	return newTrainer(p.tuning.network(len(p.taps)-1), l.examples(n), rand.New(rand.NewPCG(uint64(n), seed)), plan)
}

// tuneInPairs gives two threads work on a lone plane. Each trains a copy of the network
// on batches of its own, and the copies are averaged from time to time.
func (l *learner) tuneInPairs(batches int) error {
	const meetings = 20
	batches -= batches % meetings
	pair := [2]*trainer{l.newTrainer(0, 1, batches), l.newTrainer(0, 2, batches)}
	pair[1].net.means = pair[0].net.means
	for range meetings {
		err := l.settings.Pool.For(len(pair), func(i int) error {
			for range batches / meetings {
				pair[i].step()
			}
			return l.ctx.Err()
		})
		if err != nil {
			return err
		}
		pair[0].net.average(pair[1].net)
		for _, t := range pair {
			t.freeze()
		}
	}
	l.planes[0].tuning.changes = pair[0].net.changes()
	return nil
}

// A schedule says how a network is trained.
type schedule struct {
	batches int
	rate    float64
	// anchor pulls weights towards where they started, and shrink towards zero.
	anchor, shrink float64
	// pixels, if not zero, is how many samples will pay for storing the changes,
	// which are then rounded as training ends.
	pixels float64
}

// A trainer fits a network to examples, by gradient descent on their codelength.
type trainer struct {
	schedule
	examples   []example
	extractors []*extractor // by example
	rng        *rand.Rand
	net        *floatNetwork
	done       int

	features                             []int16
	alphabets                            [batchSize / runLanes]*residual.Alphabet
	positions, predicted, echo, logScale [batchSize]int16
	counts                               [batchSize]float32 // 1 for the lanes that are samples
}

func newTrainer(n *network, examples []example, rng *rand.Rand, plan schedule) *trainer {
	t := &trainer{schedule: plan, examples: examples, rng: rng, features: make([]int16, len(n.features)*batchSize)}
	for _, e := range examples {
		t.extractors = append(t.extractors, newExtractor(e.grid, e.n, min(e.n, maxReferences), n.features, batchSize, e.lanes))
	}
	const probes = 8
	means := make([]float32, len(n.features))
	for range probes {
		t.drawBatch()
		for i, v := range t.features {
			means[i/batchSize] += float32(v) / (one * batchSize * probes)
		}
	}
	t.net = newFloatNetwork(n, means)
	return t
}

func (t *trainer) drawBatch() {
	for first := 0; first < batchSize; first += runLanes {
		choice := t.rng.IntN(len(t.examples))
		e := t.examples[choice]
		g := e.grid
		x, y := t.rng.IntN(g.width), t.rng.IntN(g.height)
		step := x + slope*y
		low, end := g.rows(step)
		top := max(min(y&^(runLanes-1), end-runLanes), low)
		at := g.positions(e.n) + step*g.stride + top
		positions, predicted := t.positions[first:][:runLanes], t.predicted[first:][:runLanes]
		copy(positions, g.cells[at:])
		copy(predicted, positions)
		kernel.AddScaled(predicted, g.cells[at+g.fieldSize:], -1)
		t.extractors[choice].extract(t.features[first:], t.logScale[first:][:runLanes], t.echo[first:], at, predicted)
		t.alphabets[first/runLanes] = e.alphabet
		for lane := range runLanes {
			t.counts[first+lane] = float32(toBit(0 < top+lane && top+lane < end))
		}
		// Lanes past the samples hold leftovers, which must not reach the sums.
		for lane := end - top; lane < runLanes; lane++ {
			positions[lane], predicted[lane], t.logScale[first+lane] = positions[0], predicted[0], t.logScale[first]
			for row := first; row < len(t.features); row += batchSize {
				t.features[row+lane] = t.features[row]
			}
		}
	}
}

func (t *trainer) train(batches int) {
	for range batches {
		t.step()
		t.freeze()
	}
}

func (t *trainer) progress() float64 { return float64(t.done) / float64(t.batches) }

func (t *trainer) step() {
	t.drawBatch()
	results := t.net.forward(t.features)
	for run, a := range t.alphabets {
		first := run * runLanes
		a.Slopes(results[first:], batchSize, t.positions[first:][:runLanes], t.predicted[first:], t.echo[first:], t.logScale[first:])
	}
	for first := 0; first < outputs*batchSize; first += patchSamples {
		part := results[first:][:patchSamples]
		kernel.ScaleRows(part, part, (*kernel.Patch)(t.counts[first%batchSize:]))
	}
	t.done++
	t.net.backward()
	t.net.descend(t.done, t.rate*min(1, 20*t.progress())*(1.01-t.progress()), float32(t.anchor), float32(t.shrink))
}

func (t *trainer) freeze() {
	if t.pixels > 0 && t.progress() > freezeStart {
		t.net.freeze((t.progress()-freezeStart)/(freezeEnd-freezeStart), t.pixels)
	}
}
