package graphic

import (
	"math/bits"

	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/raster"
)

// A sampleMap lists sample values, so that a plane group can be coded as indices into
// it. That closes the gaps between sparse values and sorts a jumbled palette.
type sampleMap []uint16

// depth returns the bits of an index.
func (m sampleMap) depth() int { return bits.Len(uint(len(m)-1) | 1) }

// code codes a map, which may be nil.
func (m sampleMap) code(s *stream, depth int) sampleMap {
	if s.bits(flag(m != nil), 1) == 0 {
		return nil
	}
	if count := s.bits(len(m)-1, depth) + 1; !s.encoding() {
		m = make(sampleMap, count)
	}
	var steps arith.Number
	last := int32(0)
	for i, v := range m {
		last = (last + s.signed(&steps, int32(v)-last)) & (1<<depth - 1)
		m[i] = uint16(last)
	}
	return m
}

// toIndices returns a copy of t with indices in place of samples.
func (m sampleMap) toIndices(t raster.Block) raster.Block {
	index := make([]uint16, 1<<t.Depth)
	for i, v := range m {
		index[v] = uint16(i)
	}
	out := raster.NewBlock(t.Width, t.Height, t.Channels(), m.depth())
	translate(out, t, index)
	return out
}

// toSamples replaces the indices in t. One past the end of the map gives zero.
func (m sampleMap) toSamples(t raster.Block) {
	table := make([]uint16, 1<<m.depth())
	copy(table, m)
	translate(t, t, table)
}

func translate(dst, src raster.Block, table []uint16) {
	for c := range src.Planes {
		for y := range src.Height {
			out := dst.Row(c, y)
			for x, v := range src.Row(c, y)[:len(out)] {
				out[x] = table[v]
			}
		}
	}
}

// chooseSampleMap returns the map that is likely to pay for itself, or nil.
func chooseSampleMap(t raster.Block) sampleMap {
	limit := min(1<<t.Depth/2, t.Width*t.Height/16)
	if t.Channels() == 1 {
		limit = min(max(limit, maxSorted), t.Width*t.Height/16)
	}
	used := usedValues(t, limit)
	if used == nil {
		return nil
	}
	if t.Channels() == 1 && len(used) <= maxSorted {
		if sorted := sortByAdjacency(t, used); sorted != nil {
			return sorted
		}
	}
	if 2*len(used) > int(used[len(used)-1]-used[0]) {
		return nil
	}
	return used
}

// usedValues returns the values in t in rising order, or nil if there are more than limit.
func usedValues(t raster.Block, limit int) (used sampleMap) {
	seen, count := make([]bool, 1<<t.Depth), 0
	for c := range t.Planes {
		for y := range t.Height {
			for _, v := range t.Row(c, y) {
				if !seen[v] {
					seen[v] = true
					count++
				}
			}
			if count > limit {
				return nil
			}
		}
	}
	for v, ok := range seen {
		if ok {
			used = append(used, uint16(v))
		}
	}
	return used
}
