package parts

import (
	"io"
	"math/bits"
	"slices"
)

// probeLines is how many lines show what a file does with its spare bits.
const probeLines = 32

// fitted looks at the spare bits of samples that have a word each. High ones may
// repeat the sign, hold something unrelated such as an overlay, or belong to samples
// that are deeper than their header says. It returns the shape under which
// neighbouring words differ least.
func (s *shape) fitted(data *io.SectionReader, pages int64) (*shape, error) {
	if !s.wordIsSample() || s.Used == 8*s.WordSize {
		return s, nil
	}
	whole, extended := *s, *s
	whole.Shift, whole.Used, whole.bits, whole.page.Depth = 0, 8*s.WordSize, 8*s.WordSize, 8*s.WordSize
	extended.Extend = s.page.Signed
	candidates, costs := []*shape{s, &extended, &whole}, make([]int64, 3)
	lines, line := s.lines(pages), make([]byte, s.size)
	var seen, varying uint32
	for step, i := (lines-1)/probeLines+1, (lines-1)/probeLines/2; i < lines; i += step {
		if _, err := data.ReadAt(line, i*int64(s.size)); err != nil && err != io.EOF {
			return nil, err
		}
		for k, candidate := range candidates {
			costs[k] += candidate.roughness(line)
		}
		for k := 0; s.Shift > 0 && k < s.words; k++ {
			seen, varying = seen|s.word(line, k), varying|(s.word(line, k)^s.word(line, 0))
		}
	}
	if s.Shift == 0 {
		return candidates[slices.Index(costs, slices.Min(costs))], nil
	}
	// Some writers leave samples in the low bits, whatever their header says.
	if seen>>s.Used == 0 && varying&(1<<s.Shift-1) != 0 {
		return &whole, nil
	}
	return s, nil
}

// roughness estimates the bits that a line of samples with no shift costs: those of
// each step between samples, and all the spare bits of a word wherever they change.
func (s *shape) roughness(line []byte) (cost int64) {
	split := func(i int) (sample int32, spare uint32) {
		word := s.word(line, i)
		field := word & (1<<s.Used - 1)
		spare = (word ^ -(field>>(s.Used-1))&s.extension()) & (1<<(8*s.WordSize) - 1) >> s.Used
		if s.Flip {
			field ^= 1 << (s.Used - 1)
		}
		return int32(field), spare
	}
	for i := s.across; i < s.words; i++ {
		a, spareA := split(i - s.across)
		b, spareB := split(i)
		if cost += int64(bits.Len32(uint32(max(a-b, b-a)))); spareA != spareB {
			cost += int64(8*s.WordSize - s.Used)
		}
	}
	return cost
}
