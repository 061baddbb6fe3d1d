package oncejpeg

import (
	"image"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// A block's class says how far its samples are from the inverse transform's. Class
// 0 has no corrections; the others only choose statistics.
const classes = 8

// classBounds are the largest sums of squared errors that the encoder puts in each class.
var classBounds = [classes - 1]int{0, 5, 11, 22, 64, 256, 1500}

// A nearness says how near a value was to rounding the other way, from 0 to 7, or
// that it was clipped.
const clippedNearness = 8

// A sampleCoder codes the corrections of luma, or of both chroma components.
type sampleCoder struct {
	entropy.Stream
	class     [classes][classes][classes - 1]arith.Bit
	differs   [classes][clippedNearness + 1][5]arith.Bit
	backwards [classes][clippedNearness + 1][5]arith.Bit
	excess    [classes][2]arith.Number
}

// codeSamples makes the planes' samples. A writer's planes hold them already.
func (p *picture) codeSamples(s entropy.Stream, spent func(pixels image.Rectangle)) {
	var coder *sampleCoder
	var fine [blockSize]int32
	for c := range p.planes {
		if c < 2 {
			coder = &sampleCoder{Stream: s}
		}
		q := &p.planes[c]
		// above[x+1] is the class of the last block in column x.
		above := make([]int, q.blocks.Max.X+1)
		for b := range points(q.blocks) {
			var predicted [blockSize]uint16
			cosine.Inverse(&fine, p.block(c, b), q.steps)
			cosine.Clip(predicted[:], side, &fine, depth)
			class, shown := 0, blockArea(b).Intersect(q.shown)
			if !s.Reading() {
				class = q.classify(&predicted, shown)
			}
			class = codeUnary(s, class, coder.class[above[b.X]][above[b.X+1]][:])
			if above[b.X+1] = class; class > 0 {
				coder.correct(q, &predicted, &fine, shown, class)
			}
			for y := range side {
				*(*[side]uint16)(q.samples[(b.Y*side+y)*q.stride+b.X*side:]) = [side]uint16(predicted[y*side:])
			}
			if spent != nil {
				spent(q.pixelsOf(shown))
			}
		}
	}
}

func (q *plane) pixelsOf(samples image.Rectangle) image.Rectangle {
	return image.Rect(samples.Min.X*q.scale.X, samples.Min.Y*q.scale.Y, samples.Max.X*q.scale.X, samples.Max.Y*q.scale.Y)
}

// place returns where a sample is in its block.
func place(at image.Point) int { return at.Y&(side-1)*side + at.X&(side-1) }

func (q *plane) classify(predicted *[blockSize]uint16, shown image.Rectangle) (class int) {
	squares := 0
	for at := range points(shown) {
		e := int(q.samples[q.index(at)]) - int(predicted[place(at)])
		squares += e * e
	}
	for class < len(classBounds) && squares > classBounds[class] {
		class++
	}
	return class
}

func codeUnary(s entropy.Stream, v int, more []arith.Bit) (n int) {
	for n < len(more) && s.Flag(v > n, &more[n]) {
		n++
	}
	return n
}

// correct codes a block's errors. They are counted towards the integer that the
// value nearly rounded to, since that is the likely one.
func (s *sampleCoder) correct(q *plane, samples *[blockSize]uint16, fine *[blockSize]int32, shown image.Rectangle, class int) {
	var errors [side + 1][side + 1]int // with a row above and a column to the left
	for at := range points(shown) {
		i, x, y := place(at), at.X&(side-1), at.Y&(side-1)
		direction, nearness := leaning(fine[i])
		around := (errors[y+1][x] + errors[y][x+1]) * direction
		trend := min(max(around, -2), 2) + 2
		e := wrap(int(q.samples[q.index(at)])-int(samples[i])) * direction
		if !s.Flag(e != 0, &s.differs[class][nearness][trend]) {
			continue
		}
		if s.Flag(e < 0, &s.backwards[class][nearness][trend]) {
			direction, around, e = -direction, -around, -e
		}
		e = wrap(direction * int(1+s.Unsigned(uint32(e-1), &s.excess[class][entropy.ToBit(around > 2)])&full))
		errors[y+1][x+1], samples[i] = e, uint16(int(samples[i])+e)&full
	}
}

// leaning returns which way a result of cosine.Inverse is likelier to be wrong.
func leaning(fine int32) (direction, nearness int) {
	switch rounded, sixteenths := fine>>cosine.FractionBits+centre, int(fine>>(cosine.FractionBits-4)&15); {
	case rounded < 0:
		return 1, clippedNearness
	case rounded > full:
		return -1, clippedNearness
	case sixteenths >= 8:
		return 1, sixteenths - 8
	default:
		return -1, 7 - sixteenths
	}
}

// wrap reduces a difference modulo 256, to between −128 and 127.
func wrap(v int) int { return int(int8(v)) }

func abs[T int | int32 | float32](v T) T {
	if v < 0 {
		return -v
	}
	return v
}
