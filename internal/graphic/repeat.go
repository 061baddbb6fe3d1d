package graphic

const (
	maxOrders   = 7
	maxRejected = 8
	maxTried    = 2*maxOrders + 5
)

// How a pixel came to be known.
const (
	byFirstOffer = iota
	byLaterOffer
	byCompletion
	byLiteral
)

// An offerer proposes colours that its contexts have seen, one at a time.
type offerer struct {
	mixer
	orders int
	table  []slot
	places [maxOrders]uint32
	slots  [maxOrders]slot
	// gates track how often each kind of suggestion is right, offered or not.
	gates []counter
	tried [maxTried]suggestion
	count int
}

type suggestion struct {
	id   uint32
	gate int32
}

// repeatModel codes a pixel as a colour that the band already has.
type repeatModel struct {
	whole, completion offerer
	trusted           mixer
	near              [12]uint32
	rejected          [maxRejected]uint32
	rejections        int
	// outcomes holds how the last pixel coded in each column came to be known.
	outcomes []uint8
	mood     int // the outcomes around the current pixel
}

func (r *repeatModel) reset(b *band) {
	r.whole.reset(b, b.orders)
	r.completion.reset(b, min(b.orders, 3)*flag(b.lanes > 1))
	r.trusted.reset(2, 12, 1, 0)
	r.trusted.rate = int32(T[11])
	r.outcomes = zeroed(r.outcomes, b.width+2)
}

func (o *offerer) reset(b *band, orders int) {
	o.mixer.reset(orders+5, min(b.tableBits, 14), 3*maxTried, 0)
	o.rate = int32(T[11])
	o.orders, o.table = orders, zeroed(o.table, orders<<b.tableBits)
	o.gates = zeroed(o.gates, maxTried*3*8*16)
}

// look fetches the slot of each context.
func (o *offerer) look(b *band, keys []uint32) {
	o.count = 0
	for i, key := range keys {
		o.places[i] = uint32(i)<<b.tableBits | key>>(32-b.tableBits)
		o.slots[i] = o.table[o.places[i]].claimed(key)
	}
}

func (o *offerer) learn(id uint32) {
	for i, s := range o.slots[:o.orders] {
		o.table[o.places[i]] = s.after(id)
	}
	for _, t := range o.tried[:o.count] {
		o.gates[t.gate].update(flag(t.id != id))
	}
}

func (r *repeatModel) isRejected(id uint32) bool {
	for _, other := range r.rejected[:r.rejections] {
		if other == id {
			return true
		}
	}
	return false
}

func (r *repeatModel) reject(id uint32) {
	r.rejected[r.rejections] = id
	r.rejections++
}

// codeColor codes a pixel of a band that has more than two colours.
func (b *band) codeColor(broken bool) {
	r, m := &b.repeats, &b.matches
	g, at := b.grid, b.at
	above, above2 := g[at-b.stride-2:][:5], g[at-2*b.stride-2:][:5]
	n := &r.near
	n[0], n[1], n[2], n[3] = g[at-1], above[2], above[1], above[3]
	n[4], n[5], n[6], n[7] = g[at-2], above2[2], above2[3], above[4]
	n[8], n[9], n[10], n[11] = above[0], above2[1], above2[0], above2[4]
	r.rejections = 0
	if broken {
		r.reject(n[0])
	} else if m.current[0].score >= b.trustedScore && m.guesses[0] == m.guesses[1] && b.codeTrusted() {
		return
	}
	around := r.outcomes[b.x:][:3]
	r.mood = int(around[0]+around[1])*4 + int(around[2])
	var keys [maxOrders]uint32
	b.hashNeighbourhoods(&keys)
	r.whole.look(b, keys[:b.orders])
	id, found := b.offerWhole()
	outcome := min(r.rejections, byLaterOffer)
	if !found {
		id, outcome = b.codeLiteral()
	}
	g[at], around[1] = id, uint8(outcome)
	r.whole.learn(id)
	m.follow(b, id)
	m.search(b, id, keys[0], keys[1])
}

// codeTrusted asks whether the pixel is what two good matches say.
func (b *band) codeTrusted() bool {
	r, m := &b.repeats, &b.matches
	id := m.guesses[0]
	r.trusted.setContext(0, (m.opinion(0, id)*32+m.opinion(1, id))*16+r.pattern(id, 4))
	r.trusted.keys[1] = hash(hash(hash(0, id), r.near[0]), r.near[1])
	if r.trusted.code(b.stream, b.wanted(id), 0, 0, 0) == 0 {
		r.reject(id)
		return false
	}
	b.grid[b.at], r.outcomes[b.x+1] = id, byFirstOffer
	m.follow(b, id)
	return true
}

// pattern has a bit for each of the nearest neighbours that has the colour.
func (r *repeatModel) pattern(id uint32, neighbours int) (bits int) {
	for _, other := range r.near[:neighbours] {
		bits = 2*bits + flag(other == id)
	}
	return bits
}

