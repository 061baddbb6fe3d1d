package convert

import (
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

// A Form is the one sort of pixel that a target is limited to.
type Form int

// The forms. All but AnyForm have no alpha.
const (
	AnyForm Form = iota
	OnlyRGB
	OnlyGrey
	OnlyBilevel
)

// reduce brings grey or RGB, with or without alpha, to a target's one form.
func (c *Converter) reduce(form Form) {
	colors := c.Info.Color.Channels()
	if c.Info.Alpha != raster.NoAlpha {
		c.Lost = append(c.Lost, "alpha")
	}
	c.Info.Alpha, c.Info.Channels = raster.NoAlpha, colors
	c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 { return rows[:colors] })
	switch {
	case form == OnlyRGB && colors == 1:
		c.Info.Color, c.Info.Channels, c.ProfileFits = raster.RGB, 3, false
		c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 { return append(rows, rows[0], rows[0]) })
	case form != OnlyRGB && colors == 3:
		c.toLuma()
	}
	if full := uint32(c.Info.FullScale()); form == OnlyBilevel && full > 1 {
		c.Info.Depth, c.Info.MaxValue = 1, 0
		c.Lost = append(c.Lost, "grey levels (made black or white at half intensity)")
		c.mapChannels(0, 1, func(v uint32) uint32 { return 2 * v / (full + 1) })
	}
}

// toLuma weighs the primaries as ITU-R BT.601 does, in 65536ths.
func (c *Converter) toLuma() {
	c.Info.Color, c.Info.Channels, c.ProfileFits = raster.Grey, 1, false
	c.Lost = append(c.Lost, "colour (converted to grey)")
	out := c.newRows(1)[0]
	c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 {
		for x := range out {
			out[x] = uint16((19595*uint32(rows[0][x]) + 38470*uint32(rows[1][x]) + 7471*uint32(rows[2][x]) + 1<<15) >> 16)
		}
		return slices.Replace(rows, 0, 3, out)
	})
}
