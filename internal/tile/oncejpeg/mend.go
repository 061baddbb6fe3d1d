package oncejpeg

import "image"

// A mender changes chroma samples by one at a time until they upsample to what the
// pixels need. Coefficients that are nearly right leave it little to do.
type mender struct {
	*recovery
	// sums are sixteen times each pixel's chroma before it is rounded down, indexed as evidence is.
	sums [2][]int16
	// work is how many more samples may be weighed. A tile that needs more is a lost cause.
	work int
	// judged is the pixels that depend only on samples that the tile has.
	judged image.Rectangle
	// A sample adds to the pixels from reach on, with these weights.
	reach      image.Point
	wide, high []int16
}

func spread(f shrinker) []int16 {
	if f.first < 0 {
		return []int16{1, 3, 3, 1}
	}
	return []int16{4, 4}[:f.scale]
}

func (r *recovery) newMender() *mender {
	s, shown := &r.searches[1], r.planes[1].pixelsOf(r.planes[1].shown)
	m := &mender{recovery: r, reach: image.Pt(s.across.first, s.down.first), wide: spread(s.across), high: spread(s.down)}
	m.work = 32*r.tile.Width*r.tile.Height/(len(m.wide)*len(m.high)) + 1<<12
	m.judged = s.within(shown).Intersect(r.pixels)
	for c := range m.sums {
		m.sums[c] = make([]int16, len(r.states))
		m.sumAll(c)
	}
	return m
}

// sumAll is cosine.Upsampler's arithmetic, but for the last shift.
func (m *mender) sumAll(c int) {
	q := &m.planes[c+1]
	for y := m.judged.Min.Y; y < m.judged.Max.Y; y++ {
		rounding := [2]int16{8, 7}
		if m.reach.Y == 0 {
			rounding = [2]int16{4, 8}
		} else if m.reach.X == 0 {
			rounding = [2]int16{int16(4 + y&1*4), int16(4 + y&1*4)}
		}
		row := y >> (q.scale.Y - 1)
		near, far := q.samples[row*q.stride:], q.samples[(row+m.reach.Y*(1-y&1*2))*q.stride:]
		sums := m.sums[c][m.index(m.inTile(image.Pt(0, y))):]
		for x := m.judged.Min.X; x < m.judged.Max.X; x++ {
			this := x >> (q.scale.X - 1)
			other := this + m.reach.X*(1-x&1*2)
			sums[x] = int16(9*near[this]+3*(far[this]+near[other])+far[other]) + rounding[x&1]
		}
	}
}

// A wrong pixel costs wrongCost and the square of its miss: in sixteenths if it is
// exact, and else in steps of luma, times gapCost.
const wrongCost, gapCost = 16, 3

// cost is zero if a pixel allows that sum for a component.
func (m *mender) cost(c int, at image.Point, i int, sum int32) int32 {
	if m.states[i] == exact {
		return exactCost(sum - (int32(m.values[c+1][i])+centre)<<4)
	}
	if m.states[i] == clipped {
		chroma := [2]int32{int32(m.sums[0][i] >> 4), int32(m.sums[1][i] >> 4)}
		chroma[c] = sum >> 4
		if low, high := colourAt(&m.tile, m.inTile(at)).lumaRange(chroma[0], chroma[1]); low > high {
			return wrongCost + gapCost*(low-high)*(low-high)
		}
	}
	return 0
}

// exactCost takes a sum less the least that would be right. It has no branch.
func exactCost(over int32) int32 {
	miss := -over&(over>>31) | (over-15)&((15-over)>>31)
	return miss*miss + wrongCost&(-miss>>31)
}

func (m *mender) footprint(sample image.Point) (corner image.Point, pixels image.Rectangle) {
	corner = image.Pt(sample.X*m.sampling.X, sample.Y*m.sampling.Y).Add(m.reach)
	return corner, image.Rect(0, 0, len(m.wide), len(m.high)).Add(corner).Intersect(m.judged)
}

// gain returns how much the cost falls if a sample goes up by one, or down, whichever is more.
func (m *mender) gain(c int, sample image.Point) (gain int32, change int16) {
	if m.work--; m.work < 0 {
		return 0, 0
	}
	var now, up, down int32
	corner, pixels := m.footprint(sample)
	for at := range points(pixels) {
		i := m.index(m.inTile(at))
		sum, weight := int32(m.sums[c][i]), int32(m.wide[at.X-corner.X]*m.high[at.Y-corner.Y])
		if m.states[i] == exact {
			over := sum - (int32(m.values[c+1][i])+centre)<<4
			now, up, down = now+exactCost(over), up+exactCost(over+weight), down+exactCost(over-weight)
			continue
		}
		now, up, down = now+m.cost(c, at, i, sum), up+m.cost(c, at, i, sum+weight), down+m.cost(c, at, i, sum-weight)
	}
	if up < down {
		return now - up, 1
	}
	return now - down, -1
}

func (m *mender) change(c int, sample image.Point, by int16) {
	q := &m.planes[c+1]
	q.samples[q.index(sample)] += uint16(by)
	corner, pixels := m.footprint(sample)
	for at := range points(pixels) {
		m.sums[c][m.index(m.inTile(at))] += by * m.wide[at.X-corner.X] * m.high[at.Y-corner.Y]
	}
}

// mend works on the blocks that are flagged, and leaves flagged those that it changed.
// Large gains go first, since a neighbour of a wrong sample often gains a little too.
func (m *mender) mend(flagged [2][]bool) {
	q := &m.planes[1]
	type suspect struct {
		c      int
		sample image.Point
		// gain is what it promised when last weighed, or zero.
		gain int32
	}
	var suspects, next []suspect
	listed := make([]uint8, len(q.samples))
	list := func(c int, pixels image.Rectangle) {
		for at := range points(pixels.Intersect(m.judged)) {
			if i := m.index(m.inTile(at)); m.cost(c, at, i, int32(m.sums[c][i])) > 0 {
				sample := q.sampleAt(at)
				if listed[q.index(sample)]>>c&1 == 0 {
					listed[q.index(sample)] |= 1 << c
					next = append(next, suspect{c, sample, 0})
				}
			}
		}
	}
	for c := range flagged {
		for b := range points(q.blocks) {
			if flag := &flagged[c][q.blockIndex(b)]; *flag {
				list(c, q.pixelsOf(blockArea(b)).Inset(-1))
				*flag = false
			}
		}
	}
	for _, threshold := range [...]int32{150, 60, 20, 0, 0, 0} {
		suspects, next = next, suspects[:0]
		for _, s := range suspects {
			if 0 < s.gain && s.gain <= threshold {
				next = append(next, s)
				continue
			}
			value, moved := &m.planes[s.c+1].samples[q.index(s.sample)], false
			gain, by := m.gain(s.c, s.sample)
			for ; gain > threshold && *value+uint16(by) <= full; gain, by = m.gain(s.c, s.sample) {
				m.change(s.c, s.sample, by)
				flagged[s.c][q.blockIndex(s.sample.Div(side))], moved = true, true
			}
			if s.gain = gain; gain > 0 {
				next = append(next, s)
			} else {
				listed[q.index(s.sample)] &^= 1 << s.c
			}
			if moved {
				_, pixels := m.footprint(s.sample)
				list(s.c, pixels)
			}
		}
	}
}