func (b *band) hashNeighbourhoods(keys *[maxOrders]uint32) {
	n := &b.repeats.near
	two := hash(hash(0, n[0]), n[1])
	four := hash(hash(two, n[2]), n[3])
	six := hash(hash(four, n[4]), n[5])
	twelve := six
	for _, id := range n[6:] {
		twelve = hash(twelve, id)
	}
	keys[0], keys[1], keys[2], keys[3] = twelve, four, two, hash(hash(1, n[0]), n[4])
	if b.orders > 4 {
		g, at := b.grid, b.at
		wide := twelve
		for _, offset := range [...]int{3, 4, b.stride - 3, b.stride + 3, 3*b.stride - 1, 3 * b.stride, 3*b.stride + 1, 4 * b.stride} {
			wide = hash(wide, g[at-offset])
		}
		keys[4], keys[5], keys[6] = wide, six, hash(hash(2, n[1]), n[5])
	}
}

// offerSequence lists the orders from the most telling to the least.
var offerSequence = [maxOrders]int{4, 0, 5, 1, 2, 3, 6}

func (b *band) offerWhole() (uint32, bool) {
	r, m := &b.repeats, &b.matches
	o := &r.whole
	lead := flag(m.current[1].score > m.current[0].score)
	if score := m.current[lead].score; score >= int32(T[12]) && b.offer(o, m.guesses[lead], 0, octave(score)/3) {
		return m.guesses[lead], true
	}
	for _, i := range offerSequence {
		if s := o.slots[i]; i < o.orders && s.history() != 0 && b.offer(o, s.latest(), 5+2*i, steadiness(s)) {
			return s.latest(), true
		}
	}
	for i, c := range m.current {
		if c.score > 0 && b.offer(o, m.guesses[i], 1+i, octave(c.score)/3) {
			return m.guesses[i], true
		}
	}
	for i, id := range r.near[:2] {
		if b.offer(o, id, 3+i, flag(r.near[1-i] == r.near[2])) {
			return id, true
		}
	}
	for _, i := range offerSequence {
		if s := o.slots[i]; i < o.orders && s.history() != 0 && b.offer(o, s.previous(), 6+2*i, steadiness(s)) {
			return s.previous(), true
		}
	}
	return 0, false
}

// steadiness is 0 after a change of colour, 1 for a new slot, 2 after a repeat.
func steadiness(s slot) int {
	if s.history() == 1 {
		return 1
	}
	return 2 * flag(s.history() > 31 || s.history()&1 == 1)
}

// offerCompletion proposes colours that were seen with the same first sample.
func (b *band) offerCompletion(first int32) (uint32, bool) {
	r := &b.repeats
	o := &r.completion
	alone := hash(0, uint32(first))
	keys := [...]uint32{hash(alone, r.near[0]), alone, hash(alone, r.near[1])}
	o.look(b, keys[:o.orders])
	for age := range 2 {
		for _, i := range [...]int{0, 2, 1} {
			s := o.slots[i]
			id := [2]uint32{s.latest(), s.previous()}[age]
			if i < o.orders && s.history() != 0 && b.colors[id].lane(0) == first && b.offer(o, id, 2*i+age, steadiness(s)) {
				return id, true
			}
		}
	}
	return 0, false
}

// offer asks whether the pixel has a colour, unless the question was already
// considered or suggestions like it are seldom right.
func (b *band) offer(o *offerer, id uint32, origin, strength int) bool {
	r := &b.repeats
	for _, t := range o.tried[:o.count] {
		if t.id == id {
			return false
		}
	}
	if r.rejections == maxRejected || r.isRejected(id) {
		return false
	}
	lead, rest := b.distances(id)
	distance := lead
	if o != &r.whole {
		distance = rest
	}
	gate := ((origin*3+min(strength, 2))*8+r.mood/4)*16 + min(distance, 7)*2 + min(r.rejections, 1)
	o.tried[o.count] = suggestion{id, int32(gate)}
	o.count++
	if 65535-o.gates[gate].p < b.gate*uint16(T[13])/16*0+uint16(T[13]) {
		return false
	}
	rank := min(r.rejections, 2)
	for i, s := range o.slots[:o.orders] {
		relation := flag(s.latest() == id) + 2*flag(s.previous() == id)
		if relation&1 == 0 && r.isRejected(s.latest()) {
			relation += 4
		}
		o.setContext(5+i, (s.history()*8+relation)*2+min(rank, 1))
	}
	m, n := &b.matches, &r.near
	edges := flag(n[0] == n[2]) + 2*flag(n[1] == n[2]) + 4*flag(n[1] == n[3])
	o.setContext(0, (m.opinion(0, id)*32+m.opinion(1, id))*3+rank)
	o.setContext(1, (r.pattern(id, 8)*8+edges)*3+rank)
	o.setContext(2, ((lead*32+rest)*8+r.mood/4)*3+rank)
	o.keys[3] = hash(hash(uint32(rank), id), n[0])
	o.keys[4] = hash(hash(uint32(rank), id), n[1])
	if o.code(b.stream, b.wanted(id), origin*3+rank, 0, 0) == 1 {
		return true
	}
	r.reject(id)
	return false
}

// distances says in octaves how far a colour is from the plane through three
// neighbours: in its first lane, and in the others relative to the first.
func (b *band) distances(id uint32) (lead, rest int) {
	n := &b.repeats.near
	c, west, north, corner := b.colors[id], b.colors[n[0]], b.colors[n[1]], b.colors[n[2]]
	first := c.lane(0) + corner.lane(0) - west.lane(0) - north.lane(0)
	var others int32
	for lane := 1; lane < b.lanes; lane++ {
		others += abs(c.lane(lane) + corner.lane(lane) - west.lane(lane) - north.lane(lane) - first)
	}
	return octave(abs(first)), octave(others)
}
