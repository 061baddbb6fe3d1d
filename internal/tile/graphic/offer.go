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
	gates      [origins][3][moods][8][2]gate
	considered [origins]suggestion
	count      int
}

type suggestion struct {
	id   uint32
	gate *gate
}

// A gate holds a probability in 65536ths, less one half.
type gate struct {
	lean  int16
	count uint16
}

func (g *gate) probability() uint16 { return uint16(g.lean) + 32768 }

func (g *gate) update(right bool) {
	g.count += uint16(flag(g.count < 255))
	g.lean += int16((int32(flag(right))*65535 - int32(g.probability())) >> (octave(int32(g.count)) & 15))
}

func (o *offerer) reset(b *band, orders int, t temper) {
	*o = offerer{mixer: o.mixer, orders: orders, table: zeroed(o.table, orders<<b.tableBits)}
	o.mixer.reset(b.offerInputs+orders, b.tableBits, t)
}

// look fetches the slot of each context.
func (o *offerer) look(b *band, keys []uint32) {
	o.count = 0
	bits := uint(b.tableBits) & 31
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
		s.gate.update(s.id == id)
	}
}

// offer asks whether the pixel has a colour, unless the question was already
// considered or suggestions like it are seldom right.
func (b *band) offer(o *offerer, id uint32, origin, strength int) bool {
	r := &b.repeats
	for _, s := range o.considered[:o.count] {
		if s.id == id {
			return false
		}
	}
	if r.rejections == maxRejected || r.isRejected(id) {
		return false
	}
	lead, rest := b.distances(id)
	distance := lead
	if o == &r.completion {
		distance = rest
	}
	g := &o.gates[origin][strength][r.mood][min(distance, 7)][min(r.rejections, 1)]
	o.considered[o.count] = suggestion{id, g}
	o.count++
	if g.probability() < b.gate {
		return false
	}
	b.setOfferContexts(o, id, origin, lead<<5|rest)
	if o.code(b.stream, b.wanted(id), 0, stretch(g.probability())>>2) == 1 {
		return true
	}
	r.reject(id)
	return false
}

func (b *band) setOfferContexts(o *offerer, id uint32, origin, distances int) {
	r, n := &b.repeats, &b.repeats.near
	rank := uint32(min(r.rejections, 2))
	edges := flag(n[0] == n[2]) | flag(n[1] == n[2])<<1 | flag(n[1] == n[3])<<2
	o.set(0, b.matches.opinions(id)<<2|rank)
	o.set(1, (r.nearPattern(id)<<7|r.farPattern(id)<<3|uint32(edges))<<2|rank)
	o.set(2, uint32(distances<<4|r.mood)<<2|rank)
	if b.offerInputs > 3 {
		o.set(3, uint32(origin)<<2|rank)
		o.set(4, hash(id<<2|rank, n[1]))
	}
	for i, s := range o.slots[:o.orders] {
		relation := flag(s.latest() == id) | flag(s.previous() == id)<<1
		if rank > 0 && r.isRejected(s.latest()) {
			relation |= 4
		}
		o.set(b.offerInputs+i, uint32(s.history()<<3|relation)<<1|min(rank, 1))
	}
}

// distances says in octaves how far a colour is from the plane through three
// neighbours: in its first lane, and in the others relative to the first.
func (b *band) distances(id uint32) (lead, rest int) {
	c, plane := b.colors[id], &b.repeats.plane
	first := c.lane(0) - plane[0]
	var others int32
	for lane := 1; lane < b.lanes; lane++ {
		others += abs(c.lane(lane) - plane[lane&3] - first)
	}
	return octave(abs(first)), octave(others)
}
