package learner

import (
	"context"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
)

// A Course says how the networks' first weights are trained.
type Course struct {
	// Each round codes Images images, keeps their samples as examples, and then
	// has each network learn from Lessons of the latest Memory examples.
	Rounds, Images, Lessons, Memory int
	// Image returns the next image.
	Image func() raster.Block
}

// An example is all that a network needs in order to learn from a sample again.
type example struct {
	in                          [inputs]int16
	guess, scale, levels, level int32
}

const lessonBatch = 128

var tPre = tune("PRE", 1500)

// Pretrain returns a file of weights. Samples are replayed in random order, since a
// network that only coded one image after another would know mostly the last.
// It uses integers alone, so the same images give the same file on any machine.
func Pretrain(ctx context.Context, c Course) ([]byte, error) {
	rng := rand.New(rand.NewPCG(7, 7))
	start := makeWeights(func(stage int) (weight, energy int32) {
		if stage == len(widths)-2 {
			return rng.Int32N(1<<24) - 1<<23, 12 << 24
		}
		return rng.Int32N(1<<27) - 1<<26, 12 << 24
	})
	var examples [references + 1][]example
	keep := func(p *plane, level int32) {
		kept, e := &examples[p.correction.earlier], example{*p.network.input(0), p.site.guess, p.site.scale, p.mixture.levels, level}
		if *kept == nil {
			*kept = make([]example, 0, c.Memory)
		}
		if len(*kept) < c.Memory {
			*kept = append(*kept, e)
		} else {
			(*kept)[rng.IntN(c.Memory)] = e
		}
	}
	for round := range c.Rounds {
		for range c.Images {
			l := layer{stream: entropy.NewWriter(), samples: c.Image(), start: start, watch: keep}
			if err := l.code(ctx); err != nil {
				return nil, err
			}
		}
		for earlier, matrices := range start {
			n := newNetwork(matrices, lessonBatch)
			n.inertia = int32(tune("PMOM", 3))
			n.rate = int32(tPre * (2*(c.Rounds-round) - 1) / (2 * c.Rounds))
			n.replay(examples[earlier], c.Lessons, rng)
			for i, s := range n.stages {
				matrices[i] = s.matrix
			}
		}
	}
	return start.bytes(), nil
}

func (n *network) replay(examples []example, lessons int, rng *rand.Rand) {
	m := mixture{curves: curves()}
	var picks [lessonBatch]*example
	for done := 0; done < lessons && len(examples) > 0; done += lessonBatch {
		for i := range picks {
			picks[i] = &examples[rng.IntN(len(examples))]
		}
		for i, e := range picks {
			*n.input(i) = e.in
		}
		n.run(lessonBatch)
		for i, e := range picks {
			m.levels = e.levels
			m.set(n.output(i), e.guess, e.scale)
			m.slopes(n.gradient(i), e.level)
		}
		n.learn(lessonBatch)
	}
}
