package main

import (
	"math"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
)

// A stream is an endless run of waves, from random tiles.
type stream struct {
	wavefront.Walker
	steps   [wavefront.StepRows]row
	extent  int
	started bool
	planes  [3][]uint16
}

// next moves to a wave of a first component, or of a later one.
func (s *stream) next(c *collection, guided bool, random *rand.Rand) {
	for !s.started || !s.Next() {
		component := 0
		if guided {
			component = 1 + random.IntN(2)
		}
		s.Start(s.cut(c, component, random), component)
		s.Steps(&s.steps)
		s.started, s.extent = true, 0
	}
}

// cut makes a tile, up to a component, from part of a picture. The part may be mirrored or
// transposed, and is quantised afresh if it was no JPEG, and now and then if it was.
func (s *stream) cut(c *collection, component int, random *rand.Rand) raster.Block {
	pictures, fresh := c.jpegs, random.IntN(5) == 0
	if random.Float32() < losslessShare {
		pictures, fresh = c.lossless, true
	}
	src := pictures[random.IntN(len(pictures))]
	for !fresh && random.IntN(1<<20) > len(src.Planes[0]) { // a small file would be learned by heart
		src = pictures[random.IntN(len(pictures))]
	}
	var deadZone int32
	if fresh && random.Float32() < deadZoneShare {
		deadZone = random.Int32N(1 << 16)
	}
	from := src.Kind.(*cosine.Frame)
	transposed, mirrored := random.IntN(3) == 0, random.IntN(2) == 0
	to := &cosine.Frame{Components: append([]cosine.Component(nil), from.Components[:component+1]...)}
	tables := randomSteps(random)
	for n := range to.Components {
		old, c := &from.Components[n], &to.Components[n]
		if transposed {
			c.H, c.V = c.V, c.H
		}
		for k := range c.Steps {
			if c.Steps[k] = old.Steps[turn(k, transposed)]; fresh {
				c.Steps[k] = max(c.Steps[k], tables[min(n, 1)][k])
			}
		}
	}
	// The tile is 32 blocks high in the component that is wanted.
	across, down := src.Width, src.Height
	if transposed {
		across, down = down, across
	}
	own := &to.Components[component]
	t := raster.Block{Width: min(across, 96/own.H), Height: min(down, 32/own.V), Kind: to, Planes: s.planes[:component+1]}
	t.Stride = t.Width
	left, top := random.IntN(across-t.Width+1), random.IntN(down-t.Height+1)
	for n := range to.Components {
		c := &to.Components[n]
		if need := t.Width * t.Height * to.Span(n); cap(t.Planes[n]) < need {
			t.Planes[n] = make([]uint16, need)
		}
		var gains [cosine.BlockSize]int32
		for k, step := range c.Steps {
			gains[k] = int32(from.Components[n].Steps[turn(k, transposed)]) << 12 / int32(step)
			if mirrored && k%2 == 1 {
				gains[k] = -gains[k]
			}
		}
		for y := range t.Height * c.V {
			for x := range t.Width * c.H {
				sx, sy := left*c.H+x, top*c.V+y
				if mirrored {
					sx = across*c.H - 1 - sx
				}
				if transposed {
					sx, sy = sy, sx
				}
				requantize(to.Block(t, n, x, y), from.Block(src, n, sx, sy), &gains, deadZone, transposed, random.Uint32())
			}
		}
	}
	return t
}

// The shares of tiles that are made from lossless pictures, and of those quantised afresh
// that round towards zero, as rate-minded encoders do.
const losslessShare, deadZoneShare = 0.4, 0.2

func turn(k int, transposed bool) int {
	if transposed {
		return k%8*8 + k/8
	}
	return k
}

// requantize multiplies by gains in 4096ths, of at most 1. Each value is first spread over
// its old bin, so that the new ones fill evenly.
func requantize(dst, src *[cosine.BlockSize]uint16, gains *[cosine.BlockSize]int32, deadZone int32, transposed bool, seed uint32) {
	for k, gain := range gains {
		seed = seed*1664525 + 1013904223
		v := int32(int16(src[turn(k, transposed)&63]))<<6 + int32(seed>>26)*31/32 - 30
		v *= gain
		dst[k] = uint16((v + 1<<17 - (v>>31|1)*deadZone*int32(min(k, 1))) >> 18)
	}
}

// randomSteps returns luma and chroma tables: the examples of ITU-T T.81, K.1, at some quality, or ramps
// of some slope that level off, as editors and cameras have.
func randomSteps(random *rand.Rand) (steps [2][cosine.BlockSize]uint16) {
	scale := 0.025 * math.Pow(60, math.Pow(random.Float64(), 0.75))
	ramps, slope, level := random.IntN(3) == 0, 9*random.Float64(), 25+100*random.Float64()
	for n := range steps {
		for k, example := range cosine.StandardSteps(n*cosine.Qualities + 49) {
			step := float64(example)
			if ramps {
				step = min(12+slope*float64((1+n)*(k%8+k/8)), level) * (0.85 + 0.3*random.Float64())
			}
			steps[n][k] = uint16(max(min(step*scale+0.5, 255), 1))
		}
	}
	return steps
}
