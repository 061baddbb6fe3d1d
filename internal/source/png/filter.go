package png

import (
	"slices"
)

// The row filters (PNG, 9.2).
const (
	filterNone = iota
	filterSub
	filterUp
	filterAverage
	filterPaeth
	filters
)

// A rowPair holds a packed row and the one above. Each starts with a pixel of
// zeros, which is what filters see left of the image.
type rowPair struct {
	step       int // bytes a pixel, rounded up
	row, above []byte
}

func newRowPair(size, step int) rowPair {
	return rowPair{step, make([]byte, step+size), make([]byte, step+size)}
}

// next moves down, and returns the row to fill.
func (p *rowPair) next() []byte {
	p.row, p.above = p.above, p.row
	return p.row[p.step:]
}

// neighbours returns the row and, for each of its bytes, those that predict it.
func (p *rowPair) neighbours() (row, left, above, corner []byte) {
	n := len(p.row) - p.step
	return p.row[p.step:][:n], p.row[:n], p.above[p.step:][:n], p.above[:n]
}

// paeth is written so that it compiles without branches.
func paeth(left, above, corner byte) byte {
	low, high := int32(min(left, above)), int32(max(left, above))
	threshold := 3*int32(corner) - low - high
	result := int32(corner)
	if high <= threshold {
		result = low
	}
	if threshold <= low {
		result = high
	}
	return byte(result)
}

// unfilter turns the row from differences into bytes.
func (p *rowPair) unfilter(filter byte) {
	row, left, above, corner := p.neighbours()
	switch filter {
	case filterSub:
		for i := range row {
			row[i] += left[i]
		}
	case filterUp:
		for i := range row {
			row[i] += above[i]
		}
	case filterAverage:
		for i := range row {
			row[i] += byte((int(left[i]) + int(above[i])) >> 1)
		}
	case filterPaeth:
		for i := range row {
			row[i] += paeth(left[i], above[i], corner[i])
		}
	}
}

// filter writes the row's differences to out.
func (p *rowPair) filter(out []byte, filter byte) {
	row, left, above, corner := p.neighbours()
	out = out[:len(row)]
	switch filter {
	case filterNone:
		copy(out, row)
	case filterSub:
		for i, v := range row {
			out[i] = v - left[i]
		}
	case filterUp:
		for i, v := range row {
			out[i] = v - above[i]
		}
	case filterAverage:
		for i, v := range row {
			out[i] = v - byte((int(left[i])+int(above[i]))>>1)
		}
	case filterPaeth:
		for i, v := range row {
			out[i] = v - paeth(left[i], above[i], corner[i])
		}
	}
}

// chooseFilter returns the filter with the smallest differences (PNG, 12.7),
// judged on every stride-th byte. With a stride of 1 that is libpng's choice.
func (p *rowPair) chooseFilter(stride int) byte {
	row, left, above, corner := p.neighbours()
	var sums [filters]int64
	for i := 0; i < len(row); i += stride {
		a, b := left[i], above[i]
		for f, guess := range [filters]byte{0, a, b, byte((int(a) + int(b)) >> 1), paeth(a, b, corner[i])} {
			difference := int64(int8(row[i] - guess))
			sums[f] += max(difference, -difference)
		}
	}
	return byte(slices.Index(sums[:], slices.Min(sums[:])))
}
