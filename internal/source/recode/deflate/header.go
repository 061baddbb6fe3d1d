package deflate

import (
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

// The symbols that spell out code lengths, beyond the lengths 0 to 15.
const (
	repeatPrevious = 16
	fewZeros       = 17
	manyZeros      = 18
	runSymbols     = 19

	minRun       = 3
	maxRepeat    = 6
	maxZeros     = 138
	maxRunLength = 7 // of a run symbol's codeword
)

var runOrder = [runSymbols]uint8{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

// A run is one symbol of a header, and the number of code lengths it gives.
type run struct{ symbol, count uint8 }

// extraBits returns how many bits follow the run's symbol, and the count that
// they are added to.
func (r run) extraBits() (n uint, base uint8) {
	switch r.symbol {
	case repeatPrevious:
		return 2, 3
	case fewZeros:
		return 3, 3
	case manyZeros:
		return 7, 11
	}
	return 0, 1
}

func zeroRun(count int) run {
	if count <= 10 {
		return run{fewZeros, uint8(count)}
	}
	return run{manyZeros, uint8(count)}
}

// A header is everything written before a dynamic block's tokens.
type header struct {
	literals, distances int // how many of each code's lengths are given
	lengths             [maxLiteralCodes + maxDistanceCodes]uint8
	runs                []run
	runCodes            int // how many of runLengths are given
	runLengths          [runSymbols]uint8
}

func (h *header) literalLengths() []uint8  { return h.lengths[:h.literals] }
func (h *header) distanceLengths() []uint8 { return h.lengths[h.literals:][:h.distances] }
func (h *header) allLengths() []uint8      { return h.lengths[:h.literals+h.distances] }

func (h *header) equal(other *header) bool {
	return h.literals == other.literals && h.runCodes == other.runCodes &&
		h.runLengths == other.runLengths && slices.Equal(h.runs, other.runs)
}

// read parses a header, using table as scratch space.
func (h *header) read(r *bitReader, table *decodeTable) error {
	*h = header{literals: 257 + r.read(5), distances: 1 + r.read(5), runCodes: 4 + r.read(4), runs: h.runs[:0]}
	for _, symbol := range runOrder[:h.runCodes] {
		h.runLengths[symbol] = uint8(r.read(3))
	}
	if err := table.build(h.runLengths[:]); err != nil {
		return err
	}
	lengths := h.allLengths()
	for i := 0; i < len(lengths); {
		r.fill()
		symbol := r.symbol(table)
		next := run{symbol: uint8(symbol)}
		extra, base := next.extraBits()
		next.count = base + uint8(r.take(extra))
		if symbol == noSymbol || i+int(next.count) > len(lengths) || symbol == repeatPrevious && i == 0 {
			return fault.Invalid("deflate block has bad code lengths")
		}
		for range next.count {
			if symbol < repeatPrevious {
				lengths[i] = next.symbol
			} else if symbol == repeatPrevious {
				lengths[i] = lengths[i-1]
			}
			i++
		}
		h.runs = append(h.runs, next)
	}
	return nil
}

func (h *header) write(w *bitWriter) {
	w.write(uint32(h.literals-257), 5)
	w.write(uint32(h.distances-1), 5)
	w.write(uint32(h.runCodes-4), 4)
	for _, symbol := range runOrder[:h.runCodes] {
		w.write(uint32(h.runLengths[symbol]), 3)
	}
	var book codebook
	book.assign(h.runLengths[:])
	for _, next := range h.runs {
		w.writeSymbol(&book, int(next.symbol))
		extra, base := next.extraBits()
		w.write(uint32(next.count-base), extra)
	}
}
