package graphic

const (
	minSpan = 3
	maxSpan = 128
)

// runModel codes how far the colour on the left goes on under flat rows.
type runModel struct {
	mixer
	breaks, breaksAbove int // runs cut short in this row and the one above
	flatEnd             int // the last answer of flatAbove in this row
	history             int // one bit a run, set if it was cut short
}

func (r *runModel) reset() {
	r.mixer.reset(4, 14, temper{49000, 1000})
	r.breaks, r.history = 0, 0
}

func (r *runModel) startRow() { r.breaks, r.breaksAbove, r.flatEnd = 0, r.breaks, -2 }

// flatSpan returns how many pixels from here nothing suggests a change in.
func (b *band) flatSpan() int {
	g, at := b.grid, b.at
	west := g[at-1]
	if g[at-2] != west || b.bilevelOnly && (g[at-b.stride] != west || g[at-2*b.stride] != west) {
		return 0
	}
	span := min(b.flatAbove()-2-b.x, maxSpan)
	if span < minSpan {
		return 0
	}
	if m := b.matches.left; m.score >= 8 {
		for i, id := range g[at-int(m.distance):][:min(span, int(m.distance))] {
			if id != west {
				return i
			}
		}
	}
	return span
}

// flatAbove returns the first column, from two to the left on, in which either
// of the two rows above changes colour. It looks two columns into the margin.
func (b *band) flatAbove() int {
	r := &b.runs
	if from := b.x - 2; r.flatEnd <= from {
		count := b.width + 2 - from
		above, above2 := b.grid[b.at-b.stride-2:][:count], b.grid[b.at-2*b.stride-2:][:count]
		north, north2, flat := above[0], above2[0], 1
		for flat < len(above) && above[flat] == north && above2[flat] == north2 {
			flat++
		}
		r.flatEnd = from + flat
	}
	return r.flatEnd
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
	r.set(0, uint32((size*4+shape)*16+octave(b.matches.left.score)))
	r.set(1, uint32(((size/2*4+min(r.breaks, 3))*4+min(r.breaksAbove, 3))*16+r.history))
	r.set(2, hash3(west, north, uint32(size/2)))
	r.set(3, uint32(b.x*256+span))
	broken := r.code(b.stream, flag(length < span), 0, 0)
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
		bit := b.runs.code(b.stream, flag(length >= middle), node, 0)
		if node = 2*node + uint32(bit); bit == 1 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
