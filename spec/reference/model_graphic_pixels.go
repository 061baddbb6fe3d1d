package reference

import "slices"

// Bilevel pixels

var bilevelMasks = []struct {
	above uint64
	left  int64
}{
	{0x0000010101000000, 0x01}, {0x0001030303010000, 0x03}, {0x070F1F1F1F0F0703, 0x3F}, {0x0103070F07030101, 0x0F},
	{0x0003070707030100, 0x07}, {0xFFFFFFFFFFFFFFFF, 0xFF}, {0x00003FFF3F000000, 0x01}, {0x0101010301010101, 0xFF},
	{0x0001010301000000, 0x03}, {0x0000007F7F7F7F7F, 0x0F}, {0x1F1F1F1F01000000, 0x01},
}

// bilevelWindow returns A and L.
func (b *planeGroup) bilevelWindow() (above uint64, left int64) {
	for j := range int64(8) {
		for i := range int64(8) {
			above |= uint64(b.p(i-4, -1-j)) << (8*i + j)
		}
		left |= b.g[b.at()-1-j] << j
	}
	return above, left
}

func (b *planeGroup) bilevelPixel(broken bool) {
	above, left := b.bilevelWindow()
	n := b.n
	contexts := []int64{16*b.evidence(1) + n[0] + 2*n[2] + 4*n[1] + 8*n[3]}
	for _, mask := range bilevelMasks[:b.bilevelInputs-1] {
		a := above & mask.above
		contexts = append(contexts, hashAll(int64(a>>32), int64(a%(1<<32)))+left&mask.left)
	}
	id := 1 - n[0]
	if !broken {
		id = b.bilevel.mix(contexts, 0, 0)
	}
	b.storeAndFollow(id)
	b.search(id, inputKey(contexts, 3), inputKey(contexts, 2))
}

// Full pixels

// agreement is near(id) from neighbour 0, and far(id) from neighbour 4.
func (b *planeGroup) agreement(id int64, from int) (v int64) {
	for i, n := range b.n[from : from+4] {
		v += one(n == id) << i
	}
	return v
}

func (b *planeGroup) startFullPixel() {
	b.rejected = nil
	b.novelty = orZero(b.outcome, b.x-1) + b.outcome[b.x] + orZero(b.outcome, b.x+1)
}

func (b *planeGroup) fullPixel(broken bool) {
	b.startFullPixel()
	if guess := b.guess[0]; broken {
		b.rejected = append(b.rejected, b.n[0])
	} else if b.m[0].score >= b.trustedScore && guess == b.guess[1] {
		contexts := []int64{16*b.evidence(guess) + b.agreement(guess, 0), hashAll(guess, b.n[0], b.n[1])}
		if b.trusted.mix(contexts, 0, 768) == 1 {
			b.outcome[b.x] = 0
			b.storeAndFollow(guess)
			return
		}
		b.rejected = append(b.rejected, guess)
	}
	keys := b.wholeKeys()
	b.wholeOfferer.lookUp(keys[:b.orders], b.tableBits)
	id, accepted := b.firstAccepted(b.wholeOfferer, b.wholeOffers())
	outcome := min(size(b.rejected), 1)
	if !accepted {
		id, outcome = b.spellColour()
	}
	b.outcome[b.x] = outcome
	b.wholeOfferer.learn(id)
	b.completeOfferer.learn(id)
	b.storeAndFollow(id)
	b.search(id, keys[0], keys[1])
}

func (b *planeGroup) wholeKeys() (k [7]int64) {
	n := b.n
	k[2], k[1], k[5] = hashAll(n[:2]...), hashAll(n[:4]...), hashAll(n[:6]...)
	k[0] = hash(k[5]^hashAll(n[6:9]...), hashAll(n[9:]...))
	k[3], k[6] = hashAll(n[0], n[4]), hashAll(n[1], n[5])
	k[4] = k[0]
	for _, d := range []tap{{-3, 0}, {-4, 0}, {3, -1}, {-3, -1}, {1, -3}, {0, -3}, {-1, -3}, {0, -4}} {
		k[4] = hash(k[4], b.p(d.dx, d.dy))
	}
	return k
}

type offer struct{ id, origin, strength int64 }

func (b *planeGroup) matchOffer(i, origin int64) []offer {
	if score := b.m[i].score; score > 0 {
		return []offer{{b.guess[i], origin, one(score >= 4) + one(score >= 32)}}
	}
	return nil
}

func (b *planeGroup) wholeOffers() []offer {
	n, a := b.n, one(b.m[1].score > b.m[0].score)
	latest, previous := b.wholeOfferer.slotOffers(4, 0, 5, 1, 2, 3, 6)
	adjacent := []offer{{n[0], 2, one(n[1] == n[2])}, {n[1], 3, one(n[0] == n[2])}}
	return slices.Concat(b.matchOffer(a, 0), latest, b.matchOffer(1-a, 1), adjacent, previous)
}

// spellColour is steps 4 to 6.
func (b *planeGroup) spellColour() (id, outcome int64) {
	var c colour
	c[0] = b.decodeSample(c, 0)
	if b.planes > 1 {
		keys := []int64{hashAll(c[0]), hashAll(c[0], b.n[0]), hashAll(c[0], b.n[1])}
		b.completeOfferer.lookUp(keys[:b.completions], b.tableBits)
		offers := slices.Concat(b.completeOfferer.slotOffers(1, 2, 0))
		offers = slices.DeleteFunc(offers, func(o offer) bool { return b.palette[o.id][0] != c[0] })
		if id, accepted := b.firstAccepted(b.completeOfferer, offers); accepted {
			return id, 2
		}
	}
	for k := int64(1); k < b.planes; k++ {
		c[k] = b.decodeSample(c, k)
	}
	return b.idOf(c), 3
}

func (b *planeGroup) idOf(c colour) int64 {
	if _, known := b.ids[c]; !known {
		b.appendColour(c)
	}
	return b.ids[c]
}
