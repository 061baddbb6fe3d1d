package reference

import "slices"

type slot struct{ latest, previous, history, check int64 }

func (s *slot) strength() int64 {
	return 2*one(s.history%2 == 1 || s.history > 31) - one(s.history == 1)
}

func (s *slot) learn(id int64) {
	switch hit := s.latest == id; {
	case s.history == 0:
		s.history, s.previous = 1, id
	case s.history >= 31 && hit:
		s.history = min(s.history+1, 35)
	default:
		s.history = 2*min(s.history, 31) + one(hit)
		if s.history > 31 {
			s.history = 16 + s.history&15
		}
		if !hit {
			s.previous = s.latest
		}
	}
	s.latest = id
}

type gate struct{ p, count int64 }

func (g *gate) update(b int64) {
	g.count = min(g.count+1, 255)
	g.p += (65535*b - g.p) >> bitLen(g.count)
}

type offerer struct {
	mixer  *mixer
	gates  map[[5]int64]*gate
	tables map[[2]int64]slot

	// For the current pixel.
	slots           []slot
	places          [][2]int64
	considered      []int64
	consideredGates []*gate
}

func newOfferer(m *mixer) *offerer {
	return &offerer{mixer: m, gates: map[[5]int64]*gate{}, tables: map[[2]int64]slot{}}
}

func (o *offerer) lookUp(keys []int64, tableBits int64) {
	for i, key := range keys {
		place := [2]int64{int64(i), key >> (32 - tableBits)}
		s := o.tables[place]
		if s.check != key&0x3FFF {
			s = slot{check: key & 0x3FFF}
		}
		o.slots, o.places = append(o.slots, s), append(o.places, place)
	}
}

func (o *offerer) slotOffers(order ...int64) (latest, previous []offer) {
	for _, i := range order {
		if s := orZero(o.slots, i); s.history != 0 {
			latest = append(latest, offer{s.latest, 4 + 2*i, s.strength()})
			previous = append(previous, offer{s.previous, 5 + 2*i, s.strength()})
		}
	}
	return latest, previous
}

func (b *planeGroup) firstAccepted(o *offerer, offers []offer) (id int64, accepted bool) {
	for _, f := range offers {
		if slices.Contains(o.considered, f.id) || slices.Contains(b.rejected, f.id) || len(b.rejected) == 8 {
			continue
		}
		lead, rest := b.strangeness(f.id)
		distance := lead
		if o == b.completeOfferer {
			distance = rest
		}
		g := entry(o.gates, [5]int64{f.origin, f.strength, b.novelty, min(distance, 7), min(size(b.rejected), 1)}, gate{p: 32768})
		o.considered, o.consideredGates = append(o.considered, f.id), append(o.consideredGates, g)
		if g.p < b.gateLimit {
			continue
		}
		if o.mixer.mix(b.offerContexts(o, f, lead, rest), 0, stretch(g.p)>>2) == 1 {
			return f.id, true
		}
		b.rejected = append(b.rejected, f.id)
	}
	return 0, false
}

// plane is plane k of neighbour i.
func (b *planeGroup) plane(i, k int64) int64 { return b.palette[b.n[i]][k] }

func (b *planeGroup) strangeness(id int64) (lead, rest int64) {
	d := func(k int64) int64 { return b.palette[id][k] - (b.plane(0, k) + b.plane(1, k) - b.plane(2, k)) }
	for k := int64(1); k < b.planes; k++ {
		rest += abs(d(k) - d(0))
	}
	return bitLen(abs(d(0))), bitLen(rest)
}

func (b *planeGroup) offerContexts(o *offerer, f offer, lead, rest int64) []int64 {
	n, id, rank := b.n, f.id, min(size(b.rejected), 2)
	edges := one(n[0] == n[2]) + 2*one(n[1] == n[2]) + 4*one(n[1] == n[3])
	contexts := []int64{
		4*b.evidence(id) + rank,
		4*(128*b.agreement(id, 0)+8*b.agreement(id, 4)+edges) + rank,
		4*(512*lead+16*rest+b.novelty) + rank,
		4*f.origin + rank,
		hash(4*id+rank, n[1]),
	}[:b.offerInputs]
	for _, s := range o.slots {
		standing := one(s.latest == id) + 2*one(s.previous == id) + 4*one(slices.Contains(b.rejected, s.latest))
		contexts = append(contexts, 2*(8*s.history+standing)+min(rank, 1))
	}
	return contexts
}

// learn does nothing if no keys were looked up for this pixel.
func (o *offerer) learn(id int64) {
	for i, s := range o.slots {
		s.learn(id)
		o.tables[o.places[i]] = s
	}
	for i, g := range o.consideredGates {
		g.update(one(o.considered[i] == id))
	}
	o.slots, o.places, o.considered, o.consideredGates = nil, nil, nil, nil
}
