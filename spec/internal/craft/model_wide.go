package craft

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/tile"
)

// A Terrain is a way of drawing a channel of wide numbers.
type Terrain int

// The terrains.
const (
	Rough  Terrain = iota // a photograph with noise below it
	Smooth                // waves about zero
	Scaled                // a photograph times a constant
	Holed                 // rough, with some pixels of all ones
	Short                 // with more or fewer zeros at the end
	Spread                // over many octaves
	AnyBits
	Terrains
)

// Numbers returns a page of wide numbers, with the terrains in turn from the given one.
func (p Painter) Numbers(n wide.Number, first Terrain, width, height, channels int) raster.Block {
	b := n.Page(width, height, channels).NewBlock(width, height)
	for c := range channels {
		terrain, photo := (first+Terrain(c))%Terrains, p.Paint(Photo, width, height, 1, 8)
		for i, shade := range photo.Planes[0] {
			n.SetBits(b.Planes[c], i, p.number(n, terrain, float64(shade), float64(i%width), float64(i/width)))
		}
	}
	return b
}

func (p Painter) number(n wide.Number, terrain Terrain, shade, x, y float64) uint64 {
	switch terrain {
	case Smooth:
		return numberBits(n, 200*math.Sin(x/90+y/70-0.2)*math.Cos(y/110))
	case Scaled:
		return numberBits(n, shade*0.37-20)
	case Short:
		return numberBits(n, shade+p.Float64()) &^ (1<<p.IntN(6*n.Size()) - 1)
	case Spread:
		return numberBits(n, math.Ldexp(p.NormFloat64(), -p.IntN(40)))
	case AnyBits:
		return p.Uint64()
	}
	if terrain == Holed && p.IntN(5) == 0 {
		return math.MaxUint64
	}
	return numberBits(n, shade+p.Float64())
}

// numberBits takes a value below 256, which an integer holds in fixed point.
func numberBits(n wide.Number, v float64) uint64 {
	single := uint64(math.Float32bits(float32(v)))
	switch n {
	case wide.Float16:
		return single>>31<<15 | (max(single&^(1<<31)>>13, 112<<10) - 112<<10)
	case wide.Float32:
		return single
	case wide.Float64:
		return math.Float64bits(v)
	}
	return uint64(int64(math.Ldexp(v, 8*n.Size()-10)))
}

// Sections joins the sections of a wide dictionary or payload.
func Sections(sections ...[]byte) (joined []byte) {
	for i, s := range sections {
		if i < len(sections)-1 {
			joined = binary.AppendUvarint(joined, uint64(len(s)))
		}
		joined = append(joined, s...)
	}
	return joined
}

// A WidePlan describes a layer whose mappings, coarse samples and remainders are
// random. Modes 0 and 1 make a valid one, unless a number falls below the least
// exponent. The mode changes nothing else.
type WidePlan struct {
	Number wide.Number
	Mode   int
	Tables bool
}

// Layer returns a layer for a tile of that shape.
func (p WidePlan) Layer(r *rand.Rand, width, height, channels int) (Layer, error) {
	w := wideWriter{filterWriter: fieldWriter(r, nil), WidePlan: p}
	var runs []raster.Block
	for left := channels; left > 0; left -= runs[len(runs)-1].Channels() {
		runs = append(runs, raster.NewBlock(width, height, 1+r.IntN(left), 1+r.IntN(6)))
	}
	w.bits("type", int(p.Number), 3)
	w.bits("runs", len(runs)-1, 4)
	dictionary, payload := [][]byte{nil}, [][]byte{nil}
	for _, coarse := range runs {
		options := w.run(coarse)
		layer, err := Encode(tile.Raw, nil, coarse, tile.Fast)
		if err != nil {
			return Layer{}, err
		}
		dictionary, payload = append(dictionary, make([][]byte, options)...), append(payload, layer.Payload)
	}
	for _, coarse := range runs {
		for range coarse.Planes {
			w.mapping(1 << coarse.Depth)
		}
	}
	for range width * height * channels * p.Number.Size() {
		payload[0] = append(payload[0], byte(r.Uint32()))
	}
	dictionary[0] = w.e.Finish()
	return Layer{Wide, channels, Sections(dictionary...), Sections(payload...)}, nil
}

type wideWriter struct {
	*filterWriter
	WidePlan
}

