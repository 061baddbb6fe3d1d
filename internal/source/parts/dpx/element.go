package dpx

import (
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// components has the page's channel for each component of a descriptor (table 1).
// Other descriptors have one component. With pairs, two pixels share their colour.
var components = map[byte]struct {
	channels               []int
	colour, yCbCr, opacity bool
	pairs                  bool
}{
	50:  {channels: []int{0, 1, 2}, colour: true},
	51:  {channels: []int{0, 1, 2, 3}, colour: true, opacity: true},
	52:  {channels: []int{3, 2, 1, 0}, colour: true, opacity: true},
	100: {channels: []int{1, 0, 2, 3}, colour: true, yCbCr: true, pairs: true},
	101: {channels: []int{1, 0, 3, 2, 4, 5}, colour: true, yCbCr: true, pairs: true},
	102: {channels: []int{1, 0, 2}, colour: true, yCbCr: true},
	103: {channels: []int{1, 0, 2, 3}, colour: true, yCbCr: true, opacity: true},
}

// The packings. Filled words have their padding low in method A, and high in B.
const (
	packed = iota
	filledA
	filledB
)

// samples describes the element, which has at most size bytes.
func (e element) samples(width, height int, size int64) (parts.Samples, error) {
	if e.order.Uint16(e.fields[encoding:]) == 1 {
		return parts.Samples{}, fault.Unsupported("the DPX image is run-length coded")
	}
	code := e.fields[descriptor]
	c, channels := components[code], 1
	if c.channels != nil {
		channels = len(c.channels)
	} else if code >= 150 && code <= 156 {
		channels = int(code) - 148
	}
	a, err := e.words(channels)
	if c.pairs {
		width = (width + 1) / 2
	}
	a.Page.Width, a.Page.Height, a.Page.Channels, a.Channels = width, height, channels, c.channels
	if c.colour {
		a.Page.Color = raster.RGB
	}
	if c.opacity {
		a.Page.Alpha = raster.StraightAlpha
	}
	if err == nil {
		e.padLines(&a, size)
	}
	return a, err
}

// words says how samples lie in words (annex C).
func (e element) words(channels int) (parts.Samples, error) {
	order, depth := raster.ByteOrder(e.order == binary.LittleEndian), int(e.fields[bitSize])
	method, signed := e.order.Uint16(e.fields[packing:]), e.order.Uint32(e.fields[dataSign:]) == 1
	a := parts.Samples{Page: raster.Info{Depth: depth, Signed: signed}, Count: 1, Layout: parts.Layout{WordSize: 4, Order: order, Flip: signed}}
	switch {
	case depth == 32 || depth == 64:
		return parts.Numbers(parts.Float, depth/8, order)
	case depth == 8 || depth == 16:
		a.WordSize = depth / 8
	case depth == 1 || (depth == 10 || depth == 12) && method == packed:
		a.LowFirst = true
	case depth == 10 && method <= filledB:
		// Writers put the first of several components high, and lone ones low.
		a.Used, a.Shift, a.LowFirst = 30, 2*int(filledB-method), channels == 1
	case depth == 12 && method <= filledB:
		a.WordSize, a.Used, a.Shift = 2, 12, 4*int(filledB-method)
	default:
		return a, fault.Unsupported("DPX samples of %d bits with packing %d are not modelled", depth, method)
	}
	return a, nil
}

// padLines finds where lines start. By the standard each starts on a 32-bit word,
// but some writers run them on, which shows in the size.
func (e element) padLines(a *parts.Samples, size int64) {
	bare := a.LineSize()
	if a.Padding = int(-bare & 3); e.order.Uint32(e.fields[endOfLinePaddingSize:]) != undefined {
		a.Padding += int(min(e.order.Uint32(e.fields[endOfLinePaddingSize:]), 1<<20))
	}
	height := int64(a.Page.Height)
	if (bare+int64(a.Padding))*(height-1)+bare <= size {
		return
	}
	runOn := *a
	runOn.Padding = 0
	if a.Used == 30 && a.Page.Width*a.Page.Channels%3 != 0 {
		runOn.LineRows = 3
	}
	if size >= runOn.LineSize()*height/int64(max(runOn.LineRows, 1)) {
		*a = runOn
	}
}
