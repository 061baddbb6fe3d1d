package graphic

const (
	maxOrders = 7
	// origins counts the sources of suggestions: four, then two for each order.
	origins = 4 + 2*maxOrders
)

// An offerer proposes colours that its contexts have seen, one at a time.
type offerer struct {
	mixer
	orders int
	table  []slot
	places [maxOrders]uint32
	slots  [maxOrders]slot
	// gates track how often each kind of suggestion is right, offered or not.
	gates      [origins][3][novelties][8][2]counter
	considered [origins]suggestion
	count      int
}

type suggestion struct {
	id   uint32
	gate *counter
}

func (o *offerer) reset(g *planeGroup, orders int, t variances) {
	*o = offerer{mixer: o.mixer, orders: orders, table: zeroed(o.table, orders<<g.tableBits)}
	o.mixer.reset(g.offerInputs+orders, g.tableBits, t)
}

// look fetches the slot of each context.
func (o *offerer) look(g *planeGroup, keys []uint32) {
	o.count = 0
	bits := uint(g.tableBits) & 31
	for i, key := range keys[:o.orders] {
		o.places[i] = uint32(i)<<bits | key>>((32-bits)&31)
		o.slots[i] = o.table[o.places[i]].claimed(key)
	}
}

func (o *offerer) learn(id uint32) {
	for i, s := range o.slots[:o.orders] {
		o.table[o.places[i]] = s.after(id)
	}
	for _, s := range o.considered[:o.count] {
		s.gate.update(flag(s.id == id))
	}
}

// offer asks whether the pixel has a colour, unless the question was already
// considered or suggestions like it are seldom right.
func (g *planeGroup) offer(o *offerer, id uint32, origin, strength int) bool {
	r := &g.repeats
	for _, s := range o.considered[:o.count] {
		if s.id == id {
			return false
		}
	}
	if r.rejections == maxRejected || r.isRejected(id) {
		return false
	}
	lead, rest := g.distances(id)
	distance := lead
	if o == &r.completion {
		distance = rest
	}
	gate := &o.gates[origin][strength][r.novelty][min(distance, 7)][min(r.rejections, 1)]
	o.considered[o.count] = suggestion{id, gate}
	o.count++
	if gate.probability() < g.gateLimit {
		return false
	}
	g.setOfferContexts(o, id, origin, lead<<5|rest)
	if o.code(g.stream, g.wanted(id), 0, stretch(gate.probability())>>2) == 1 {
		return true
	}
	r.reject(id)
	return false
}

func (g *planeGroup) setOfferContexts(o *offerer, id uint32, origin, distances int) {
	r, n := &g.repeats, &g.repeats.near
	rank := uint32(min(r.rejections, 2))
	edges := flag(n[0] == n[2]) | flag(n[1] == n[2])<<1 | flag(n[1] == n[3])<<2
	o.set(0, g.matches.evidence(id)<<2|rank)
	o.set(1, (r.nearPattern(id)<<7|r.farPattern(id)<<3|uint32(edges))<<2|rank)
	o.set(2, uint32(distances<<4|r.novelty)<<2|rank)
	if g.offerInputs > 3 {
		o.set(3, uint32(origin)<<2|rank)
		o.set(4, hash(id<<2|rank, n[1]))
	}
	for i, s := range o.slots[:o.orders] {
		relation := flag(s.latest() == id) | flag(s.previous() == id)<<1
		if rank > 0 && r.isRejected(s.latest()) {
			relation |= 4
		}
		o.set(g.offerInputs+i, uint32(s.history()<<3|relation)<<1|min(rank, 1))
	}
}

// distances says in octaves how far a colour is from the plane through three
// neighbours: in its first lane, and in the others relative to the first.
func (g *planeGroup) distances(id uint32) (lead, rest int) {
	c, plane := g.colors[id], &g.repeats.plane
	first := c.lane(0) - plane[0]
	var others int32
	for lane := 1; lane < g.lanes; lane++ {
		others += abs(c.lane(lane) - plane[lane&3] - first)
	}
	return octave(abs(first)), octave(others)
}
