package tiff

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/raster/wide"
)

func repeatCell(part, cell [][]uint16) {
	for c, row := range part {
		for done := copy(row, cell[c]); done < len(row); {
			done += copy(row[done:], row[:done])
		}
	}
}

// blankCell returns what the absent segments of a page are full of. As in GDAL,
// that is its value for no data, or else zero.
func (s *splitter) blankCell(pg *page) [][]uint16 {
	if !slices.ContainsFunc(pg.segments, span.absent) {
		return nil
	}
	noData := strings.TrimSpace(s.text(pg.dir.field(tagNoData), 64))
	value, _ := strconv.ParseFloat(noData, 64)
	cell := pg.info.NewBlock(1, 1).Planes
	for c, samples := range cell {
		switch kind := pg.info.Kind.(type) {
		case wide.Number:
			kind.SetBits(samples, 0, wideBits(kind, noData, value))
		case *cosine.Frame:
			// A block of level v has a DC of 8·(v − half the range), before it is quantised.
			step := max(int(kind.Components[c].Steps[0]), 1)
			for i := 0; i < len(samples) && (c == 0 || kind.Transform == cosine.NoTransform); i += cosine.BlockSize {
				samples[i] = uint16(-((4<<kind.Precision + step - 1) / step))
			}
		default:
			offset := 0
			if pg.info.Signed {
				offset = 1 << (pg.info.Depth - 1)
			}
			if samples[0] = uint16(offset); 0 <= value+float64(offset) && value+float64(offset) <= float64(pg.info.FullScale()) {
				samples[0] = uint16(int(value) + offset)
			}
		}
	}
	return cell
}

// wideBits returns the bits of a number, given as text and as the nearest float64.
func wideBits(kind wide.Number, text string, value float64) uint64 {
	switch {
	case kind == wide.Float16:
		for bits := range uint64(1 << 16) {
			if v := kind.Value(bits); v == value {
				return bits
			}
		}
		return 0x7e00 // NaN
	case kind == wide.Float32 && math.IsNaN(value):
		return 0x7fc00000
	case kind == wide.Float32 && !math.IsInf(value, 0):
		// GDAL prints the largest float32 with digits that round past it.
		return uint64(math.Float32bits(float32(max(min(value, math.MaxFloat32), -math.MaxFloat32))))
	case kind == wide.Float32:
		return uint64(math.Float32bits(float32(value)))
	case kind == wide.Float64 && math.IsNaN(value):
		return 0x7ff8 << 48
	case kind == wide.Float64:
		return math.Float64bits(value)
	case kind.IsSigned():
		v, _ := strconv.ParseInt(text, 10, 8*kind.Size())
		return uint64(v)
	}
	v, _ := strconv.ParseUint(text, 10, 8*kind.Size())
	return v
}
