package coefficient

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/network"
)

var errMalformed = fault.Invalid("malformed coefficients")

type decoder struct {
	predictor
	slots     lanes.Row
	states    [lanes.Count]uint64
	words     []byte
	side      entropy.Stream
	quantiles *lanes.Quantiles
	broken    bool
	tracer    *tracer
}

func (d *decoder) decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	defer func() { d.words, d.side, d.tracer = nil, entropy.Stream{}, nil }()
	size, err := d.open(payload)
	if err != nil {
		return err
	}
	if trace != nil {
		d.tracer = &tracer{Trace: trace, predictor: &d.predictor, cells: dst.Width}
	}
	if err := d.walk(ctx, dst, size, d); err != nil {
		return err
	}
	for _, x := range d.states {
		if x != 1<<stateBits || len(d.words) > 0 {
			return errMalformed
		}
	}
	if trace != nil {
		d.tracer.finish(len(payload))
	}
	return nil
}

// open reads what comes before the words, and returns the size of the networks.
func (d *decoder) open(payload []byte) (size int, err error) {
	d.words, d.broken, d.quantiles = payload, false, network.Quantiles()
	number := func(limit uint64) uint64 {
		v, n := binary.Uvarint(d.words)
		if n <= 0 || v >= limit || n > 1 && d.words[n-1] == 0 {
			err = errMalformed
			return 0
		}
		d.words = d.words[n:]
		return v
	}
	size = int(number(uint64(len(network.Sizes))))
	length := int(number(uint64(len(payload))))
	if length > len(d.words) {
		return 0, errMalformed
	}
	d.side, d.words = entropy.NewReader(d.words[:length]), d.words[length:]
	for i := range d.states {
		d.states[i] = 1<<stateBits + number(1<<(stateBits+wordBits)-1<<stateBits)
		d.slots[i] = int32(d.states[i] % slots)
	}
	return size, err
}

func (d *decoder) openWave() int {
	d.Clear()
	switch {
	case d.Active == 0:
		return 0
	case d.tracer != nil:
		return d.tracer.extent(d.side)
	}
	return d.extents.code(d.side, 0)
}

func (d *decoder) closeWave() error {
	if d.broken {
		return errMalformed
	}
	if d.tracer != nil {
		d.tracer.closeWave()
	}
	d.Store()
	return nil
}

func (d *decoder) code(k int) *lanes.Interval {
	in := &d.interval
	lanes.Guess(&d.Values[k], &d.Distribution, d.quantiles, &d.slots, d.Present())
	d.locate(in, k)
	for i := range lanes.Count {
		if uint32(d.slots[i]-in.Start[i]) >= uint32(in.End[i]-in.Start[i]) {
			d.search(&d.Values[k][i], i)
		}
		x := uint64(uint32(in.End[i]-in.Start[i]))*(d.states[i]>>lanes.SlotBits) + uint64(uint32(d.slots[i]-in.Start[i]))
		if x < 1<<stateBits {
			x = x<<wordBits | d.word()
		}
		d.states[i], d.slots[i] = x, int32(x%slots)
	}
	if d.tracer != nil {
		d.tracer.step(k)
	}
	return in
}

func (d *decoder) word() uint64 {
	if len(d.words) < 4 {
		d.broken = true
		return 1 << stateBits
	}
	word := binary.BigEndian.Uint32(d.words)
	d.words = d.words[4:]
	return uint64(word)
}

// search mends a wrong guess of lane i's value, and its interval.
func (d *decoder) search(value *int32, i int) {
	slot, start, end := d.slots[i], &d.interval.Start[i], &d.interval.End[i]
	if slot >= lanes.Escape {
		*value, *start, *end = int32(int16(d.side.Bits(0, escapedBits))), lanes.Escape, slots
		return
	}
	// The range from low up to high moves in doubling strides until it has the slot.
	low, high := *value, *value+1
	for stride := int32(1); slot < *start || slot >= *end; stride *= 2 {
		switch {
		case slot < *start && low > math.MinInt16:
			low, high = max(low-stride, math.MinInt16), low
			*start, *end = d.Below(d.tails, low, i), *start
		case slot >= *end && high <= math.MaxInt16:
			low, high = high, min(high+stride, math.MaxInt16+1)
			*start, *end = *end, d.Below(d.tails, high, i)
		default:
			d.broken, *start, *end = true, 0, slots
			return
		}
	}
	for high-low > 1 {
		middle := (low + high) >> 1
		if below := d.Below(d.tails, middle, i); slot < below {
			high, *end = middle, below
		} else {
			low, *start = middle, below
		}
	}
	*value = low
}
