package graphic

import "github.com/mdlz/mdlz/internal/raster"

const groupChannels = 4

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

// unpackRow stores the colours of a row. Most of it is usually as the row above.
func unpackRow(b raster.Block, y int, ids, above []uint32, colors []color) {
	var rows [groupChannels][]uint16
	for lane := range b.Planes {
		if rows[lane] = b.Row(lane, y); y > 0 {
			copy(rows[lane], b.Row(lane, y-1))
		}
	}
	for x := 0; x < len(ids); x += chunk {
		part := ids[x:min(x+chunk, len(ids))]
		if y > 0 && len(part) == chunk && sameChunk(part, above[x:]) {
			continue
		}
		if b.Channels() == 3 {
			first, second, third := rows[0][x:][:len(part)], rows[1][x:][:len(part)], rows[2][x:][:len(part)]
			for i, id := range part {
				c := colors[id]
				first[i], second[i], third[i] = uint16(c), uint16(c>>16), uint16(c>>32)
			}
			continue
		}
		for lane := range b.Planes {
			row, shift := rows[lane][x:][:len(part)], uint(lane)*16&63
			for i, id := range part {
				row[i] = uint16(colors[id] >> shift)
			}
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
