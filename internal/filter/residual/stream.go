package residual

import (
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/fault"
)

// The stream is range-asymmetric numeral system (rANS) coding. Unlike package
// arith it decodes without a division, and its states, taken in turn, let the
// processor work on several samples at once.
const (
	states   = 4
	minState = 1 << 31
)

type interval struct{ start, mass uint32 }

// An Encoder collects samples and writes them as a stream. Its zero value is
// ready, and it may be used again after Finish.
type Encoder struct {
	intervals []interval
	words     []uint32
}

// Encode adds samples, given as the biased positions of their levels.
func (e *Encoder) Encode(positions []int16, f *Forecasts, a *Alphabet) {
	t := sharedTables()
	for lane, position := range positions {
		expected, level := t.forecast(f, lane, a), a.Level(position)
		start := t.below(level, expected, a)
		e.intervals = append(e.intervals, interval{start, t.below(level+1, expected, a) - start})
	}
}

// Finish appends the stream to out. With no samples it appends nothing.
func (e *Encoder) Finish(out []byte) []byte {
	if len(e.intervals) == 0 {
		return out
	}
	state := [states]int64{minState, minState, minState, minState}
	for i := len(e.intervals) - 1; i >= 0; i-- {
		x, mass := state[i&(states-1)], int64(e.intervals[i].mass)
		if x>>(63-probabilityBits) >= mass {
			e.words = append(e.words, uint32(x))
			x >>= 32
		}
		// A float quotient, corrected, is much quicker than a 64-bit division.
		quotient := int64(float64(x) / float64(mass))
		rest := x - quotient*mass
		if rest < 0 {
			quotient, rest = quotient-1, rest+mass
		} else if rest >= mass {
			quotient, rest = quotient+1, rest-mass
		}
		state[i&(states-1)] = quotient<<probabilityBits + rest + int64(e.intervals[i].start)
	}
	for _, x := range state {
		out = binary.LittleEndian.AppendUint64(out, uint64(x))
	}
	for i := len(e.words) - 1; i >= 0; i-- {
		out = binary.LittleEndian.AppendUint32(out, e.words[i])
	}
	e.intervals, e.words = e.intervals[:0], e.words[:0]
	return out
}

// A Decoder reads what an Encoder wrote.
type Decoder struct {
	state  [states]uint64
	stream []byte
	next   int
	turn   int
}

// NewDecoder returns a decoder at the start of stream.
func NewDecoder(stream []byte) *Decoder {
	d := &Decoder{stream: stream, state: [states]uint64{minState, minState, minState, minState}}
	if len(stream) >= 8*states {
		for i := range d.state {
			d.state[i] = binary.LittleEndian.Uint64(stream[8*i:])
		}
		d.next = 8 * states
	}
	return d
}

// Decode fills positions with the biased positions of the next samples' levels.
func (d *Decoder) Decode(positions []int16, f *Forecasts, a *Alphabet) {
	t := sharedTables()
	for lane := range positions {
		expected, x := t.forecast(f, lane, a), d.state[d.turn]
		slot := uint32(x & (totalMass - 1))
		level, start, end := t.find(slot, expected, a)
		positions[lane] = a.Centers[level]
		x = uint64(end-start)*(x>>probabilityBits) + uint64(slot-start)
		if x < minState {
			x <<= 32
			if d.next+4 <= len(d.stream) {
				x |= uint64(binary.LittleEndian.Uint32(d.stream[d.next:]))
			}
			d.next += 4
		}
		d.state[d.turn] = x
		d.turn = (d.turn + 1) & (states - 1)
	}
}

// find returns the level whose interval [start, end) holds slot.
func (t *tables) find(slot uint32, f forecast, a *Alphabet) (level int, start, end uint32) {
	const fraction = probabilityBits - quantileBits
	q := t.curves[f.shape].quantiles[slot>>fraction:]
	z := int64(q[0]) + int64(q[1]-q[0])*int64(slot&(1<<fraction-1))>>fraction
	level = a.levelNear(f.mean + z*f.sigma>>12)
	// The guess is nearly always right, or else off by one.
	low, high := 0, len(a.Centers)-1
	for tries := 0; ; tries++ {
		start, end = t.below(level, f, a), t.below(level+1, f, a)
		switch {
		case slot < start:
			level--
			high = level
		case slot >= end:
			level++
			low = level
		default:
			return level, start, end
		}
		if tries > 1 {
			level = (low + high) / 2
		}
	}
}

// Overrun reports whether the samples so far needed more than the stream holds.
func (d *Decoder) Overrun() bool { return d.next > len(d.stream) }

// Close checks that the stream ended where the samples did.
func (d *Decoder) Close() error {
	if d.next != len(d.stream) || d.state != [states]uint64{minState, minState, minState, minState} {
		return fault.Invalid("filter tile: the sample stream does not end with the last sample")
	}
	return nil
}
