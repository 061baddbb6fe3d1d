package learner

import (
	"context"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
)

// A Course says how the networks' first weights are trained.
type Course struct {
	// Each round reads Images images, keeps their samples as examples, and then
	// has each network learn from Lessons examples, drawn from the Memory that it keeps.
	Rounds, Images, Lessons, Memory int
	// Image returns the next image.
	Image func() raster.Block
}

// An example is all that a network needs in order to learn from a sample again.
type example struct {
	in                          [inputs]int16
	guess, scale, levels, level int32
}

const (
	lessonBatch = 128
	// The rate falls evenly from this to zero.
	firstLessonRate = 300
	// Weights decay once in this many lessons.
	decayPeriod = 64 * lessonBatch
)

// Pretrain returns a file of weights. Samples are replayed in random order, since a
// network that only coded one image after another would know mostly the last.
// It uses integers alone, so the same images give the same file on any machine.
func Pretrain(ctx context.Context, c Course, pool *parallel.Pool) ([]byte, error) {
	rng := rand.New(rand.NewPCG(7, 7))
	start := makeWeights(func(stage int) int32 {
		if stage == len(widths)-2 {
			return rng.Int32N(1<<24) - 1<<23
		}
		return rng.Int32N(1<<27) - 1<<26
	})
	var pupils [references + 1]pupil
	for earlier, matrices := range start {
		n := newNetwork(matrices, lessonBatch)
		n.inertia = 3
		for i, s := range n.stages {
			matrices[i] = s.weights // so that images are read with the latest
			for j := range s.energies {
				s.energies[j] = 12 << 24
			}
		}
		pupils[earlier] = pupil{n, make([]example, 0, c.Memory), rand.New(rand.NewPCG(8, uint64(earlier)))}
	}
	collect := func(p *plane, level int32) {
		pupils[p.correction.earlier].remember(example{*p.network.input(0), p.site.guess, p.site.scale, p.mixture.levels, level})
	}
	for round := range c.Rounds {
		for range c.Images {
			image := c.Image()
			l := layer{streams: newWriters(image.Channels()), samples: image, start: start, observers: observers{collect: collect}}
			if err := l.code(ctx); err != nil {
				return nil, err
			}
		}
		err := pool.For(len(pupils), func(i int) error {
			pupils[i].rate = int32(firstLessonRate * (2*(c.Rounds-round) - 1) / (2 * c.Rounds))
			pupils[i].replay(c.Lessons)
			return ctx.Err()
		})
		if err != nil {
			return nil, err
		}
	}
	return start.bytes(), nil
}

// A pupil is a network in training.
type pupil struct {
	*network
	examples []example
	rng      *rand.Rand
}

func (p *pupil) remember(e example) {
	if len(p.examples) < cap(p.examples) {
		p.examples = append(p.examples, e)
	} else {
		p.examples[p.rng.IntN(len(p.examples))] = e
	}
}

func (p *pupil) replay(lessons int) {
	m := mixture{curves: curves()}
	var picks [lessonBatch]*example
	for done := 0; done < lessons && len(p.examples) > 0; done += lessonBatch {
		for i := range picks {
			picks[i] = &p.examples[p.rng.IntN(len(p.examples))]
		}
		for i, e := range picks {
			*p.input(i) = e.in
		}
		p.run(lessonBatch)
		for i, e := range picks {
			m.levels = e.levels
			m.set(p.output(i), e.guess, e.scale)
			m.slopes(p.gradient(i), e.level)
		}
		if done%decayPeriod == 0 {
			p.decay()
		}
		p.learn(lessonBatch)
	}
}

// decay shrinks the weights by a tenth of the rate a batch. Left to wander, they would
// grow until the rectifiers saturate, and the network could no longer adapt to an image.
func (p *pupil) decay() {
	for _, s := range p.stages {
		for i, w := range s.weights {
			s.weights[i] -= int32(int64(w) * int64(p.rate) * (decayPeriod / lessonBatch) / (10 << 20))
		}
	}
}
