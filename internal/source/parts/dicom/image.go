package dicom

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// The attributes that describe pixels. Those of a palette are red's, which green's
// and blue's follow.
const (
	samplesPerPixel     tag = 0x0028_0002
	photometric         tag = 0x0028_0004
	planarConfiguration tag = 0x0028_0006
	numberOfFrames      tag = 0x0028_0008
	rows                tag = 0x0028_0010
	columns             tag = 0x0028_0011
	pixelSpacing        tag = 0x0028_0030
	bitsAllocated       tag = 0x0028_0100
	bitsStored          tag = 0x0028_0101
	highBit             tag = 0x0028_0102
	pixelRepresentation tag = 0x0028_0103
	pixelPadding        tag = 0x0028_0120
	paletteDescriptor   tag = 0x0028_1101
	paletteData         tag = 0x0028_1201
	segmentedPalette    tag = 0x0028_1221
)

func wanted(t tag) bool {
	return t-paletteData < 3 || t-segmentedPalette < 3 || slices.Contains([]tag{
		transferSyntax, samplesPerPixel, photometric, planarConfiguration, numberOfFrames, rows, columns, pixelSpacing,
		bitsAllocated, bitsStored, highBit, pixelRepresentation, pixelPadding, paletteDescriptor,
	}, t)
}

func (d *dataSet) signed() bool { return d.short(pixelRepresentation, 0, 0) == 1 }

// samples describes the frames as if they were not encapsulated.
func (d *dataSet) samples() (parts.Samples, error) {
	a, err := d.cells()
	a.Page.Width, a.Page.Height, a.Page.Channels = d.short(columns, 0, 0), d.short(rows, 0, 0), d.short(samplesPerPixel, 0, 1)
	a.Planar = d.short(planarConfiguration, 0, 0) == 1
	a.Count, _ = strconv.ParseInt(d.text(numberOfFrames), 10, 32)
	a.Count = max(a.Count, 1)
	switch name := d.text(photometric); {
	case name == "CMYK" && a.Page.Channels == 4:
		a.Page.Color = raster.CMYK
	case a.Page.Channels >= 3:
		a.Page.Color = raster.RGB
	case name == "MONOCHROME1":
		a.Page.Color = raster.InvertedGrey
	}
	return a, err
}

// cells says how a sample lies in its pixel cell (PS3.5 section 8.1.1 and annex D).
func (d *dataSet) cells() (parts.Samples, error) {
	order, allocated := raster.ByteOrder(d.order == binary.LittleEndian), d.short(bitsAllocated, 0, 0)
	class := parts.Unsigned
	switch {
	case d.pixels.tag != pixelData:
		return parts.Numbers(parts.Float, 4<<(d.pixels.tag-floatPixels), order)
	case d.signed():
		class = parts.Signed
	}
	switch allocated {
	case 8, 16:
		a, err := parts.Numbers(class, allocated/8, order)
		stored := d.short(bitsStored, 0, 0)
		if high := d.short(highBit, 0, stored-1); stored >= 1 && stored <= allocated {
			if a.Page.Depth, a.Used = stored, stored; high >= stored && high < allocated {
				a.Shift = high + 1 - stored
			}
		}
		return a, err
	case 32, 64:
		return parts.Numbers(class, allocated/8, order)
	case 1, 12:
		page := raster.Info{Depth: allocated, Signed: class == parts.Signed}
		return parts.Samples{Page: page, Layout: parts.Layout{WordSize: 1, Order: order, LowFirst: true, Flip: page.Signed}}, nil
	}
	return parts.Samples{}, fault.Unsupported("DICOM samples of %d bits allocated are not modelled", allocated)
}

// takeNative takes pixel data that is not encapsulated.
func (d *dataSet) takeNative(s *parts.Splitter, a parts.Samples) error {
	allocated := d.short(bitsAllocated, 0, 0)
	pairs := strings.HasSuffix(d.text(photometric), "_422") && a.Page.Channels == 3 && a.Page.Width%2 == 0 &&
		d.pixels.length < parts.Product(a.Count, int64(a.Page.Width), int64(a.Page.Height), int64(3*a.WordSize))
	if pairs {
		// Y, Y, Cb, Cr
		a.Page.Width, a.Page.Channels, a.Channels, a.Planar = a.Page.Width/2, 4, []int{0, 3, 1, 2}, false
	}
	if a.WordSize == 1 && d.order == binary.BigEndian && d.pixels.vr != "OB" {
		// Cells are packed into 16-bit words, from the low end, before bytes are swapped.
		a.Page.Depth, a.WordSize, a.Used, a.Shift, a.LowFirst = allocated, 2, 0, 0, true
	}
	if a.LowFirst {
		// Rows and frames run on within a word.
		rowBits := a.Page.Width * allocated
		if !a.Planar {
			rowBits *= min(a.Page.Channels, raster.MaxChannels)
		}
		for a.LineRows = 1; a.LineRows*rowBits%(8*a.WordSize) != 0; {
			a.LineRows *= 2
		}
	}
	err := s.Samples(d.pixels.offset, d.pixels.length, a)
	if err == nil && pairs {
		s.Notice("the colour is 4:2:2, so each pair of pixels shows as one")
	}
	return err
}

// look reports false for a palette that cannot be read.
func (d *dataSet) look() (l parts.Look, ok bool) {
	down, across, _ := strings.Cut(d.text(pixelSpacing), `\`)
	l.SpacingX, _ = strconv.ParseFloat(strings.TrimSpace(across), 64)
	l.SpacingY, _ = strconv.ParseFloat(strings.TrimSpace(down), 64)
	if padding := d.short(pixelPadding, 0, -1); padding >= 0 {
		if d.signed() {
			padding = int(int16(padding))
		}
		l.NoData = strconv.Itoa(padding)
	}
	l.YCbCr = strings.HasPrefix(d.text(photometric), "YBR_")
	if d.text(photometric) != "PALETTE COLOR" {
		return l, true
	}
	l.Palette = d.palette()
	return l, l.Palette != nil
}

// palette follows PS3.3 sections C.7.6.3.1.5 and C.7.9.2. It is nil if it cannot be read.
func (d *dataSet) palette() *parts.Palette {
	p := &parts.Palette{First: d.short(paletteDescriptor, 1, 0)}
	entries, bits := d.short(paletteDescriptor, 0, 0), d.short(paletteDescriptor, 2, 16)
	for c := range tag(3) {
		if plain := d.words(paletteData + c); len(plain) > 0 {
			p.Tables[c] = parts.Table(widen(plain, entries, bits))
		} else if bits == 16 {
			p.Tables[c] = d.words(segmentedPalette + c)
		}
	}
	if d.signed() || p.Entries(min(d.short(bitsAllocated, 0, 0), raster.MaxDepth)) == nil {
		return nil
	}
	return p
}

// words returns an OW value in little-endian order.
func (d *dataSet) words(t tag) []byte {
	b := slices.Clone(d.values[t])
	for i := 0; d.order == binary.BigEndian && i+1 < len(b); i += 2 {
		b[i], b[i+1] = b[i+1], b[i]
	}
	return b
}

// widen gives entries of 8 bits 16. Some files have a byte for each, and some a word.
func widen(table []byte, entries, bits int) (wide []byte) {
	if bits != 8 {
		return table
	}
	step := 1
	if len(table) == 2*entries {
		step = 2
	}
	for i := 0; i < len(table); i += step {
		v := max(table[i], table[i+step-1])
		wide = append(wide, v, v)
	}
	return wide
}
