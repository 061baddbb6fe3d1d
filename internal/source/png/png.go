// Package png splits and rebuilds PNG and APNG files, as spec/source-png.md
// defines, and exports pages as new ones.
package png

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// Descriptor describes the format.
var Descriptor = source.Descriptor{
	ID: source.PNG, Name: "png", Title: "PNG", Extensions: []string{"png", "apng"},
	Format: Format{}, Rereads: true, Targets: []source.Target{{Name: "png", Export: Export}},
	ShowsFirstPage: source.Always,
}

// Format is the source.Format of PNG and APNG.
type Format struct{}

const signature = "\x89PNG\r\n\x1a\n"

// Sniff implements source.Format. It also claims the signatures that text
// transfers make of PNG's, so that Split can name the damage.
func (Format) Sniff(head []byte) bool {
	return bytes.HasPrefix(head, []byte(signature[:4])) || len(head) >= 16 && string(head[12:16]) == "IHDR"
}

// A recipe starts with one of these modes.
const (
	exactPlain = iota
	exactInterlaced
	pixelsOnly
)

// Records follow, each starting with one of these.
const (
	recordEnd = iota
	recordChunk
	recordImage
	recordPalette
	recordTransparency
	recordFrameControl
)

// What Join must hold in memory is bounded.
const (
	maxSurplus = 1 << 24 // plain bytes after an image's last row
	maxGaps    = 1 << 20 // bytes of other chunks among those of one image
	maxRuns    = 1 << 20 // changes of chunk size in one image
	maxRowSize = 1 << 28
)

const (
	bufferSize = 1 << 16
	maxPalette = 256
	// frameFields is the part of an fcTL chunk after its number and size.
	frameFields = 14
)

var be = binary.BigEndian

// colorTypes gives the meaning of IHDR's colour types, and their least and
// greatest depths.
var colorTypes = map[byte]struct {
	color             raster.Color
	alpha             raster.Alpha
	channels          int
	shallowest, depth int
}{
	0: {raster.Grey, raster.NoAlpha, 1, 1, 16},
	2: {raster.RGB, raster.NoAlpha, 3, 8, 16},
	3: {raster.Indexed, raster.NoAlpha, 1, 1, 8},
	4: {raster.Grey, raster.StraightAlpha, 2, 8, 16},
	6: {raster.RGB, raster.StraightAlpha, 4, 8, 16},
}

// colorTypeOf returns the colour type that holds a page as it is, if one does.
func colorTypeOf(info raster.Info) (byte, bool) {
	for code, t := range colorTypes {
		if t.color == info.Color && t.alpha == info.Alpha && t.channels == info.Channels {
			return code, info.Depth >= t.shallowest && info.Depth <= t.depth && info.Depth&(info.Depth-1) == 0
		}
	}
	return 0, false
}

func checkSize(width, height int64, info raster.Info) error {
	if width < 1 || height < 1 || width > math.MaxInt32 || height > math.MaxInt32 {
		return fault.Invalid("PNG image has a size of %dx%d", width, height)
	}
	if width*int64(info.Channels*info.Depth)/8 > maxRowSize {
		return fault.Unsupported("PNG rows are longer than %d bytes", maxRowSize)
	}
	return nil
}

// setSize reads a width and a height.
func setSize(info *raster.Info, fields []byte) error {
	width, height := be.Uint32(fields), be.Uint32(fields[4:])
	info.Width, info.Height = int(width), int(height)
	return checkSize(int64(width), int64(height), *info)
}

func appendSize(b []byte, info raster.Info) []byte {
	return be.AppendUint32(be.AppendUint32(b, uint32(info.Width)), uint32(info.Height))
}

func parseHeader(body []byte) (info raster.Info, interlaced bool, err error) {
	t, known := colorTypes[body[9]]
	info = raster.Info{Channels: t.channels, Depth: int(body[8]), Color: t.color, Alpha: t.alpha}
	switch _, fits := colorTypeOf(info); {
	case !known:
		err = fault.Invalid("PNG has the unknown colour type %d", body[9])
	case !fits:
		err = fault.Invalid("PNG colour type %d cannot have a depth of %d", body[9], info.Depth)
	case body[10] != 0 || body[11] != 0 || body[12] > 1:
		err = fault.Unsupported("PNG has an unknown compression, filter or interlace method")
	default:
		err = setSize(&info, body)
	}
	return info, body[12] == 1, err
}

func parsePalette(body []byte) [][4]uint16 {
	palette := make([][4]uint16, len(body)/3)
	for i := range palette {
		rgb := body[3*i:]
		palette[i] = [4]uint16{0x101 * uint16(rgb[0]), 0x101 * uint16(rgb[1]), 0x101 * uint16(rgb[2]), math.MaxUint16}
	}
	return palette
}

func paletteBody(info raster.Info) (body []byte) {
	for _, entry := range info.Palette {
		body = append(body, byte(entry[0]>>8), byte(entry[1]>>8), byte(entry[2]>>8))
	}
	return body
}

// setTransparency applies a tRNS chunk, and reports whether it was well-formed.
func setTransparency(info *raster.Info, body []byte) bool {
	if info.Color == raster.Indexed && len(body) <= len(info.Palette) {
		for i, alpha := range body {
			info.Palette[i][3] = 0x101 * uint16(alpha)
		}
		return true
	}
	info.TransparentColor = maskedKey(*info, body)
	return info.TransparentColor != nil
}

// transparencyBody returns the longest tRNS chunk that a page can have.
func transparencyBody(info raster.Info) (body []byte) {
	for _, entry := range info.Palette {
		body = append(body, byte(entry[3]>>8))
	}
	for _, v := range info.TransparentColor {
		body = be.AppendUint16(body, v)
	}
	return body
}
