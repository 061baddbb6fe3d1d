package graphic

const maxSpan = 128

// runModel codes how far the colour on the left goes on under flat rows.
type runModel struct {
	mixer
	breaks, breaksAbove int // runs cut short in this row and the one above
	history             int // one bit a run, set if it was cut short
}

func (r *runModel) reset() {
	r.mixer.reset(4, 12, 3, 0)
	r.rate = int32(T[4])
	r.breaks, r.history = 0, 0
}

func (r *runModel) startRow() { r.breaks, r.breaksAbove = 0, r.breaks }

// flatSpan returns how many pixels from here nothing suggests a change in.
func (b *band) flatSpan() int {
	g, at := b.grid, b.at
	west := g[at-1]
	if g[at-2] != west {
		return 0
	}
	reach := min(b.width-b.x, maxSpan) + 4
	above, above2 := g[at-b.stride-2:][:reach], g[at-2*b.stride-2:][:reach]
	north, north2 := above[0], above2[0]
	flat := 1
	for flat < len(above) && above[flat] == north && above2[flat] == north2 {
		flat++
	}
	span := flat - 4
	if span <= 0 || b.twoColors && (north != west || north2 != west) {
		return 0
	}
	if m := b.matches.left; m.score >= int32(T[5]) {
		for i, id := range g[at-int(m.distance):][:min(span, int(m.distance))] {
			if id != west {
				return i
			}
		}
	}
	return span
}

// codeRun codes and returns how many pixels of the span repeat the one before it.
func (b *band) codeRun(span int) int {
	r, west := &b.runs, b.grid[b.at-1]
	length := 0
	if b.encoding() {
		for c, row := b.colors[west], b.source[b.x:][:span]; length < span && row[length] == c; {
			length++
		}
	}
	north := b.grid[b.at-b.stride]
	shape := flag(north == west) + 2*flag(north == b.grid[b.at-2*b.stride])
	size := magnitude(int32(span))
	r.setContext(0, (size*4+shape)*16+octave(b.matches.left.score))
	r.setContext(1, ((size/2*4+min(r.breaks, 3))*4+min(r.breaksAbove, 3))*16+r.history&15)
	r.keys[2] = hash(hash(west, north), uint32(size/2))
	r.setContext(3, b.x*256+span)
	broken := r.code(b.stream, flag(length < span), 0, 0, 0)
	r.history = r.history<<1&15 | broken
	r.breaks += broken
	if broken == 1 {
		length = b.codeBreak(length, span)
	} else {
		length = span
	}
	if west != 0 {
		run := b.grid[b.at:][:length]
		for i := range run {
			run[i] = west
		}
	}
	return length
}

// codeBreak codes a length below span by halving the range that it is in.
func (b *band) codeBreak(length, span int) int {
	low, high := 0, span
	for node := uint32(1); high-low > 1; {
		middle := (low + high) / 2
		bit := b.runs.code(b.stream, flag(length >= middle), 1+flag(low == 0), node, 0)
		if node = 2*node + uint32(bit); bit == 1 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
