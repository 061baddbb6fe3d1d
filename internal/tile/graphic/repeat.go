package graphic

import "slices"

const (
	neighbours  = 12
	maxRejected = 8
)

// How a pixel came to be known. A mood is the sum of three of these.
const (
	byFirstOffer = iota
	byLaterOffer
	byCompletion
	byLiteral
	moods = 3*byLiteral + 1
)

// repeatModel codes a pixel as a colour that the band already has.
type repeatModel struct {
	whole, completion offerer
	trusted           mixer
	// outcomes holds how the last pixel coded in each column came to be known.
	outcomes []uint8

	// near holds W, N, NW, NE, WW, NN, NNE, NEE, NWW, NNW, NNWW and NNEE.
	near       [neighbours]uint32
	plane      [bandChannels]int32 // W + N − NW
	mood       int
	rejected   [maxRejected]uint32
	rejections int
}

func (r *repeatModel) reset(b *band) {
	r.whole.reset(b, b.orders, temper{7000, 512})
	if b.lanes > 1 {
		r.completion.reset(b, b.completions, temper{11000, 512})
	}
	r.trusted.reset(2, 13, temper{64000, 2400})
	r.outcomes = zeroed(r.outcomes, b.width+2)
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

// codeColor codes a pixel of a band that has more than two colours.
func (b *band) codeColor(broken bool) {
	r, m := &b.repeats, &b.matches
	g, at, n := b.grid, b.at, &r.near
	above, above2 := g[at-b.stride-2:][:5], g[at-2*b.stride-2:][:5]
	n[0], n[1], n[2], n[3] = g[at-1], above[2], above[1], above[3]
	n[4], n[5], n[6], n[7] = g[at-2], above2[2], above2[3], above[4]
	n[8], n[9], n[10], n[11] = above[0], above2[1], above2[0], above2[4]
	r.rejections = 0
	if broken {
		r.reject(n[0])
	} else if m.current[0].score >= b.trustedScore && m.guesses[0] == m.guesses[1] && b.codeTrusted() {
		return
	}
	var keys [maxOrders]uint32
	b.hashNeighbourhoods(&keys)
	r.whole.look(b, keys[:])
	around := r.outcomes[b.x:][:3]
	r.mood = int(around[0] + around[1] + around[2])
	west, north, corner := b.colors[n[0]], b.colors[n[1]], b.colors[n[2]]
	for lane := range b.lanes {
		r.plane[lane&3] = west.lane(lane) + north.lane(lane) - corner.lane(lane)
	}
	colors := len(b.colors)
	id, found := b.offerWhole()
	outcome := min(r.rejections, byLaterOffer)
	if !found {
		id, outcome = b.codeLiteral()
	}
	g[at], around[1] = id, uint8(outcome)
	r.whole.learn(id)
	m.follow(b, id)
	m.search(b, id, keys[0], keys[1], len(b.colors) > colors)
}

// codeTrusted asks whether the pixel is what two good matches say.
func (b *band) codeTrusted() bool {
	r, m := &b.repeats, &b.matches
	id := m.guesses[0]
	r.trusted.set(0, m.opinions(id)<<4|r.nearPattern(id))
	r.trusted.set(1, hash3(id, r.near[0], r.near[1]))
	if r.trusted.code(b.stream, b.wanted(id), 0, 768) == 0 {
		r.reject(id)
		return false
	}
	b.grid[b.at], r.outcomes[b.x+1] = id, byFirstOffer
	m.follow(b, id)
	return true
}

func (b *band) hashNeighbourhoods(keys *[maxOrders]uint32) {
	n := &b.repeats.near
	two := hash2(n[0], n[1])
	four := hash(hash(two, n[2]), n[3])
	six := hash(hash(four, n[4]), n[5])
	twelve := hash(six^hash3(n[6], n[7], n[8]), hash3(n[9], n[10], n[11]))
	keys[0], keys[1], keys[2] = twelve, four, two
	if b.orders > 3 {
		wide, s := twelve, b.stride
		for _, back := range [...]int{3, 4, s - 3, s + 3, 3*s - 1, 3 * s, 3*s + 1, 4 * s} {
			wide = hash(wide, b.grid[b.at-back])
		}
		keys[3], keys[4], keys[5], keys[6] = hash2(n[0], n[4]), wide, six, hash2(n[1], n[5])
	}
}

// The orders, from the most telling to the least.
var (
	wholeSequence      = []int{4, 0, 5, 1, 2, 3, 6}
	completionSequence = []int{1, 2, 0}
)

func (b *band) offerWhole() (id uint32, found bool) {
	r, m := &b.repeats, &b.matches
	o := &r.whole
	lead := flag(m.current[1].score > m.current[0].score)
	if b.offerMatch(lead, 0) {
		return m.guesses[lead], true
	}
	if id, found = b.offerSlots(o, wholeSequence, 0); found {
		return id, true
	}
	if b.offerMatch(1-lead, 1) {
		return m.guesses[1-lead], true
	}
	for i, id := range r.near[:2] {
		if b.offer(o, id, 2+i, flag(r.near[1-i] == r.near[2])) {
			return id, true
		}
	}
	return b.offerSlots(o, wholeSequence, 1)
}

func (b *band) offerMatch(i, origin int) bool {
	m := &b.matches
	score := m.current[i].score
	return score > 0 && b.offer(&b.repeats.whole, m.guesses[i], origin, flag(score >= 4)+flag(score >= 32))
}

// offerSlots offers the latest (age 0) or previous (age 1) colour of each slot.
func (b *band) offerSlots(o *offerer, sequence []int, age int) (id uint32, found bool) {
	for _, i := range sequence {
		s := o.slots[i]
		if s.history() == 0 {
			continue
		}
		id = s.color(age)
		if o == &b.repeats.completion && b.colors[id].lane(0) != b.literals.known.lane(0) {
			continue
		}
		if b.offer(o, id, 4+2*i+age, s.steadiness()) {
			return id, true
		}
	}
	return 0, false
}

// offerCompletion offers colours that were seen with the same first sample.
func (b *band) offerCompletion(first int32) (id uint32, found bool) {
	r := &b.repeats
	alone := hash(0, uint32(first))
	r.completion.look(b, []uint32{alone, hash(alone, r.near[0]), hash(alone, r.near[1])})
	if id, found = b.offerSlots(&r.completion, completionSequence, 0); found {
		return id, true
	}
	return b.offerSlots(&r.completion, completionSequence, 1)
}
