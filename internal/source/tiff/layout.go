package tiff

import (
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
)

// Limits of the format. Split and Join both apply those that a recipe can break.
const (
	maxDirectories   = 1 << 20
	maxStructure     = 1 << 26 // bytes in a directory or a field that is read
	maxSegments      = 1 << 22 // in all pages together
	maxOverhang      = 1 << 16 // of a tile's side beyond the page's
	maxRowSamples    = 1 << 27 // in a row of a segment
	maxProfiles      = 1 << 25 // bytes in all distinct ICC profiles together
	maxExtra         = 1 << 28 // bytes of padding corrections or surplus in a segment
	maxSlicedSamples = 1 << 26 // in a page that is coded in slices
)

// storage says how a page's samples are laid out in segments: strips or tiles.
// On a page of coefficients it counts cells, not pixels.
type storage struct {
	method    method
	predictor predictor
	reversed  bool // the bits of each stored byte
	planar    bool
	tileWidth int // zero for strips
	rows      int // in a strip or tile
	// Lossless JPEG may code this many slices of sliceWidth columns, each from top
	// to bottom, before the other columns.
	slices, sliceWidth int
}

// A layout places a page's samples in its segments, which run across, then
// down, then through the planes.
type layout struct {
	storage
	info  raster.Info
	order raster.ByteOrder
}

// A segment is the part of a page that one strip or tile holds.
type segment struct {
	x, y, width, height int // inside the page
	channel             int // the first
	rows                int // as stored, with padding
}

// usable reports whether the layout's sizes are within the limits, and its method
// suits the page.
func (l *layout) usable() bool {
	return l.rows > 0 && l.rows-maxOverhang <= l.info.Height && l.tileWidth-maxOverhang <= l.info.Width &&
		l.columns() <= maxRowSamples/l.cellSamples() &&
		int64(l.across())*int64(l.down()) <= int64(maxSegments/l.planes()) &&
		(l.predictor.kind == unpredicted || l.depth()%8 == 0) && l.method.compression().suits(l)
}

func (l *layout) columns() int {
	if l.tileWidth > 0 {
		return l.tileWidth
	}
	return l.info.Width
}

func (l *layout) planes() int {
	if l.planar {
		return l.info.Channels
	}
	return 1
}

// depth returns the bits in one of the file's numbers.
func (l *layout) depth() int {
	if number, ok := l.info.Kind.(wide.Number); ok {
		return 8 * number.Size()
	}
	return l.info.Depth
}

// cellSamples returns the page's samples in one cell of a segment.
func (l *layout) cellSamples() int {
	if l.info.Kind == nil {
		return l.channels()
	}
	return l.info.CellSamples() / l.planes()
}

func (l *layout) channels() int  { return l.info.Channels / l.planes() }
func (l *layout) across() int    { return (l.info.Width-1)/l.columns() + 1 }
func (l *layout) down() int      { return (l.info.Height-1)/l.rows + 1 }
func (l *layout) count() int     { return l.across() * l.down() * l.planes() }
func (l *layout) pixelBits() int { return l.cellSamples() * l.info.Depth }
func (l *layout) rowSize() int   { return raster.PackedSize(l.columns(), l.pixelBits()) }

// chooseStrips sets the height of strips that are written anew.
func (l *layout) chooseStrips() {
	const stripSize = 1 << 16
	l.rows = min(max(stripSize/l.rowSize(), 1), l.info.Height)
}

func (l *layout) segment(index int) segment {
	across, down := l.across(), l.down()
	s := segment{x: index % across * l.columns(), y: index / across % down * l.rows, channel: index / across / down, rows: l.rows}
	s.width, s.height = min(l.columns(), l.info.Width-s.x), min(l.rows, l.info.Height-s.y)
	if l.tileWidth == 0 {
		s.rows = s.height
	}
	return s
}

// plainSize returns the bytes in a segment before compression.
func (l *layout) plainSize(index int) int64 {
	return int64(l.segment(index).rows) * int64(l.rowSize())
}

// sampleBits returns how much of row y of a segment is not padding.
func (l *layout) sampleBits(s segment, y int) int64 {
	if y >= s.height {
		return 0
	}
	return int64(s.width) * int64(l.pixelBits())
}

func (l *layout) padded(s segment) bool { return l.sampleBits(s, s.rows-1) < 8*int64(l.rowSize()) }

// crop narrows a row of the page to a segment, reusing dst.
func (l *layout) crop(dst, rows [][]uint16, s segment) [][]uint16 {
	dst = dst[:0]
	for c, row := range rows[s.channel:][:l.channels()] {
		span := l.info.Span(s.channel + c)
		dst = append(dst, row[s.x*span:][:s.width*span])
	}
	return dst
}

// pack puts a segment's part of a row at the start of a row of plain bytes.
func (l *layout) pack(row []byte, part [][]uint16) {
	switch kind := l.info.Kind.(type) {
	case nil:
		raster.Pack(row, part, l.info.Depth, l.order)
		l.flipSigns(row, len(part)*len(part[0]))
	case wide.Number:
		kind.Pack(row, part, l.order)
	default:
		packCells(row, part)
	}
}

// unpack is the inverse of pack. It may change the row.
func (l *layout) unpack(part [][]uint16, row []byte) {
	switch kind := l.info.Kind.(type) {
	case nil:
		l.flipSigns(row, len(part)*len(part[0]))
		raster.Unpack(part, row, l.info.Depth, l.order)
	case wide.Number:
		kind.Unpack(part, row, l.order)
	default:
		unpackCells(part, row)
	}
}

// packCells gives coefficients plain bytes, so that they take the same way as
// other samples. No file holds these.
func packCells(row []byte, part [][]uint16) {
	for _, samples := range part {
		for i, v := range samples {
			binary.LittleEndian.PutUint16(row[2*i:2*i+2], v)
		}
		row = row[2*len(samples):]
	}
}

func unpackCells(part [][]uint16, row []byte) {
	for _, samples := range part {
		for i := range samples {
			samples[i] = binary.LittleEndian.Uint16(row[2*i : 2*i+2])
		}
		row = row[2*len(samples):]
	}
}

// flipSigns turns two's complement samples into offset ones, or back.
func (l *layout) flipSigns(row []byte, count int) {
	if !l.info.Signed {
		return
	}
	bit, depth := int64(0), int64(l.info.Depth)
	if depth == 16 && l.order == raster.LittleEndian {
		bit = 8
	}
	for end := int64(count) * depth; bit < end; bit += depth {
		row[bit/8] ^= 0x80 >> (bit % 8)
	}
}
