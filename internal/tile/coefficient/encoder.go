package coefficient

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
)

// Each lane has a rANS state from 2^stateBits up to 2^(stateBits + wordBits).
const (
	stateBits, wordBits = 24, 32
	slots               = 1 << lanes.SlotBits
	escapedBits         = 16
)

// A page of intervals spares a growing slice its copies.
const pageIntervals = 2048

// An encoder keeps every interval of a tile, since rANS writes them last to first.
type encoder struct {
	predictor
	side      entropy.Stream // extents and escaped values
	pages     []*[pageIntervals]lanes.Interval
	intervals int
	words     []uint32
}

func (e *encoder) encode(ctx context.Context, src raster.Block, size int) ([]byte, error) {
	e.side, e.intervals, e.words = entropy.NewWriter(), 0, e.words[:0]
	if err := e.walk(ctx, src, size, e); err != nil {
		return nil, err
	}
	states, side := e.push(), e.side.Encoder.Finish()
	payload := make([]byte, 0, 1+(1+lanes.Count)*binary.MaxVarintLen64+len(side)+4*len(e.words))
	payload = append(binary.AppendUvarint(append(payload, byte(size)), uint64(len(side))), side...)
	for _, x := range states {
		payload = binary.AppendUvarint(payload, x-1<<stateBits)
	}
	for _, word := range slices.Backward(e.words) {
		payload = binary.BigEndian.AppendUint32(payload, word)
	}
	return payload, nil
}

func (e *encoder) openWave() int {
	needed := e.Load()
	if e.Active == 0 {
		return 0
	}
	return e.extents.code(e.side, wavefront.ChooseExtent(needed, e.extents.last))
}

func (e *encoder) closeWave() error { return nil }

func (e *encoder) code(k int) *lanes.Interval {
	if e.intervals == len(e.pages)*pageIntervals {
		e.pages = append(e.pages, new([pageIntervals]lanes.Interval))
	}
	in := &e.pages[e.intervals/pageIntervals][e.intervals%pageIntervals]
	e.intervals++
	e.locate(in, k)
	for i := range lanes.Count {
		if in.Start[i] == in.End[i] {
			in.Start[i], in.End[i] = lanes.Escape, slots
			e.side.Bits(int(uint16(e.Values[k][i])), escapedBits)
		}
	}
	return in
}

// push turns the intervals into words, in reverse, and returns the final states.
func (e *encoder) push() (states [lanes.Count]uint64) {
	for i := range states {
		states[i] = 1 << stateBits
	}
	for n := e.intervals - 1; n >= 0; n-- {
		in := &e.pages[n/pageIntervals][n%pageIntervals]
		for i := lanes.Count - 1; i >= 0; i-- {
			x, width := states[i], uint64(in.End[i]-in.Start[i])
			if x>>(stateBits+wordBits-lanes.SlotBits) >= width {
				e.words, x = append(e.words, uint32(x)), x>>wordBits
			}
			states[i] = x/width<<lanes.SlotBits + x%width + uint64(in.Start[i])
		}
	}
	return states
}
