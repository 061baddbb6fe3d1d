package bmp

import (
	"encoding/binary"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// Offsets in a file. The core header has its own after atWidth.
const (
	atPixelOffset = 10
	atHeaderSize  = 14
	atWidth       = 18
	atHeight      = 22
	atBitCount    = 28
	atCompression = 30
	atResolution  = 38
	atColorsUsed  = 46
	atMasks       = 54
	atColorSpace  = 70
	atProfile     = 126
	longestHeader = atHeaderSize + v5Header
)

// Sizes of the versions of the header.
const (
	coreHeader  = 12
	leastOS2    = 16
	infoHeader  = 40
	alphaHeader = 56
	os2Header   = 64
	v4Header    = 108
	v5Header    = 124
)

// Kinds of compression.
const (
	plainRGB       = 0
	bitFields      = 3
	alphaBitFields = 6
)

const (
	maxPrefix = 1 << 26 // bytes before the pixels
	maxWidth  = 1 << 28
)

// A prefix is the bytes of a file before its pixels.
type prefix []byte

// uint32 reads zeros past the end.
func (p prefix) uint32(at int) uint32 {
	var b [4]byte
	copy(b[:], p[min(at, len(p)):])
	return binary.LittleEndian.Uint32(b[:])
}

func (p prefix) headerSize() int { return int(min(p.uint32(atHeaderSize), math.MaxInt16)) }

func (p prefix) knownVersion() bool {
	size := p.headerSize()
	return size == coreHeader || leastOS2 <= size && size <= os2Header || size == v4Header || size == v5Header
}

// field returns zero if this version of the header ends before the field.
func (p prefix) field(at int) uint32 {
	return p[:min(len(p), atHeaderSize+p.headerSize())].uint32(at)
}

// parse returns all of a file's layout but the unused bits of its pixels.
func (p prefix) parse() (*layout, error) {
	if len(p) < atHeaderSize+p.headerSize() {
		return nil, fault.Invalid("BMP pixels start inside the header")
	}
	width, height := int64(int32(p.field(atWidth))), int64(int32(p.field(atHeight)))
	l := &layout{bitCount: int(p.field(atBitCount) & 0xffff), topDown: height < 0, entrySize: 4}
	if p.headerSize() == coreHeader {
		width, height = int64(p.field(atWidth)&0xffff), int64(p.field(atWidth)>>16)
		l.bitCount, l.topDown, l.entrySize = int(p.field(atHeight)>>16), false, 3
	}
	height = max(height, -height)
	compression := p.field(atCompression)
	masked := (compression == bitFields || compression == alphaBitFields) && (l.bitCount == 16 || l.bitCount == 32)
	switch {
	case compression == 1 || compression == 2:
		return nil, fault.Unsupported("BMP uses run-length compression")
	case compression != plainRGB && !masked:
		return nil, fault.Unsupported("BMP uses compression type %d", compression)
	case !validBitCount(l.bitCount):
		return nil, fault.Unsupported("BMP has %d bits a pixel", l.bitCount)
	case width <= 0 || height == 0:
		return nil, fault.Invalid("BMP has no valid size")
	case width > maxWidth || height > math.MaxInt32:
		return nil, fault.Unsupported("BMP of %dx%d pixels is too large", width, height)
	}
	l.info = raster.Info{Width: int(width), Height: int(height)}
	if l.indexed() {
		return l, p.readPalette(l)
	}
	return l, l.setMasks(p.masks(l.bitCount, compression))
}

func validBitCount(n int) bool {
	return n == 1 || n == 2 || n == 4 || n == 8 || n == 16 || n == 24 || n == 32
}

func (p prefix) readPalette(l *layout) error {
	l.paletteAt = atHeaderSize + p.headerSize()
	count := min(1<<l.bitCount, (len(p)-l.paletteAt)/l.entrySize)
	if used := p.field(atColorsUsed); used != 0 && used < uint32(count) {
		count = int(used)
	}
	if count == 0 {
		return fault.Invalid("BMP has no palette")
	}
	l.info.Color, l.info.Channels, l.info.Depth = raster.Indexed, 1, l.bitCount
	for i := range count {
		bgr := p[l.paletteAt+i*l.entrySize:]
		l.info.Palette = append(l.info.Palette, [4]uint16{0x101 * uint16(bgr[2]), 0x101 * uint16(bgr[1]), 0x101 * uint16(bgr[0]), math.MaxUint16})
	}
	return nil
}

// masks returns the masks of red, green, blue and, if there is any, alpha.
func (p prefix) masks(bitCount int, compression uint32) []uint32 {
	switch {
	case compression == plainRGB && bitCount == 16:
		return []uint32{0x7c00, 0x3e0, 0x1f}
	case compression == plainRGB:
		return []uint32{0xff0000, 0xff00, 0xff}
	}
	masks := []uint32{p.uint32(atMasks), p.uint32(atMasks + 4), p.uint32(atMasks + 8)}
	if alpha := p.uint32(atMasks + 12); alpha != 0 && (compression == alphaBitFields || p.headerSize() >= alphaHeader) {
		masks = append(masks, alpha)
	}
	return masks
}
