package graphic

// countColor is codeColor for the screen model.
func (g *planeGroup) countColor(broken bool) {
	r, m, s := &g.repeats, &g.matches, &g.screens
	grid, at, n := g.grid, g.at, &r.near
	m.predict(g)
	above := grid[at-g.stride-2:][:5]
	n[0], n[1], n[2], n[3] = grid[at-1], above[2], above[1], above[3]
	r.rejections = 0
	if id := m.guesses[0]; broken {
		r.reject(n[0])
	} else if m.current[0].score >= 2 && id == m.guesses[1] {
		left := octave(m.current[0].score)
		if g.refine(g.wanted(id), &s.fineTrust[left][octave(m.current[1].score)][r.nearPattern(id)], &s.trusted[left]) == 1 {
			grid[at], r.outcomes[g.x+1] = id, byFirstOffer
			m.follow(g, id)
			return
		}
		r.reject(id)
	}

	// Sums of products need not wait for each other, as a chain of hashes would.
	above2 := grid[at-2*g.stride-2:][:5]
	short := n[0] + n[1]*0x2f0b4a87 + n[2]*0x1b873593 + n[3]*0x4cf5ad43
	long := short + grid[at-2]*0x61c88647 + above2[2]*0x27d4eb2f + above2[1]*0x165667b1 + above2[3]*0x3c6ef373 +
		above[0]*0x52dce729 + above[4]*0x38495ab5
	short, long = hash(0, short), hash(0, long)
	shift := uint(32-g.tableBits) & 31
	places := [2]*slot{&s.slots[0][long>>shift], &s.slots[1][short>>shift]}
	slots := [2]slot{places[0].claimed(long), places[1].claimed(short)}

	around := r.outcomes[g.x:][:3]
	r.novelty = int(around[0] + around[1] + around[2])
	colors := len(g.colors)
	id, found := g.countOffers(&slots)
	outcome := min(r.rejections, byLaterOffer)
	if !found {
		id, outcome = g.countLiteral()
	}
	grid[at], around[1] = id, uint8(outcome)
	*places[0], *places[1] = slots[0].after(id), slots[1].after(id)
	m.follow(g, id)
	m.search(g, id, long, short, len(g.colors) > colors)
}

// countOffers offers the better match, the slots' latest colours, west and north.
func (g *planeGroup) countOffers(slots *[2]slot) (id uint32, found bool) {
	const none = 1 << idBits
	r, m, s := &g.repeats, &g.matches, &g.screens
	ids := [screenOrigins]uint32{none, none, none, r.near[0], r.near[1]}
	strengths := [screenOrigins]int{3: flag(r.near[1] == r.near[2]), 4: flag(r.near[0] == r.near[2])}
	if lead := flag(m.current[1].score > m.current[0].score); m.current[lead].score > 0 {
		ids[0], strengths[0] = m.guesses[lead], flag(m.current[lead].score >= 4)+flag(m.current[lead].score >= 32)
	}
	for i, slot := range slots {
		if slot.history() != 0 {
			ids[1+i], strengths[1+i] = slot.latest(), slot.steadiness()
		}
	}
	for origin, id := range &ids {
		if id == none || r.isRejected(id) {
			continue
		}
		strength, later := strengths[origin], min(r.rejections, 1)
		agreement := flag(id == ids[1]) | flag(id == ids[2])<<1 | flag(m.guesses[0] == m.guesses[1])<<2
		fine := &s.fineOffer[origin][strength][(r.novelty+2)/3][later][agreement][r.nearPattern(id)]
		if g.refine(g.wanted(id), fine, &s.offer[origin][strength][r.novelty][later]) == 1 {
			return id, true
		}
		r.reject(id)
	}
	return 0, false
}
