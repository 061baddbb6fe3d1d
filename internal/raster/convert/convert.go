// Package convert turns a page's samples, row by row, into a form that another
// file format can hold. It changes only what the target cannot hold.
package convert

import (
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

// A Target says what a format holds besides grey and RGB with straight alpha.
type Target struct {
	Palette          bool
	InvertedGrey     bool
	CMYK             bool
	Signed           bool
	Premultiplied    bool
	TransparentColor bool // without alpha; otherwise it becomes alpha
	MaxValue         bool
	ExtraChannels    bool

	// Form, if set, is the only one that the format holds.
	Form Form
	// OnlyInvertedGrey asks for all grey to have zero as white.
	OnlyInvertedGrey bool
	// GreyPaletteAsGrey expands a palette of greys to one channel, not three.
	GreyPaletteAsGrey bool
	// Depth returns the depth to store a page at, given the page as the other
	// conversions leave it. Nil keeps every depth.
	Depth func(raster.Info) int
}

func (t Target) inverts(color raster.Color) bool {
	return color == raster.InvertedGrey && !t.InvertedGrey && !t.OnlyInvertedGrey || color == raster.Grey && t.OnlyInvertedGrey
}

// A Converter converts the rows of one page.
type Converter struct {
	// Info describes the converted page.
	Info raster.Info
	// Lost has a phrase for each thing that the target could not hold.
	Lost []string
	// SignificantBits is the depth of the samples before they were scaled.
	SignificantBits int
	// ProfileFits reports whether the page's ICC profile still describes it.
	ProfileFits bool

	steps []step
	rows  [][]uint16
}

// A step may change the list of rows it is given, but not their samples.
type step func(rows [][]uint16) [][]uint16

// New plans the conversion of a page.
func New(info raster.Info, t Target) *Converter {
	c := &Converter{Info: info, ProfileFits: true}
	if !t.ExtraChannels {
		c.dropExtraChannels()
	}
	if info.Signed && !t.Signed {
		c.dropSign()
	}
	if info.MaxValue != 0 && info.Color != raster.Indexed {
		c.clamp()
	}
	if info.Color == raster.Indexed && !t.Palette {
		c.expandPalette(t.GreyPaletteAsGrey)
	}
	if info.Alpha == raster.PremultipliedAlpha && !t.Premultiplied {
		c.straightenAlpha()
	}
	recolor := info.Color == raster.CMYK && !t.CMYK
	invert := t.inverts(c.Info.Color)
	if len(c.Info.TransparentColor) > 0 && (!t.TransparentColor || c.Info.Alpha != raster.NoAlpha || recolor || invert) {
		c.transparentColorToAlpha()
	}
	if recolor {
		c.inksToRGB()
	}
	if t.Form != AnyForm {
		if c.Info.Color == raster.InvertedGrey && (t.Form != OnlyBilevel || c.Info.FullScale() > 1) {
			c.invertGrey()
		}
		c.reduce(t.Form)
		invert = t.inverts(c.Info.Color)
	}
	if invert {
		c.invertGrey()
	}
	c.SignificantBits = c.Info.Depth
	c.fitDepth(t)
	return c
}

// Row converts a row, one slice a channel. The result is read-only, may share
// samples with the argument, and is valid until the next call.
func (c *Converter) Row(rows [][]uint16) [][]uint16 {
	c.rows = append(c.rows[:0], rows...)
	for _, step := range c.steps {
		c.rows = step(c.rows)
	}
	return c.rows
}

// Note adds to a list of losses the phrases that it does not have yet.
func Note(lost []string, phrases ...string) []string {
	for _, phrase := range phrases {
		if !slices.Contains(lost, phrase) {
			lost = append(lost, phrase)
		}
	}
	return lost
}

func (c *Converter) newRows(count int) [][]uint16 {
	return raster.NewBlock(c.Info.Width, 1, count, raster.MaxDepth).Planes
}

// mapChannels adds a step that passes count channels, from first on, through f.
func (c *Converter) mapChannels(first, count int, f func(v uint32) uint32) {
	out := c.newRows(count)
	c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 {
		for i, row := range out {
			for x, v := range rows[first+i] {
				row[x] = uint16(f(uint32(v)))
			}
			rows[first+i] = row
		}
		return rows
	})
}

// scale returns v·to/from, rounded to the nearest. All are below 1<<16.
func scale(v, from, to uint32) uint32 { return (v*to + from/2) / from }
