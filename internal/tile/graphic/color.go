package graphic

import "github.com/mdlz/mdlz/internal/raster"

const bandChannels = 4

// A color packs the samples of a pixel, 16 bits a lane, in coding order.
type color uint64

func (c color) lane(i int) int32 { return int32(uint16(c >> (uint(i) * 16 & 63))) }

// inCodingOrder puts the second of three or more channels, green in RGB, first.
func inCodingOrder(b raster.Block) raster.Block {
	if b.Channels() >= 3 {
		b.Planes = append([][]uint16{b.Planes[1], b.Planes[0]}, b.Planes[2:]...)
	}
	return b
}

func packRow(dst []color, b raster.Block, y int) {
	clear(dst)
	for lane := range b.Planes {
		row, shift := b.Row(lane, y)[:len(dst)], uint(lane)*16&63
		for x, v := range row {
			dst[x] |= color(v) << shift
		}
	}
}

func unpackRow(b raster.Block, y int, ids []uint32, colors []color) {
	if b.Channels() == 3 {
		first, second, third := b.Row(0, y)[:len(ids)], b.Row(1, y)[:len(ids)], b.Row(2, y)[:len(ids)]
		for x, id := range ids {
			c := colors[id]
			first[x], second[x], third[x] = uint16(c), uint16(c>>16), uint16(c>>32)
		}
		return
	}
	for lane := range b.Planes {
		row, shift := b.Row(lane, y)[:len(ids)], uint(lane)*16&63
		for x, id := range ids {
			row[x] = uint16(colors[id] >> shift)
		}
	}
}

// firstColors returns the first colours of b in raster order, at most three.
func firstColors(b raster.Block, row []color) []color {
	packRow(row, b, 0)
	first, second := row[0], row[0]
	for y := range b.Height {
		packRow(row, b, y)
		for _, c := range row {
			if c == first || c == second {
				continue
			}
			if first != second {
				return []color{first, second, c}
			}
			second = c
		}
	}
	return []color{first, second}[:1+flag(first != second)]
}

// A palette numbers colours in order of first appearance.
type palette struct {
	colors []color
	ids    map[color]uint32
}

func (p *palette) reset() {
	p.colors, p.ids = p.colors[:0], map[color]uint32{}
}

func (p *palette) id(c color) uint32 {
	id, ok := p.ids[c]
	if !ok {
		id = uint32(len(p.colors))
		p.ids[c], p.colors = id, append(p.colors, c)
	}
	return id
}
