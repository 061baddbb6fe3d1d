package reference

import "slices"

func rebuildBMP(out *output, r *recipe, pages []*page) {
	must(len(pages) == 1, "one page in a BMP file")
	p := pages[0]
	prefix := slices.Clone(r.textUpTo(1<<26, "the prefix"))
	number := r.number()
	bitCount, topDown := number/2, number%2 == 1
	must(slices.Contains([]int64{1, 2, 4, 8, 16, 24, 32}, bitCount), "a known bitCount")

	packRow := func(y int64) *bitString { return p.packRow(y, 0, 1, bitCount) }
	if bitCount <= 8 {
		must(p.channels == 1 && p.depth == bitCount, "one channel of bitCount bits")
		bmpRestorePalette(prefix, r, p.palette)
	} else {
		packRow = bmpReadChannels(r, p, bitCount)
	}

	out.write(prefix)
	padding := rowPadding{series: series{recipe: r}}
	for y := range p.height {
		if !topDown {
			y = p.height - 1 - y
		}
		out.write(padding.pad(packRow(y), 4*ceilDiv(p.width*bitCount, 32)))
	}
	out.write(r.rest)
}

func bmpRestorePalette(prefix []byte, r *recipe, palette [][4]int64) {
	start, entrySize := r.number(), r.numberIn(3, 4, "entrySize")
	must(start <= size(prefix)-size(palette)*entrySize, "a palette inside the prefix")
	for _, entry := range palette {
		for i := range int64(3) {
			prefix[start+i] ^= byte(entry[2-i] >> 8)
		}
		start += entrySize
	}
}

// bmpReadChannels reads the channel fields, and returns what packs a row by them.
func bmpReadChannels(r *recipe, p *page, bitCount int64) func(y int64) *bitString {
	shifts, widths := make([]int64, p.channels), make([]int64, p.channels)
	for c := range p.channels {
		shifts[c] = r.numberIn(0, bitCount-1, "shift")
		widths[c] = r.numberIn(0, min(16, bitCount-shifts[c]), "a field's width")
	}
	fixed, full := r.numberIn(0, 1<<bitCount-1, "fixed"), int64(1)<<p.depth-1
	return func(y int64) *bitString {
		row := &bitString{lowFirst: true}
		for x := range p.width {
			pixel := fixed
			for c := range p.channels {
				pixel |= (p.at(c, x, y)*(1<<widths[c]-1) + full/2) / full << shifts[c]
			}
			row.put(pixel, bitCount)
		}
		return row
	}
}
