package graphic

const (
	maxScore = 255
	// placeBits is enough for the grid of the largest tile.
	placeBits = 23
)

// A match says that the picture here repeats what lies a distance back in the
// grid. Its score grows while it is right.
type match struct {
	distance, score int32
}

// matchModel hands matches on to the right and downwards, so that a glyph is
// followed to its end once it is recognised.
type matchModel struct {
	left    match
	columns []match
	// current holds the matches from the left and from above, and guesses the
	// colours that they point to.
	current [2]match
	guesses [2]uint32
	// places holds where a long and a short neighbourhood last had a colour. Above
	// placeBits is a hash of the colours there, which spares most looks at the grid.
	places [2][]uint32
}

func (m *matchModel) reset(g *planeGroup) {
	m.columns = zeroed(m.columns, g.width+1)
	for i := range m.places {
		m.places[i] = zeroed(m.places[i], 1<<g.tableBits)
	}
}

func (m *matchModel) startRow() { m.left = match{} }

func (m *matchModel) predict(g *planeGroup) {
	above := m.columns[g.x]
	if next := m.columns[g.x+1]; next.score > above.score || above.distance == m.left.distance {
		above = next
	}
	m.current = [2]match{m.left, above}
	m.guesses = [2]uint32{g.grid[g.at-int(m.left.distance)], g.grid[g.at-int(above.distance)]}
}

// follow scores the matches against the pixel's colour and keeps the better.
func (m *matchModel) follow(g *planeGroup, id uint32) {
	var best match
	for i, c := range m.current {
		if m.guesses[i] == id && c.distance != 0 {
			c.score = min(c.score+1, maxScore)
		} else {
			c.score = c.score >> 2 * int32(flag(g.bilevelOnly))
		}
		if c.score > best.score {
			best = c
		}
	}
	m.left, m.columns[g.x] = best, best
}

// search records the pixel under two hashed neighbourhoods, and takes up an
// earlier place with the same hash if the match in hand is poor. A new colour
// has no earlier place.
func (m *matchModel) search(g *planeGroup, id, long, short uint32, isNew bool) {
	west := g.grid[g.at-1]
	tag := (id + west<<11) * 0x9e3779b1 >> placeBits << placeBits
	for i, key := range [2]uint32{long, short} {
		place := &m.places[i][hash(key, id)>>(uint(32-g.tableBits)&31)]
		score := int32(4 >> i)
		if m.left.score < score && !isNew && *place^tag < 1<<placeBits {
			if earlier := int(*place ^ tag); earlier != 0 && g.grid[earlier] == id && g.grid[earlier-1] == west {
				m.left = match{int32(g.at - earlier), score}
				m.columns[g.x] = m.left
			}
		}
		*place = tag | uint32(g.at)
	}
}

// evidence sums up, in ten bits, what the two matches say of a colour.
func (m *matchModel) evidence(id uint32) uint32 {
	return uint32(octave(m.current[0].score)<<6 | flag(m.guesses[0] == id)<<5 | octave(m.current[1].score)<<1 | flag(m.guesses[1] == id))
}
