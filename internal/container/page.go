package container

import (
	"encoding/binary"
	"image"
	"math"
	"slices"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// Bounds that the format puts on a page.
const (
	MaxBandSamples = 1 << 26
	maxTiles       = 1 << 22
	maxPalette     = 1 << 16
)

// The bits of a page's flags.
const (
	flagSigned = 1 << iota
	flagTransparentColor
	flagPaletteAlpha
	flagWidePalette
	flagsEnd
)

// A Page is an image and its grid of tiles. A row of tiles is a band.
type Page struct {
	Number int
	raster.Info
	TileWidth, TileHeight int

	parsed []byte // the payload, if the page came from one
}

// Columns returns the number of tiles in a band.
func (p *Page) Columns() int { return ceilDiv(p.Width, p.TileWidth) }

// Bands returns the number of rows of tiles.
func (p *Page) Bands() int { return ceilDiv(p.Height, p.TileHeight) }

// Tiles returns the number of tiles.
func (p *Page) Tiles() int { return p.Columns() * p.Bands() }

// Pixels returns the area of the page's picture.
func (p *Page) Pixels() int64 {
	picture := p.Picture()
	return int64(picture.Width) * int64(picture.Height)
}

// Bounds returns the page's rectangle.
func (p *Page) Bounds() image.Rectangle { return image.Rect(0, 0, p.Width, p.Height) }

// TileBounds returns the place of a tile. Tiles count row by row.
func (p *Page) TileBounds(index int) image.Rectangle {
	x, y := index%p.Columns()*p.TileWidth, index/p.Columns()*p.TileHeight
	return image.Rect(x, y, x+min(p.TileWidth, p.Width-x), y+min(p.TileHeight, p.Height-y))
}

// ChunkKind returns the kind of chunk that describes the page.
func (p *Page) ChunkKind() format.Kind {
	if p.Kind != nil {
		return format.CellPage
	}
	return format.Page
}

// Append appends the page's chunk to dst.
func (p *Page) Append(dst []byte) []byte { return format.AppendChunk(dst, p.ChunkKind(), p.Payload()) }

// Check reports a page that no chunk can describe.
func (p *Page) Check() error {
	_, err := parseAnyPage(p.ChunkKind(), p.Payload())
	return err
}

// Payload returns the payload of the page's chunk.
func (p *Page) Payload() []byte {
	if p.parsed != nil {
		return p.parsed
	}
	if p.Kind != nil {
		return p.cellPayload()
	}
	alpha := slices.ContainsFunc(p.Palette, func(entry [4]uint16) bool { return entry[3] != math.MaxUint16 })
	wide := slices.ContainsFunc(p.Palette, func(entry [4]uint16) bool {
		return slices.ContainsFunc(entry[:], func(v uint16) bool { return v%0x101 != 0 })
	})
	flags := flagSigned*bit(p.Signed) | flagTransparentColor*bit(len(p.TransparentColor) > 0) |
		flagPaletteAlpha*bit(alpha) | flagWidePalette*bit(wide)
	b := appendNumbers(nil, p.Number, p.Width, p.Height, p.TileWidth, p.TileHeight,
		p.Channels, p.Depth, int(p.Color), int(p.Alpha), int(flags), p.MaxValue)
	for _, v := range p.TransparentColor {
		b = appendNumbers(b, int(v))
	}
	if p.Color != raster.Indexed {
		return b
	}
	b = appendNumbers(b, len(p.Palette))
	for _, entry := range p.Palette {
		for _, v := range entry[:3+bit(alpha)] {
			if wide {
				b = binary.BigEndian.AppendUint16(b, v)
			} else {
				b = append(b, byte(v))
			}
		}
	}
	return b
}

// ParsePage reads a page chunk's payload.
func ParsePage(payload []byte) (*Page, error) {
	f := fields{rest: payload}
	p := parseGrid(&f)
	p.Depth = f.number(1, raster.MaxDepth)
	p.parseColor(&f)
	flags := f.number(0, flagsEnd-1)
	p.Signed, p.MaxValue = flags&flagSigned != 0, f.number(0, 1<<p.Depth-1)
	f.require(p.withinBounds())
	if flags&flagTransparentColor != 0 {
		for range p.Color.Channels() {
			p.TransparentColor = append(p.TransparentColor, uint16(f.number(0, math.MaxUint16)))
		}
	}
	if p.Color == raster.Indexed {
		p.Palette = parsePalette(&f, flags&flagPaletteAlpha != 0, flags&flagWidePalette != 0)
	}
	return p, f.finish(format.Page)
}

// parseGrid reads the fields that both kinds of page chunk start with.
func parseGrid(f *fields) *Page {
	p := &Page{parsed: slices.Clone(f.rest)}
	p.Number = f.number(0, math.MaxInt32)
	p.Width, p.Height = f.number(1, math.MaxInt32), f.number(1, math.MaxInt32)
	p.TileWidth, p.TileHeight = f.number(1, min(p.Width, tile.MaxSide)), f.number(1, min(p.Height, tile.MaxSide))
	p.Channels = f.number(1, raster.MaxChannels)
	return p
}

func (p *Page) parseColor(f *fields) {
	p.Color = raster.Color(f.number(0, int(raster.InvertedGrey)))
	p.Alpha = raster.Alpha(f.number(0, int(raster.PremultipliedAlpha)))
	f.require(p.Channels >= p.Color.Channels()+int(bit(p.Alpha != raster.NoAlpha)))
}

func (p *Page) withinBounds() bool {
	return int64(p.TileWidth*p.TileHeight)*p.CellPixels() <= tile.MaxPixels && int64(p.Columns())*int64(p.Bands()) <= maxTiles &&
		int64(p.Width)*int64(p.TileHeight)*int64(p.CellSamples()) <= MaxBandSamples
}

func parsePalette(f *fields, alpha, wide bool) (palette [][4]uint16) {
	for count := f.number(0, maxPalette); count > 0 && !f.bad; count-- {
		entry := [4]uint16{3: math.MaxUint16}
		for c := range 3 + bit(alpha) {
			high := f.byte()
			low := high
			if wide {
				low = f.byte()
			}
			entry[c] = uint16(high)<<8 | uint16(low)
		}
		palette = append(palette, entry)
	}
	return palette
}
