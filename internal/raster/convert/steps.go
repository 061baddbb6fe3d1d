package convert

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

func (c *Converter) dropExtraChannels() {
	keep := c.Info.Color.Channels()
	if c.Info.Alpha != raster.NoAlpha {
		keep++
	}
	if c.Info.Channels > keep {
		c.Info.Channels = keep
		c.Lost = append(c.Lost, "extra channels")
		c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 { return rows[:keep] })
	}
}

// dropSign needs no step, as signed samples are held with the offset added.
func (c *Converter) dropSign() {
	c.Info.Signed = false
	c.Lost = append(c.Lost, fmt.Sprintf("signed samples (%d was added to each)", 1<<(c.Info.Depth-1)))
}

// clamp guards later steps from samples that fit the depth but not MaxValue.
func (c *Converter) clamp() {
	full := uint32(c.Info.FullScale())
	c.mapChannels(0, c.Info.Channels, func(v uint32) uint32 { return min(v, full) })
}

func (c *Converter) straightenAlpha() {
	c.Info.Alpha = raster.StraightAlpha
	if c.Info.Color == raster.Indexed {
		return
	}
	c.Lost = append(c.Lost, "premultiplied alpha (made straight)")
	full, out := uint32(c.Info.FullScale()), c.newRows(c.Info.Color.Channels())
	c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 {
		for i, row := range out {
			for x, alpha := range rows[len(out)] {
				if row[x] = rows[i][x]; alpha != 0 {
					row[x] = uint16(min(scale(uint32(row[x]), uint32(alpha), full), full))
				}
			}
			rows[i] = row
		}
		return rows
	})
}

func (c *Converter) transparentColorToAlpha() {
	key, colors := c.Info.TransparentColor, c.Info.Color.Channels()
	c.Info.TransparentColor = nil
	hadAlpha := c.Info.Alpha != raster.NoAlpha
	if !hadAlpha {
		c.Info.Alpha = raster.StraightAlpha
		c.Info.Channels++
	}
	opaque, alpha := slices.Repeat([]uint16{uint16(c.Info.FullScale())}, c.Info.Width), c.newRows(1)[0]
	c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 {
		if !hadAlpha {
			rows = slices.Insert(rows, colors, opaque)
		}
		clear(alpha)
		for i, transparent := range key[:min(colors, len(key))] {
			for x, v := range rows[i] {
				if v != transparent {
					alpha[x] = rows[colors][x]
				}
			}
		}
		rows[colors] = alpha
		return rows
	})
}

// inksToRGB uses no profile: each ink absorbs its share of one primary.
func (c *Converter) inksToRGB() {
	c.Info.Color, c.ProfileFits = raster.RGB, false
	c.Info.Channels--
	c.Lost = append(c.Lost, "CMYK (converted to RGB)")
	full, out := uint32(c.Info.FullScale()), c.newRows(3)
	c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 {
		for i, row := range out {
			for x, black := range rows[3] {
				row[x] = uint16((full - uint32(rows[i][x])) * (full - uint32(black)) / full)
			}
		}
		return slices.Replace(rows, 0, 4, out...)
	})
}

func (c *Converter) invertGrey() {
	if c.Info.Color == raster.Grey {
		c.Info.Color = raster.InvertedGrey
	} else {
		c.Info.Color = raster.Grey
	}
	full := uint32(c.Info.FullScale())
	c.mapChannels(0, 1, func(v uint32) uint32 { return full - v })
}

func (c *Converter) fitDepth(t Target) {
	depth, from := c.Info.Depth, uint32(c.Info.FullScale())
	if t.Depth != nil {
		depth = t.Depth(c.Info)
	}
	to := uint32(1<<depth - 1)
	if depth == c.Info.Depth && t.MaxValue {
		return
	}
	c.Info.Depth, c.Info.MaxValue = depth, 0
	if from == to {
		return
	}
	first := 0
	if c.Info.Color == raster.Indexed {
		first = 1
	}
	if c.Info.Channels > first {
		c.Lost = append(c.Lost, fmt.Sprintf("sample range 0-%d (scaled to 0-%d)", from, to))
		c.mapChannels(first, c.Info.Channels-first, func(v uint32) uint32 { return scale(v, from, to) })
	}
	c.Info.TransparentColor = slices.Clone(c.Info.TransparentColor)
	for i, v := range c.Info.TransparentColor {
		if uint32(v) > from {
			c.Info.TransparentColor = nil // no pixel has it
			break
		}
		c.Info.TransparentColor[i] = uint16(scale(uint32(v), from, to))
	}
}

// PaletteDepth returns 8 if every entry of a palette stands for 8-bit values, else
// 16. Most writers widen v to 257·v, and some, such as Pillow, to 256·v.
func PaletteDepth(palette [][4]uint16) int {
	for _, factor := range []uint16{0x101, 0x100} {
		if !slices.ContainsFunc(palette, func(e [4]uint16) bool { return e[0]%factor|e[1]%factor|e[2]%factor|e[3]%0x101 != 0 }) {
			return 8
		}
	}
	return 16
}

// PaletteHasAlpha reports whether any entry of a palette is less than opaque.
func PaletteHasAlpha(palette [][4]uint16) bool {
	return slices.ContainsFunc(palette, func(e [4]uint16) bool { return e[3] != math.MaxUint16 })
}

// expandPalette takes alpha from the palette only if no channel has it.
func (c *Converter) expandPalette(greyAsGrey bool) {
	palette, others := c.Info.Palette, c.Info.Channels-1
	depth := PaletteDepth(palette)
	if others > 0 && c.Info.Depth > depth {
		depth = 16
	}
	if from, to := uint32(1<<c.Info.Depth-1), uint32(1<<depth-1); from != to {
		c.mapChannels(1, others, func(v uint32) uint32 { return scale(v, from, to) })
	}
	parts := []int{0, 1, 2}
	c.Info.Color = raster.RGB
	if greyAsGrey && !slices.ContainsFunc(palette, func(e [4]uint16) bool { return e[0] != e[1] || e[0] != e[2] }) {
		parts, c.Info.Color, c.ProfileFits = parts[:1], raster.Grey, false
	}
	if c.Info.Alpha == raster.NoAlpha && PaletteHasAlpha(palette) {
		parts, c.Info.Alpha = append(parts, 3), raster.StraightAlpha
	}
	c.Info.Channels, c.Info.Depth, c.Info.MaxValue = len(parts)+others, depth, 0
	c.Info.Palette, c.Info.TransparentColor = nil, nil
	c.Lost = append(c.Lost, "palette (expanded to its colours)")
	out := c.newRows(len(parts))
	c.steps = append(c.steps, func(rows [][]uint16) [][]uint16 {
		for x, index := range rows[0] {
			entry := [4]uint16{3: math.MaxUint16}
			if int(index) < len(palette) {
				entry = palette[index]
			}
			for i, part := range parts {
				out[i][x] = entry[part] >> (16 - depth)
			}
		}
		return slices.Replace(rows, 0, 1, out...)
	})
}
