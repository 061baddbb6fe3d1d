package tiff

import (
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

// A predictor replaces each number of a row by its difference from an earlier one.
type predictor struct {
	kind predictorKind
	// The earlier number is 1<<shift pixels to the left. Only DNG goes beyond one.
	shift int
}

// The values are stored.
type predictorKind int

const (
	unpredicted predictorKind = iota
	byNumber                  // TIFF 6.0, section 14
	// byByte is Adobe's TIFF Technical Note 3: it first sorts the row's bytes into
	// planes, the most significant first, and then takes each byte as a number.
	byByte
)

const maxPredictorShift = 2

// predictors has the values of tagPredictor. The large ones are from DNG 1.5.
var predictors = map[int64]predictor{
	0: {}, noPredictor: {}, differencing: {byNumber, 0}, floatDifferencing: {byByte, 0},
	34892: {byNumber, 1}, 34893: {byNumber, 2}, 34894: {byByte, 1}, 34895: {byByte, 2},
}

// difference applies the predictor to a row. It may overwrite or grow scratch.
func (l *layout) difference(row []byte, scratch *[]byte) {
	if l.predictor.kind == unpredicted {
		return
	}
	size, step := l.depth()/8, l.channels()<<l.predictor.shift
	if l.predictor.kind == byByte {
		l.transpose(row, scratch, true)
		size = 1
	}
	if size == 1 {
		for i := len(row) - 1; i >= step; i-- {
			row[i] -= row[i-step]
		}
		return
	}
	for i := len(row) - size; i >= step*size; i -= size {
		l.setNumber(row[i:i+size], l.number(row[i:i+size])-l.number(row[i-step*size:][:size]))
	}
}

// accumulate is the inverse of difference.
func (l *layout) accumulate(row []byte, scratch *[]byte) {
	if l.predictor.kind == unpredicted {
		return
	}
	size, step := l.depth()/8, l.channels()<<l.predictor.shift
	if size > 1 && l.predictor.kind == byNumber {
		for i := step * size; i < len(row); i += size {
			l.setNumber(row[i:i+size], l.number(row[i:i+size])+l.number(row[i-step*size:][:size]))
		}
		return
	}
	for i := step; i < len(row); i++ {
		row[i] += row[i-step]
	}
	if l.predictor.kind == byByte {
		l.transpose(row, scratch, false)
	}
}

// transpose sorts a row's bytes into planes, or back into numbers.
func (l *layout) transpose(row []byte, scratch *[]byte, toPlanes bool) {
	*scratch = append((*scratch)[:0], row...)
	from, size := *scratch, l.depth()/8
	for plane, count := 0, len(row)/size; plane < size; plane++ {
		place := plane
		if l.order == raster.LittleEndian {
			place = size - 1 - plane
		}
		for i := range count {
			if toPlanes {
				row[plane*count+i] = from[i*size+place]
			} else {
				row[i*size+place] = from[plane*count+i]
			}
		}
	}
}

func (l *layout) number(b []byte) (v uint64) {
	if l.order == raster.LittleEndian {
		for i, part := range b {
			v |= uint64(part) << (8 * i & 63)
		}
		return v
	}
	for _, part := range b {
		v = v<<8 | uint64(part)
	}
	return v
}

func (l *layout) setNumber(b []byte, v uint64) {
	if l.order == raster.LittleEndian {
		for i := range b {
			b[i], v = byte(v), v>>8
		}
		return
	}
	for i := range slices.Backward(b) {
		b[i], v = byte(v), v>>8
	}
}
