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

func (r *runModel) startRow() { r.breaks, r.breaksAbove, r.flatEnd = 0, r.breaks, -2 }

// flatSpan returns how many pixels from here nothing suggests a change in.
func (g *planeGroup) flatSpan() int {
	grid, at := g.grid, g.at
	west := grid[at-1]
	if grid[at-2] != west || g.bilevelOnly && (grid[at-g.stride] != west || grid[at-2*g.stride] != west) {
		return 0
	}
	span := min(g.flatAbove()-2-g.x, maxSpan)
	if span < minSpan {
		return 0
	}
	if m := g.matches.left; m.score >= 8 {
		earlier := grid[at-int(m.distance):][:min(span, int(m.distance))]
		if flat := repeats(earlier, west); flat < len(earlier) {
			return flat
		}
	}
	return span
}

// flatAbove returns the first column, from two to the left on, in which either
// of the two rows above changes colour. It looks two columns into the margin.
func (g *planeGroup) flatAbove() int {
	r := &g.runs
	if from := g.x - 2; r.flatEnd <= from {
		count := g.width + 2 - from
		above, above2 := g.grid[g.at-g.stride-2:][:count], g.grid[g.at-2*g.stride-2:][:count]
		north, north2, flat := above[0], above2[0], 1
		for flat < len(above) && above[flat] == north && above2[flat] == north2 {
			// What is flat for a few pixels is often flat for many.
			if flat++; flat == chunk/2 {
				for flat+chunk <= len(above) && sameChunk(above[flat-1:], above[flat:]) && sameChunk(above2[flat-1:], above2[flat:]) {
					flat += chunk
				}
			}
		}
		r.flatEnd = from + flat
	}
	return r.flatEnd
}

// codeRun codes and returns how many pixels of the span repeat the one before it.
func (g *planeGroup) codeRun(span int) int {
	r, west := &g.runs, g.grid[g.at-1]
	length := 0
	if g.encoding() {
		for c, row := g.colors[west], g.source[g.x:][:span]; length < span && row[length] == c; {
			length++
		}
	}
	north := g.grid[g.at-g.stride]
	shape := flag(north == west) + 2*flag(north == g.grid[g.at-2*g.stride])
	if g.screen {
		length = g.countRun(length, span, shape)
	} else {
		length = g.mixRun(length, span, shape)
	}
	r.breaks += flag(length < span)
	if run := g.grid[g.at:][:length]; west != 0 && north == west {
		copy(run, g.grid[g.at-g.stride:])
	} else if west != 0 {
		for i := range run {
			run[i] = west
		}
	}
	return length
}

// mixRun codes whether a run is cut short, and if so where.
func (g *planeGroup) mixRun(length, span, shape int) int {
	r, size := &g.runs, magnitude(int32(span))
	r.set(0, uint32((size*4+shape)*16+octave(g.matches.left.score)))
	r.set(1, uint32(((size/2*4+min(r.breaks, 3))*4+min(r.breaksAbove, 3))*16+r.history))
	r.set(2, hash3(g.grid[g.at-1], g.grid[g.at-g.stride], uint32(size/2)))
	r.set(3, uint32(g.x*256+span))
	cut := r.code(g.stream, flag(length < span), 0, 0)
	if r.history = r.history<<1&15 | cut; cut == 0 {
		return span
	}
	return halve(length, span, func(bit int, node uint32) int { return r.code(g.stream, bit, node, 0) })
}

// halve codes a length below span by halving the range that it is in.
func halve(length, span int, code func(bit int, node uint32) int) int {
	low, high := 0, span
	for node := uint32(1); high-low > 1; {
		middle := (low + high) / 2
		bit := code(flag(length >= middle), node)
		if node = 2*node + uint32(bit); bit == 1 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// chunk is how many pixels are compared at once.
const chunk = 16

func sameChunk(a, b []uint32) bool { return *(*[chunk]uint32)(a) == *(*[chunk]uint32)(b) }

// repeats returns how many of the first ids are that one.
func repeats(ids []uint32, id uint32) (n int) {
	for n < len(ids) && ids[n] == id {
		if n++; n == chunk/4 {
			for n+chunk <= len(ids) && sameChunk(ids[n-1:], ids[n:]) {
				n += chunk
			}
		}
	}
	return n
}
