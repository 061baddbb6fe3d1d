package filter

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/mdlz/mdlz/internal/filter/kernel"
)

const (
	// A batch is made of runs of lanes from random steps.
	runLanes  = 32
	batchSize = 256
)

// A trainer fits a plane's network to the cells, by gradient descent on the
// codelength of their samples.
type trainer struct {
	*study
	n       int
	plane   *plane
	rng     *rand.Rand
	sensors []*sensor // by cell
	net     *floatNetwork
	done    int
	total   int

	features                       []int16
	positions, predicted, logScale [batchSize]int16
	counts                         [batchSize]float32 // 1 for the lanes that are samples
}

// trainNetworks trains all planes, a slice at a time so that threads share evenly.
func (s *study) trainNetworks(planes []*plane) error {
	const slices = 8
	trainers, turns := make([]*trainer, len(planes)), make([]sync.Mutex, len(planes))
	return s.settings.Pool.For(slices*len(planes), func(task int) error {
		n := task % len(planes)
		turns[n].Lock()
		defer turns[n].Unlock()
		if trainers[n] == nil {
			trainers[n] = s.newTrainer(n, planes[n], slices)
		}
		t := trainers[n]
		for range t.total / slices {
			t.step()
		}
		if t.done == t.total {
			t.plane.network.units = t.net.quantize()
		}
		return s.ctx.Err()
	})
}

func (s *study) newTrainer(n int, p *plane, slices int) *trainer {
	for i, f := range allFeatures[:featureCount(len(p.taps)-1)] {
		if s.effort.signedInputs || (f.measure != signedError && f.measure != signedContrast) {
			if int64(tune("drop", 0))>>i&1 == 0 {
				p.network.inputs = append(p.network.inputs, i)
			}
		}
	}
	p.network.hidden = s.effort.hidden
	t := &trainer{study: s, n: n, plane: p, rng: rand.New(rand.NewPCG(uint64(n), 1)), total: roundUp(s.effort.batches, slices)}
	t.features = make([]int16, len(p.network.inputs)*batchSize)
	lanes := newConstantLanes(runLanes, p.alphabet.Top())
	for _, c := range s.cells {
		t.sensors = append(t.sensors, newSensor(&c.grid, n, p, lanes))
	}
	t.net = newFloatNetwork(&p.network, t.rng)
	const probes = 8
	for range probes {
		t.drawBatch()
		for i := range p.network.inputs {
			for lane, v := range t.features[i*batchSize:][:batchSize] {
				t.net.means[i] += t.counts[lane] * float32(v) / (one * batchSize * probes)
			}
		}
	}
	return t
}

func (t *trainer) drawBatch() {
	for first := 0; first < batchSize; first += runLanes {
		sensor := t.sensors[t.rng.IntN(len(t.sensors))]
		g := sensor.grid
		x, y := t.rng.IntN(g.width), t.rng.IntN(g.height)
		step := x + slope*y
		low, end := g.rows(step)
		top := max(min(y&^(runLanes-1), end-runLanes), low)
		at := g.positions(t.n) + step*g.stride + top
		positions, predicted := t.positions[first:][:runLanes], t.predicted[first:][:runLanes]
		copy(positions, g.cells[at:])
		copy(predicted, positions)
		kernel.AddScaled(predicted, g.cells[at+g.fieldSize:], -1)
		sensor.sense(t.features[first:], batchSize, t.logScale[first:][:runLanes], at, predicted)
		for lane := range runLanes {
			t.counts[first+lane] = float32(toBit(0 < top+lane && top+lane < end))
		}
		// Lanes past the samples hold leftovers, which must not reach the sums.
		for lane := end - top; lane < runLanes; lane++ {
			positions[lane], predicted[lane], t.logScale[first+lane] = 0, 0, 0
			for i := first + lane; i < len(t.features); i += batchSize {
				t.features[i] = 0
			}
		}
	}
}

func (t *trainer) step() {
	t.drawBatch()
	results := t.net.forward(t.features)
	t.plane.alphabet.Slopes(results[:batchSize], results[batchSize:], results[2*batchSize:], t.positions[:], t.predicted[:], t.logScale[:])
	for i := range outputs * batchSize / patchSamples {
		part := results[i*patchSamples:][:patchSamples]
		kernel.ScaleRows(part, part, (*kernel.Patch)(t.counts[i*patchSamples%batchSize:]))
	}
	t.done++
	progress := float64(t.done) / float64(t.total)
	t.net.descend(results, t.done, tuneLR*math.Min(1, 20*progress)*(1.02-progress), tuneDecay/t.pixels)
	if progress > tuneFreeze {
		t.net.freeze((progress-tuneFreeze)/(0.95-tuneFreeze), t.pixels, t.done)
	}
}

var tuneLR, tuneDecay, tuneFreeze = tune("lr", 0.02), tune("decay", 30), tune("freeze", 0.7)