// run fills the coarse samples. Without tables, every option can decode their raw form.
func (w wideWriter) run(coarse raster.Block) (options int) {
	for _, plane := range coarse.Planes {
		for i := range plane {
			plane[i] = uint16(max(w.IntN(1<<coarse.Depth), toBit(w.Tables)))
		}
	}
	models := []tile.ID{tile.Raw}
	if !w.Tables {
		coarse.Planes[0][0] >>= 1 // or the graphic model might read level 3
		models = append(models, tile.Graphic, tile.Raw, Screen)[:1+w.IntN(4)]
	}
	w.bits("channels", coarse.Channels()-1, 4)
	w.bits("depth", coarse.Depth-1, 4)
	w.bits("options", len(models)-1, 2)
	for _, model := range models {
		w.bits("model", int(model), 8)
	}
	return len(models)
}

// format returns B, F and bias.
func (w wideWriter) format() (size, fraction, bias int) {
	if size = 8 * w.Number.Size(); w.Number.IsFloat() {
		return size, []int{10, 23, 52}[w.Number], []int{15, 127, 1023}[w.Number]
	}
	return size, 0, 0
}

func (w wideWriter) upTo(v, most int) { w.e.EncodeBits(uint32(v), bits.Len(uint(most))) }

func (w wideWriter) long(v uint64, n int) {
	for n > 0 {
		step := min(n, 16)
		n -= step
		w.e.EncodeBits(uint32(v>>n)&(1<<step-1), step)
	}
}

// mapping writes one under which that many coarse samples are all valid.
func (w wideWriter) mapping(samples int) {
	size, fraction, bias := w.format()
	specials := w.IntN(min(samples, 16))
	mostKnee, mostKeep, octaves := size-1, 40, size
	if fraction > 0 {
		mostKnee, mostKeep, octaves = 2*bias-1, min(fraction, 40), 2*bias+2
	}
	var knee, keep int
	var rungs, lowest int64
	if w.flag(w.Tables) {
		mostKnee, mostKeep, knee, keep = 31, 40, w.IntN(2), 40
		w.table(samples << knee)
		w.upTo(specials, 15)
		for range specials {
			w.long(uint64(w.IntN(samples)), 32)
		}
	} else {
		w.upTo(specials, 15)
		for range specials {
			w.long(w.Uint64(), size)
		}
		for rungs < int64(samples) {
			knee, keep = w.IntN(mostKnee+1)>>w.IntN(4), w.IntN(mostKeep+1)>>w.IntN(4)
			rungs = int64(octaves-knee-keep*toBit(fraction == 0)) << keep
		}
		used := int64(samples - 1 - specials)
		lowest = []int64{-used / 2, -used / 2, -rungs, rungs - used}[w.IntN(4)]
	}
	w.upTo(knee, mostKnee)
	w.upTo(keep, mostKeep)
	zigzag := uint64(lowest<<1 ^ lowest>>63)
	w.upTo(bits.Len64(zigzag), 56)
	w.long(zigzag, bits.Len64(zigzag))
	w.upTo(w.IntN(64)>>w.IntN(8), 63)
	w.upTo(w.Mode, 3)
}

func (w wideWriter) table(count int) {
	_, fraction, bias := w.format()
	w.long(uint64(count-1), 20)
	hasLine := fraction > 0 && w.flag(w.IntN(4) > 0)
	if hasLine {
		length := w.IntN(1 << w.IntN(8))
		edge := []int{-bias - fraction/2, 0, bias}[w.IntN(3)]
		w.long(uint64(2048+edge-length-w.IntN(8)), 12)
		for range 2 {
			w.flag(w.IntN(2) == 0)
			w.upTo(length, 127)
			for range length {
				w.flag(w.IntN(2) == 0)
			}
		}
	}
	var gaps, steps repeat
	var miss [2]arith.Number
	var missed int
	for range count {
		if !hasLine || w.next(&steps) == 0 {
			w.next(&gaps)
		} else {
			missed = toBit(w.sized(0, &miss[missed]) != 0)
		}
	}
}

// sized writes a random number, which is mostly small.
func (w wideWriter) sized(guess int, lengths *arith.Number) uint64 {
	v := w.Uint64N(4)
	if w.IntN(12) == 0 {
		v = w.Uint64() >> w.IntN(1<<w.IntN(7))
	}
	lengths.EncodeSigned(w.e, int32(bits.Len64(v)-guess))
	w.long(v, bits.Len64(v)-1)
	return v
}

type repeat struct {
	last   uint64
	again  int
	same   [2]arith.Bit
	length [2]arith.Number
}

func (w wideWriter) next(r *repeat) uint64 {
	again := w.IntN(2)
	r.same[r.again].Encode(w.e, again)
	if r.again = again; again == 0 {
		r.last = w.sized(bits.Len64(r.last), &r.length[toBit(r.last == 1)])
	}
	return r.last
}
