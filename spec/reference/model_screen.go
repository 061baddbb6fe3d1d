package reference

import "slices"

func init() { models[11] = model{pixelKind, decodeScreen} }

type screenGroup struct {
	*planeGroup
	counters  map[screenContext]*gate
	completed [256]slot
}

func decodeScreen(out Page, in layerInput) {
	checkNoDictionary(in)
	s := newStream(in.payload)
	for _, planes := range planesByGroup(out) {
		b := newPlaneGroup(s, graphicLevel{maxTableBits: 14}, out, size(planes))
		b.decode(planes, &screenGroup{planeGroup: b, counters: map[screenContext]*gate{}})
	}
}

// Counters, which learn as model 4's gates do

type screenContext struct {
	array   string
	indices [6]int64
}

func (b *screenGroup) counter(array string, indices ...int64) *gate {
	context := screenContext{array: array}
	copy(context.indices[:], indices)
	return entry(b.counters, context, gate{p: 32768})
}

func (b *screenGroup) decide(c *gate) int64 {
	bit := b.s.bit(c.p | 15)
	c.update(bit)
	return bit
}

func (b *screenGroup) refine(fine, coarse *gate) int64 {
	if fine.count == 0 {
		*fine = gate{coarse.p, 1}
	}
	bit := b.decide(fine)
	coarse.update(bit)
	return bit
}

// Runs

func (b *screenGroup) runLength(span int64) int64 {
	m, shape := magnitude(span), one(b.n[1] == b.n[0])+2*one(b.n[1] == b.n[5])
	fine := b.counter("fineCut", m, shape, min(b.breaks, 3), min(b.breaksAbove, 3), one(b.left.score >= 8))
	if b.refine(fine, b.counter("coarseCut", m)) == 0 {
		return span
	}
	b.breaks++
	return halve(span, func(node int64) int64 { return b.decide(b.counter("lengths", m, node)) })
}

// Bilevel pixels

func (b *screenGroup) bilevelPixel(broken bool) {
	n := b.n
	if broken {
		b.g[b.at()] = 1 - n[0]
		return
	}
	above, left := b.bilevelWindow()
	a := int64(above & 0x0003070707030100)
	j := hashAll(hashAll(a>>32, a%(1<<32))+left&7) >> (30 - b.tableBits)
	b.g[b.at()] = b.refine(b.counter("finePixel", j), b.counter("coarsePixel", n[0]+2*n[2]+4*n[1]+8*n[3]))
}

// Full pixels

func (b *screenGroup) fullPixel(broken bool) {
	b.startFullPixel()
	n := b.n
	if guess, score := b.guess[0], b.m[0].score; broken {
		b.rejected = append(b.rejected, n[0])
	} else if score >= 2 && guess == b.guess[1] {
		fine := b.counter("fineTrust", bitLen(score), bitLen(b.m[1].score), b.agreement(guess, 0))
		if b.refine(fine, b.counter("coarseTrust", bitLen(score))) == 1 {
			b.outcome[b.x] = 0
			b.storeAndFollow(guess)
			return
		}
		b.rejected = append(b.rejected, guess)
	}
	four := n[0] + 0x2F0B4A87*n[1] + 0x1B873593*n[2] + 0x4CF5AD43*n[3]
	ten := four + 0x61C88647*n[4] + 0x27D4EB2F*n[5] + 0x3C6EF373*n[6] + 0x38495AB5*n[7] + 0x52DCE729*n[8] + 0x165667B1*n[9]
	keys := []int64{hashAll(ten), hashAll(four)}
	b.wholeOfferer.lookUp(keys, b.tableBits)
	id, accepted := b.takeOffers()
	outcome := min(size(b.rejected), 1)
	if !accepted {
		id, outcome = b.spell()
	}
	b.outcome[b.x] = outcome
	b.wholeOfferer.learn(id)
	b.storeAndFollow(id)
	b.search(id, keys...)
}

// takeOffers is step 3.
func (b *screenGroup) takeOffers() (id int64, accepted bool) {
	n, slots := b.n, b.wholeOfferer.slots
	offers := b.matchOffer(one(b.m[1].score > b.m[0].score), 0)
	for i, s := range slots {
		if s.history != 0 {
			offers = append(offers, offer{s.latest, 1 + int64(i), s.strength()})
		}
	}
	for _, f := range append(offers, offer{n[0], 3, one(n[1] == n[2])}, offer{n[1], 4, one(n[0] == n[2])}) {
		if slices.Contains(b.rejected, f.id) {
			continue
		}
		agrees := func(i int) int64 { return one(slots[i].history != 0 && slots[i].latest == f.id) }
		agreement, rank := agrees(0)+2*agrees(1)+4*one(b.guess[0] == b.guess[1]), min(size(b.rejected), 1)
		fine := b.counter("fineOffer", f.origin, f.strength, (b.novelty+2)/3, rank, agreement, b.agreement(f.id, 0))
		if b.refine(fine, b.counter("coarseOffer", f.origin, f.strength, b.novelty, rank)) == 1 {
			return f.id, true
		}
		b.rejected = append(b.rejected, f.id)
	}
	return 0, false
}

// spell is steps 4 to 6, and the learning of the slot that step 5 looks at.
func (b *screenGroup) spell() (id, outcome int64) {
	var c colour
	var miss int64
	c[0], miss = b.planeSample(0, 0, 0)
	if b.planes == 1 {
		return b.idOf(c), 3
	}
	s := &b.completed[c[0]%256]
	for age, id := range []int64{s.latest, s.previous} {
		if s.history == 0 || b.palette[id][0] != c[0] || slices.Contains(b.rejected, id) {
			continue
		}
		if b.decide(b.counter("completion", s.strength(), int64(age), b.novelty)) == 1 {
			s.learn(id)
			return id, 2
		}
		b.rejected = append(b.rejected, id)
	}
	for k, surprise := int64(1), miss>>1; k < b.planes; k, surprise = k+1, 2*miss {
		c[k], miss = b.planeSample(k, c[0], surprise)
	}
	id = b.idOf(c)
	s.learn(id)
	return id, 3
}

// Samples

// planeSample returns s_k and its distance from mean_k. In plane 0, s0 is 0.
func (b *screenGroup) planeSample(k, s0, surprise int64) (sample, miss int64) {
	v := func(i int64) int64 { return b.plane(i, k) - one(k > 0)*b.plane(i, 0) }
	activity := abs(v(0)-v(2)) + abs(v(1)-v(2)) + abs(v(1)-v(3))
	mean := clamp((6*v(0)+5*v(1)-4*v(2)+v(3)+4)>>3+s0, 0, 1<<b.depth-1)
	if k == 0 && b.depth <= 8 && activity >= 32 && b.novelty < 9 {
		node := int64(1)
		for range b.depth {
			node = 2*node + b.refine(b.counter("fineValue", (8*mean)>>b.depth, node), b.counter("coarseValue", node))
		}
		sample = node - 1<<b.depth
	} else {
		sample = (mean + b.difference(k, min(magnitude(activity+surprise), 19))) & (1<<b.depth - 1)
	}
	return sample, abs(sample - mean)
}

func (b *screenGroup) difference(k, c int64) int64 {
	var length int64
	for length < b.depth && b.decide(b.counter("longer", k, c, length)) == 1 {
		length++
	}
	d := min(length, 1)
	if length >= 2 {
		d = (2+b.decide(b.counter("second", k, c, length)))<<(length-2) + b.s.bits(length-2)
	}
	if length >= 1 && b.decide(b.counter("negative", k, c)) == 1 {
		return -d
	}
	return d
}
