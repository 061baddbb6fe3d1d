package tiff

import (
	"github.com/mdlz/mdlz/internal/raster"
)

// Limits of the format. Split and Join both apply those that a recipe can break.
const (
	maxDirectories = 1 << 20
	maxStructure   = 1 << 26 // bytes in a directory or a field that is read
	maxSegments    = 1 << 22 // in all pages together
	maxOverhang    = 1 << 16 // of a tile's side beyond the page's
	maxRowSamples  = 1 << 27 // in a row of a segment
	maxProfiles    = 1 << 25 // bytes in all distinct ICC profiles together
	maxExtra       = 1 << 28 // bytes of padding corrections or surplus in a segment
)

// A method is a kind of compression. The values are stored.
type method int

const (
	uncompressed method = iota
	packBits
	standardLZW
	oldLZW
	deflated
)

// storage says how a page's samples are laid out in segments: strips or tiles.
type storage struct {
	method    method
	predictor bool
	reversed  bool // the bits of each stored byte
	planar    bool
	tileWidth int // zero for strips
	rows      int // in a strip or tile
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

// usable reports whether the layout's sizes are within the limits.
func (l *layout) usable() bool {
	return l.rows > 0 && l.rows-maxOverhang <= l.info.Height && l.tileWidth-maxOverhang <= l.info.Width &&
		l.columns() <= maxRowSamples/l.channels() &&
		int64(l.across())*int64(l.down()) <= int64(maxSegments/l.planes()) &&
		(!l.predictor || l.info.Depth%8 == 0)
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

func (l *layout) channels() int  { return l.info.Channels / l.planes() }
func (l *layout) across() int    { return (l.info.Width-1)/l.columns() + 1 }
func (l *layout) down() int      { return (l.info.Height-1)/l.rows + 1 }
func (l *layout) count() int     { return l.across() * l.down() * l.planes() }
func (l *layout) pixelBits() int { return l.channels() * l.info.Depth }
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
	for _, row := range rows[s.channel:][:l.channels()] {
		dst = append(dst, row[s.x:][:s.width])
	}
	return dst
}

// flipSigns turns two's complement samples into offset ones, or back.
func (l *layout) flipSigns(row []byte, s segment) {
	if !l.info.Signed {
		return
	}
	bit := int64(0)
	if l.info.Depth == 16 && l.order == raster.LittleEndian {
		bit = 8
	}
	for end := l.sampleBits(s, 0); bit < end; bit += int64(l.info.Depth) {
		row[bit/8] ^= 0x80 >> (bit % 8)
	}
}

// difference applies the predictor, if there is one, to a row.
func (l *layout) difference(row []byte) {
	switch step := l.pixelBits() / 8; {
	case !l.predictor:
	case l.info.Depth == 8:
		for i := len(row) - 1; i >= step; i-- {
			row[i] -= row[i-step]
		}
	default:
		for i := len(row) - 2; i >= step; i -= 2 {
			l.addWord(row[i:], -l.word(row[i-step:]))
		}
	}
}

// accumulate is the inverse of difference.
func (l *layout) accumulate(row []byte) {
	switch step := l.pixelBits() / 8; {
	case !l.predictor:
	case l.info.Depth == 8:
		for i := step; i < len(row); i++ {
			row[i] += row[i-step]
		}
	default:
		for i := step; i < len(row); i += 2 {
			l.addWord(row[i:], l.word(row[i-step:]))
		}
	}
}

func (l *layout) word(b []byte) uint16 {
	if l.order == raster.LittleEndian {
		return uint16(b[1])<<8 | uint16(b[0])
	}
	return uint16(b[0])<<8 | uint16(b[1])
}

func (l *layout) addWord(b []byte, v uint16) {
	v += l.word(b)
	if b[0], b[1] = byte(v>>8), byte(v); l.order == raster.LittleEndian {
		b[0], b[1] = b[1], b[0]
	}
}
