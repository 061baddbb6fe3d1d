package reference

import "fmt"

// The kinds of page. The last two are those of cell pages.
const (
	pixelKind = iota
	coefficientKind
	wideKind
)

// The values of a page's colour.
const (
	greyColour = iota
	rgbColour
	indexedColour
	cmykColour
)

// A page is what a page chunk or a cell page chunk says, and later its samples.
type page struct {
	payload                              []byte
	width, height, tileWidth, tileHeight int64
	channels, depth, columns, bands      int64

	colour, alpha, maxValue int64
	signed                  bool
	transparent             []int64
	palette                 [][4]int64

	kind       int64
	spans      []int64
	components []component // of a page of coefficients
	wideType   int64       // of a page of wide numbers

	samples Page
}

func readPage(f *fields, hasCells bool) (number int64, p *page) {
	p = &page{payload: f.rest}
	number = f.ranged(0, maxNumber, "a page's number")
	p.width = f.ranged(1, maxNumber, "width")
	p.height = f.ranged(1, maxNumber, "height")
	p.tileWidth = f.ranged(1, min(p.width, 4096), "tileWidth")
	p.tileHeight = f.ranged(1, min(p.height, 4096), "tileHeight")
	p.channels = f.ranged(1, 16, "channels")
	area := int64(1)
	if hasCells {
		area = p.readCells(f)
	} else {
		p.readPixels(f)
	}
	f.end()

	p.columns, p.bands = ceilDiv(p.width, p.tileWidth), ceilDiv(p.height, p.tileHeight)
	must(p.channels >= p.colourChannels()+one(p.alpha != 0), "channels for colour and alpha")
	must(p.tileWidth*p.tileHeight*area <= 1<<22, "at most 2^22 pixels in a tile")
	must(p.columns*p.bands <= 1<<22, "at most 2^22 tiles in a page")
	must(p.width*p.tileHeight*p.cellSamples() <= 1<<26, "at most 2^26 samples in a band")
	return number, p
}

func (p *page) colourChannels() int64 { return []int64{1, 3, 1, 4, 1}[p.colour] }

// cellSamples counts the samples of a cell or a pixel, over all channels.
func (p *page) cellSamples() (n int64) {
	for _, span := range p.spans {
		n += span
	}
	return max(n, p.channels)
}

func (p *page) readPixels(f *fields) {
	p.depth = f.ranged(1, 16, "depth")
	p.colour = f.ranged(0, 4, "colour")
	p.alpha = f.ranged(0, 2, "alpha")
	flags := f.ranged(0, 15, "flags")
	p.signed = flags&1 != 0
	if p.maxValue = f.ranged(0, 1<<p.depth-1, "maxValue"); p.maxValue == 0 {
		p.maxValue = 1<<p.depth - 1
	}
	if flags&2 != 0 {
		for range p.colourChannels() {
			p.transparent = append(p.transparent, f.ranged(0, 65535, "a transparent sample"))
		}
	}
	if p.colour != indexedColour {
		return
	}
	for range f.ranged(0, 65536, "paletteSize") {
		entry := [4]int64{3: 65535}
		for i := range 3 + one(flags&4 != 0) {
			if flags&8 != 0 {
				entry[i] = f.unsigned(2)
			} else {
				entry[i] = 257 * f.unsigned(1)
			}
		}
		p.palette = append(p.palette, entry)
	}
}

// readCells returns the pixels in a cell.
func (p *page) readCells(f *fields) (area int64) {
	p.depth = 16
	p.colour = f.ranged(0, 4, "colour")
	must(p.colour != indexedColour, "no palette on a cell page")
	p.alpha = f.ranged(0, 2, "alpha")
	switch p.kind = f.ranged(1, 255, "kind"); p.kind {
	case coefficientKind:
		return p.readCoefficientParameters(f)
	case wideKind:
		if p.wideType = f.unsigned(1); p.wideType > 6 {
			fail(ErrUnsupported, fmt.Sprint("wide numbers of type ", p.wideType))
		}
		for range p.channels {
			p.spans = append(p.spans, []int64{1, 2, 4, 2, 2, 4, 4}[p.wideType])
		}
	default:
		fail(ErrUnsupported, fmt.Sprint("cell pages of kind ", p.kind))
	}
	return 1
}

// blank returns zeros for that many of the page's cells or pixels.
func (p *page) blank(width, height int64) Page {
	b := Page{Width: width, Height: height, Depth: p.depth, Channels: make([][]uint16, p.channels), Spans: p.spans}
	for c := range b.Channels {
		b.Channels[c] = make([]uint16, width*height*b.span(c))
	}
	return b
}
