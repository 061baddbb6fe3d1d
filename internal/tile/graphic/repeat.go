package graphic

import "slices"

const (
	neighbours  = 12
	maxRejected = 8
)

// How a pixel came to be known. Its novelty is the sum of these for three pixels beside it.
const (
	byFirstOffer = iota
	byLaterOffer
	byCompletion
	byLiteral
	novelties = 3*byLiteral + 1
)

// repeatModel codes a pixel as a colour that the plane group already has.
type repeatModel struct {
	whole, completion offerer
	trusted           mixer
	// outcomes holds how the last pixel coded in each column came to be known.
	outcomes []uint8

	// near holds W, N, NW, NE, WW, NN, NNE, NEE, NWW, NNW, NNWW and NNEE.
	near       [neighbours]uint32
	plane      [groupChannels]int32 // W + N − NW
	novelty    int
	rejected   [maxRejected]uint32
	rejections int
}

func (r *repeatModel) reset(g *planeGroup) {
	r.whole.reset(g, g.orders, variances{7000, 512})
	if g.lanes > 1 {
		r.completion.reset(g, g.completions, variances{11000, 512})
	}
	r.trusted.reset(2, 13, variances{64000, 2400})
}

func (r *repeatModel) isRejected(id uint32) bool {
	return slices.Contains(r.rejected[:r.rejections], id)
}

func (r *repeatModel) reject(id uint32) {
	r.rejected[r.rejections] = id
	r.rejections++
}

// nearPattern and farPattern have a bit for each of four neighbours that has the colour.
func (r *repeatModel) nearPattern(id uint32) uint32 { return pattern((*[4]uint32)(r.near[:]), id) }
func (r *repeatModel) farPattern(id uint32) uint32  { return pattern((*[4]uint32)(r.near[4:]), id) }

func pattern(n *[4]uint32, id uint32) uint32 {
	return uint32(flag(n[0] == id) | flag(n[1] == id)<<1 | flag(n[2] == id)<<2 | flag(n[3] == id)<<3)
}

// codeColor codes a pixel of a plane group that has more than two colours.
func (g *planeGroup) codeColor(broken bool) {
	r, m := &g.repeats, &g.matches
	grid, at, n := g.grid, g.at, &r.near
	m.predict(g)
	above, above2 := grid[at-g.stride-2:][:5], grid[at-2*g.stride-2:][:5]
	n[0], n[1], n[2], n[3] = grid[at-1], above[2], above[1], above[3]
	n[4], n[5], n[6], n[7] = grid[at-2], above2[2], above2[3], above[4]
	n[8], n[9], n[10], n[11] = above[0], above2[1], above2[0], above2[4]
	r.rejections = 0
	if broken {
		r.reject(n[0])
	} else if m.current[0].score >= g.trustedScore && m.guesses[0] == m.guesses[1] && g.codeTrusted() {
		return
	}
	var keys [maxOrders]uint32
	g.hashNeighbourhoods(&keys)
	r.whole.look(g, keys[:])
	around := r.outcomes[g.x:][:3]
	r.novelty = int(around[0] + around[1] + around[2])
	west, north, corner := g.colors[n[0]], g.colors[n[1]], g.colors[n[2]]
	for lane := range g.lanes {
		r.plane[lane&3] = west.lane(lane) + north.lane(lane) - corner.lane(lane)
	}
	colors := len(g.colors)
	id, found := g.offerWhole()
	outcome := min(r.rejections, byLaterOffer)
	if !found {
		id, outcome = g.codeLiteral()
	}
	grid[at], around[1] = id, uint8(outcome)
	r.whole.learn(id)
	m.follow(g, id)
	m.search(g, id, keys[0], keys[1], len(g.colors) > colors)
}

// codeTrusted asks whether the pixel is what two good matches say.
func (g *planeGroup) codeTrusted() bool {
	r, m := &g.repeats, &g.matches
	id := m.guesses[0]
	r.trusted.set(0, m.evidence(id)<<4|r.nearPattern(id))
	r.trusted.set(1, hash3(id, r.near[0], r.near[1]))
	if r.trusted.code(g.stream, g.wanted(id), 0, 768) == 0 {
		r.reject(id)
		return false
	}
	g.grid[g.at], r.outcomes[g.x+1] = id, byFirstOffer
	m.follow(g, id)
	return true
}

func (g *planeGroup) hashNeighbourhoods(keys *[maxOrders]uint32) {
	n := &g.repeats.near
	two := hash2(n[0], n[1])
	four := hash(hash(two, n[2]), n[3])
	six := hash(hash(four, n[4]), n[5])
	twelve := hash(six^hash3(n[6], n[7], n[8]), hash3(n[9], n[10], n[11]))
	keys[0], keys[1], keys[2] = twelve, four, two
	if g.orders > 3 {
		wide, s := twelve, g.stride
		for _, back := range [...]int{3, 4, s - 3, s + 3, 3*s - 1, 3 * s, 3*s + 1, 4 * s} {
			wide = hash(wide, g.grid[g.at-back])
		}
		keys[3], keys[4], keys[5], keys[6] = hash2(n[0], n[4]), wide, six, hash2(n[1], n[5])
	}
}

// The orders, from the most telling to the least.
var (
	wholeSequence      = []int{4, 0, 5, 1, 2, 3, 6}
	completionSequence = []int{1, 2, 0}
)

func (g *planeGroup) offerWhole() (id uint32, found bool) {
	r, m := &g.repeats, &g.matches
	o := &r.whole
	lead := flag(m.current[1].score > m.current[0].score)
	if g.offerMatch(lead, 0) {
		return m.guesses[lead], true
	}
	if id, found = g.offerSlots(o, wholeSequence, 0); found {
		return id, true
	}
	if g.offerMatch(1-lead, 1) {
		return m.guesses[1-lead], true
	}
	for i, id := range r.near[:2] {
		if g.offer(o, id, 2+i, flag(r.near[1-i] == r.near[2])) {
			return id, true
		}
	}
	return g.offerSlots(o, wholeSequence, 1)
}

func (g *planeGroup) offerMatch(i, origin int) bool {
	m := &g.matches
	score := m.current[i].score
	return score > 0 && g.offer(&g.repeats.whole, m.guesses[i], origin, flag(score >= 4)+flag(score >= 32))
}

// offerSlots offers the latest (age 0) or previous (age 1) colour of each slot.
func (g *planeGroup) offerSlots(o *offerer, sequence []int, age int) (id uint32, found bool) {
	for _, i := range sequence {
		s := o.slots[i]
		if s.history() == 0 {
			continue
		}
		id = s.color(age)
		if o == &g.repeats.completion && g.colors[id].lane(0) != g.literals.known.lane(0) {
			continue
		}
		if g.offer(o, id, 4+2*i+age, s.steadiness()) {
			return id, true
		}
	}
	return 0, false
}

// offerCompletion offers colours that were seen with the same first sample.
func (g *planeGroup) offerCompletion(first int32) (id uint32, found bool) {
	r := &g.repeats
	alone := hash(0, uint32(first))
	r.completion.look(g, []uint32{alone, hash(alone, r.near[0]), hash(alone, r.near[1])})
	if id, found = g.offerSlots(&r.completion, completionSequence, 0); found {
		return id, true
	}
	return g.offerSlots(&r.completion, completionSequence, 1)
}
