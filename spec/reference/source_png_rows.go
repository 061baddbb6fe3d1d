package reference

const pngChosenNote = -1

type pngPass struct{ left, top, across, down int64 }

var pngWholePass = pngPass{0, 0, 1, 1}

func pngPasses(p *page, interlaced bool) (passes []pngPass) {
	if !interlaced {
		return []pngPass{pngWholePass}
	}
	for _, pass := range []pngPass{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}} {
		if pass.left < p.width && pass.top < p.height {
			passes = append(passes, pass)
		}
	}
	return passes
}

// pngPassBytes returns each row's filter type and filtered bytes.
func pngPassBytes(p *page, pass pngPass, nextNote func() int64) (plain []byte) {
	var above []byte
	pixelSize := ceilDiv(p.channels*p.depth, 8)
	for y := pass.top; y < p.height; y += pass.down {
		row, note := p.packRow(y, pass.left, pass.across, p.depth), nextNote()
		if note == pngChosenNote {
			note = pngChooseFilter(row.bytes, above, pixelSize)
		}
		row.put(note/5, row.lacking())
		plain = append(append(plain, byte(note%5)), pngFilter(note%5, row.bytes, above, pixelSize)...)
		above = row.bytes
	}
	return plain
}

func pngChooseFilter(row, above []byte, pixelSize int64) (best int64) {
	var sums [5]int64
	for filter := range int64(5) {
		for _, b := range pngFilter(filter, row, above, pixelSize) {
			sums[filter] += abs(int64(int8(b)))
		}
		if sums[filter] < sums[best] {
			best = filter
		}
	}
	return best
}

// pngFilter is section 9.2 of the PNG specification.
func pngFilter(filter int64, row, above []byte, pixelSize int64) []byte {
	filtered := make([]byte, len(row))
	for i := range size(row) {
		a, b, c := int64(orZero(row, i-pixelSize)), int64(orZero(above, i)), int64(orZero(above, i-pixelSize))
		filtered[i] = row[i] - byte([5]int64{0, a, b, (a + b) / 2, pngPaeth(a, b, c)}[filter])
	}
	return filtered
}

func pngPaeth(a, b, c int64) int64 {
	p := a + b - c
	switch {
	case abs(p-a) <= abs(p-b) && abs(p-a) <= abs(p-c):
		return a
	case abs(p-b) <= abs(p-c):
		return b
	}
	return c
}
