package reference

import (
	"slices"
	"sync"
)

// Notation

func magnitude(v int64) int64 {
	if v < 4 {
		return v
	}
	n := bitLen(v)
	return 2*n - 2 + (v>>(n-2))&1
}

func hash(h, v int64) int64 {
	t := uint32(h+v+1) * 0x9E3779B1
	return int64(t ^ t>>15)
}

// hashAll is H.
func hashAll(values ...int64) (h int64) {
	for _, v := range values {
		h = hash(h, v)
	}
	return h
}

var squashes = sync.OnceValue(func() (table []int64) {
	for e := uint64(1 << 32); len(table) <= 2815; e = (e * 4278222805) >> 32 {
		table = append(table, int64((1<<48)/(1<<32+e)))
	}
	return table
})

func squash(x int64) int64 {
	if x < 0 {
		return 65536 - squash(-x)
	}
	return squashes()[min(x, 2815)]
}

func stretch(p int64) int64 {
	i := p >> 4
	if i < 2048 {
		return -stretch((4095 - i) << 4)
	}
	x, _ := slices.BinarySearch(squashes(), 16*i+8)
	return int64(x)
}

// Tile and bands

type graphicLevel struct {
	orders, completions, maxTableBits, trustedScore, gateLimit int64
	offerInputs, outwardInputs, bitInputs, bilevelInputs       int64
}

var graphicLevels = []graphicLevel{
	{2, 1, 14, 2, 12000, 2, 0, 1, 4},
	{3, 2, 16, 8, 6000, 3, 2, 4, 7},
	{7, 3, 18, 256, 3000, 5, 6, 8, 12},
}

type colour [4]int64

type match struct{ distance, score int64 }

type band struct {
	graphicLevel
	s                           *stream
	width, height, lanes, depth int64
	tableBits                   int64 // B
	isBilevel                   bool
	palette                     []colour
	ids                         map[colour]int64

	g                             []int64
	x, y                          int64
	n                             [12]int64
	run, bilevel, trusted         *mixer
	history, breaks, breaksAbove  int64
	left                          match
	column                        []match
	place                         map[[2]int64]int64
	m                             [2]match
	guess                         [2]int64
	rejected, outcome             []int64
	mood                          int64
	wholeOfferer, completeOfferer *offerer
	forecaster
}

func decodeGraphic(out Page, dictionary, payload []byte) {
	must(len(dictionary) == 0, "an empty dictionary for the graphic model")
	s := newStream(payload)
	level := graphicLevels[inRange(s.bits(2), 0, 2, "level")]
	for lanes := range slices.Chunk(slices.Clone(out.Channels), 4) {
		if len(lanes) >= 3 {
			lanes[0], lanes[1] = lanes[1], lanes[0]
		}
		newBand(s, level, out, size(lanes)).decode(lanes)
	}
}

func newBand(s *stream, level graphicLevel, tile Page, lanes int64) *band {
	bits := clamp(bitLen(tile.Width*tile.Height), 10, level.maxTableBits)
	return &band{
		graphicLevel: level, s: s, width: tile.Width, height: tile.Height, lanes: lanes, depth: tile.Depth,
		tableBits:       bits,
		ids:             map[colour]int64{},
		g:               make([]int64, (tile.Height+4)*(tile.Width+8)),
		run:             newMixer(s, 14, 49000, 1000),
		bilevel:         newMixer(s, bits+2, 20000, 800),
		trusted:         newMixer(s, 13, 64000, 2400),
		column:          make([]match, tile.Width),
		place:           map[[2]int64]int64{},
		outcome:         make([]int64, tile.Width),
		wholeOfferer:    newOfferer(newMixer(s, bits, 7000, 512)),
		completeOfferer: newOfferer(newMixer(s, bits, 11000, 512)),
		forecaster:      newForecaster(newMixer(s, bits+2*one(lanes == 1), 13000, 256), tile.Width),
	}
}

func (b *band) decode(lanes [][]uint16) {
	var sampleMap []int64
	switch {
	case b.s.bits(1) == 0:
		b.readRawColour()
	case b.s.bits(1) == 0:
		b.isBilevel = true
		b.readRawColour()
		b.readRawColour()
		b.decodeRows()
	default:
		sampleMap = b.readSampleMap()
		b.readRawColour()
		b.decodeRows()
	}
	for b.y = range b.height {
		for b.x = range b.width {
			for k, lane := range lanes {
				sample := b.palette[b.p(0, 0)][k]
				if sampleMap != nil {
					sample = orZero(sampleMap, sample)
				}
				lane[b.y*b.width+b.x] = uint16(sample)
			}
		}
	}
}

func (b *band) readRawColour() {
	var c colour
	for k := range b.lanes {
		c[k] = b.s.bits(b.depth)
	}
	b.appendColour(c)
}

func (b *band) appendColour(c colour) {
	b.ids[c] = size(b.palette)
	b.palette = append(b.palette, c)
}

func (b *band) readSampleMap() (entries []int64) {
	if b.s.bits(1) == 0 {
		return nil
	}
	count := b.s.bits(b.depth) + 1
	var change number
	var v int64
	for range count {
		v = (v + change.signed(b.s)) & (1<<b.depth - 1)
		entries = append(entries, v)
	}
	b.depth = max(1, bitLen(count-1))
	return entries
}

// Mixers

type belief struct{ odds, variance, check int64 }

type mixer struct {
	s                    *stream
	size, fresh, settled int64
	beliefs              map[int64]*belief
	miss                 int64 // of the latest bit
}

func newMixer(s *stream, size, fresh, settled int64) *mixer {
	return &mixer{s: s, size: size, fresh: fresh, settled: settled, beliefs: map[int64]*belief{}}
}

func inputKey(contexts []int64, i int64) int64 { return hash(i<<24, contexts[i]) }

func (m *mixer) mix(contexts []int64, node, prior int64) int64 {
	sum, total := 256*prior, int64(0)
	var beliefs []*belief
	for i := range size(contexts) {
		key := inputKey(contexts, i)
		b := entry(m.beliefs, (key>>12+node)%(1<<m.size), belief{})
		if check := key&0xFFFF | 1; b.check != check {
			*b = belief{0, m.fresh, check}
		}
		sum, total = sum+b.odds, total+b.variance
		beliefs = append(beliefs, b)
	}
	p := squash(wrap32(sum) >> 8)
	result := m.s.bit(p)
	m.miss = 65536*result - p
	if abs(m.miss) >= 128 {
		doubt := (p * (65536 - p)) >> 16
		gain := (1 << 28) / (1<<14 + (doubt*(total>>4))>>12)
		step := (m.miss * gain) >> 15
		shrink := (doubt * gain) >> 14
		for _, b := range beliefs {
			v := b.variance
			b.odds = wrap32(b.odds + (step*v)>>13)
			b.variance = max(v-(((v*v)>>14)*shrink)>>16, m.settled)
		}
	}
	return result
}

// Rows

var neighbours = [12]tap{
	{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {-2, 0}, {0, -2}, {1, -2}, {2, -1}, {-2, -1}, {-1, -2}, {-2, -2}, {2, -2},
}

func (b *band) at() int64 { return (b.y+4)*(b.width+8) + b.x + 4 }

// p is P, and 0 above the tile.
func (b *band) p(dx, dy int64) int64 { return orZero(b.g, b.at()+dy*(b.width+8)+dx) }

func (b *band) findNeighbours() {
	for i, t := range neighbours {
		b.n[i] = b.p(t.dx, t.dy)
	}
}

func (b *band) decodeRows() {
	for b.y = range b.height {
		b.x, b.left, b.breaksAbove, b.breaks = 0, match{}, b.breaks, 0
		for b.x < b.width {
			b.findNeighbours()
			span := b.span()
			if span != 0 {
				length := b.runLength(span)
				for range length {
					b.g[b.at()] = b.n[0]
					b.x++
				}
				if length == span {
					continue
				}
				b.findNeighbours()
			}
			b.findMatches()
			if broken := span != 0; b.isBilevel {
				b.bilevelPixel(broken)
			} else {
				b.fullPixel(broken)
			}
			b.x++
		}
	}
}

func (b *band) span() int64 {
	n := b.n
	if n[4] != n[0] || b.isBilevel && (n[1] != n[0] || n[5] != n[0]) {
		return 0
	}
	var f int64
	for f < min(b.width-b.x+4, 132) && b.p(f-2, -1) == n[8] && b.p(f-2, -2) == n[10] {
		f++
	}
	span := f - 4
	if span < 3 {
		return 0
	}
	if b.left.score >= 8 {
		for i := range min(span, b.left.distance) {
			if b.g[b.at()-b.left.distance+i] != n[0] {
				return i
			}
		}
	}
	return span
}

func (b *band) runLength(span int64) (length int64) {
	n, m := b.n, magnitude(span)
	shape := one(n[1] == n[0]) + 2*one(n[1] == n[5])
	contexts := []int64{
		(4*m+shape)*16 + bitLen(b.left.score),
		((4*(m/2)+min(b.breaks, 3))*4+min(b.breaksAbove, 3))*16 + b.history,
		hashAll(n[0], n[1], m/2),
		256*b.x + span,
	}
	cut := b.run.mix(contexts, 0, 0)
	b.history = (2*b.history + cut) & 15
	b.breaks += cut
	if cut == 0 {
		return span
	}
	for high, node := span, int64(1); high-length > 1; {
		middle := (length + high) / 2
		bit := b.run.mix(contexts, node, 0)
		node = 2*node + bit
		if bit == 1 {
			length = middle
		} else {
			high = middle
		}
	}
	return length
}

// Matches

func (b *band) findMatches() {
	b.m = [2]match{b.left, b.column[b.x]}
	if next := orZero(b.column, b.x+1); next.score > b.m[1].score || b.m[1].distance == b.left.distance {
		b.m[1] = next
	}
	for i, m := range b.m {
		b.guess[i] = b.g[b.at()-m.distance]
	}
}

func (b *band) opinions(id int64) int64 {
	return 64*bitLen(b.m[0].score) + 32*one(b.guess[0] == id) + 2*bitLen(b.m[1].score) + one(b.guess[1] == id)
}

func (b *band) storeAndFollow(id int64) {
	b.g[b.at()] = id
	var best match
	for i, m := range b.m {
		s := (m.score >> 2) * one(b.isBilevel)
		if b.guess[i] == id && m.distance != 0 {
			s = min(m.score+1, 255)
		}
		if s > best.score {
			best = match{m.distance, s}
		}
	}
	b.left, b.column[b.x] = best, best
}

func (b *band) search(id int64, keys ...int64) {
	for i := range size(keys) {
		j := [2]int64{i, hash(keys[i], id) >> (32 - b.tableBits)}
		if e, s := b.place[j], int64(4)>>i; b.left.score < s && e != 0 && b.g[e] == id && b.g[e-1] == b.n[0] {
			b.left = match{b.at() - e, s}
			b.column[b.x] = b.left
		}
		b.place[j] = b.at()
	}
}

// Bilevel pixels

var bilevelMasks = []struct {
	above uint64
	left  int64
}{
	{0x0000010101000000, 0x01}, {0x0001030303010000, 0x03}, {0x070F1F1F1F0F0703, 0x3F}, {0x0103070F07030101, 0x0F},
	{0x0003070707030100, 0x07}, {0xFFFFFFFFFFFFFFFF, 0xFF}, {0x00003FFF3F000000, 0x01}, {0x0101010301010101, 0xFF},
	{0x0001010301000000, 0x03}, {0x0000007F7F7F7F7F, 0x0F}, {0x1F1F1F1F01000000, 0x01},
}

func (b *band) bilevelPixel(broken bool) {
	var above uint64
	var left int64
	for j := range int64(8) {
		for i := range int64(8) {
			above |= uint64(b.p(i-4, -1-j)) << (8*i + j)
		}
		left |= b.g[b.at()-1-j] << j
	}
	n := b.n
	contexts := []int64{16*b.opinions(1) + n[0] + 2*n[2] + 4*n[1] + 8*n[3]}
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
func (b *band) agreement(id int64, from int) (v int64) {
	for i, n := range b.n[from : from+4] {
		v += one(n == id) << i
	}
	return v
}

func (b *band) fullPixel(broken bool) {
	b.rejected = nil
	b.mood = orZero(b.outcome, b.x-1) + b.outcome[b.x] + orZero(b.outcome, b.x+1)
	if guess := b.guess[0]; broken {
		b.rejected = append(b.rejected, b.n[0])
	} else if b.m[0].score >= b.trustedScore && guess == b.guess[1] {
		contexts := []int64{16*b.opinions(guess) + b.agreement(guess, 0), hashAll(guess, b.n[0], b.n[1])}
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

func (b *band) wholeKeys() (k [7]int64) {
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

func (b *band) wholeOffers() []offer {
	matchOffer := func(i, origin int64) []offer {
		if score := b.m[i].score; score > 0 {
			return []offer{{b.guess[i], origin, one(score >= 4) + one(score >= 32)}}
		}
		return nil
	}
	n, a := b.n, one(b.m[1].score > b.m[0].score)
	latest, previous := b.wholeOfferer.slotOffers(4, 0, 5, 1, 2, 3, 6)
	adjacent := []offer{{n[0], 2, one(n[1] == n[2])}, {n[1], 3, one(n[0] == n[2])}}
	return slices.Concat(matchOffer(a, 0), latest, matchOffer(1-a, 1), adjacent, previous)
}

// spellColour is steps 4 to 6.
func (b *band) spellColour() (id, outcome int64) {
	var c colour
	c[0] = b.decodeSample(c, 0)
	if b.lanes > 1 {
		keys := []int64{hashAll(c[0]), hashAll(c[0], b.n[0]), hashAll(c[0], b.n[1])}
		b.completeOfferer.lookUp(keys[:b.completions], b.tableBits)
		offers := slices.Concat(b.completeOfferer.slotOffers(1, 2, 0))
		offers = slices.DeleteFunc(offers, func(o offer) bool { return b.palette[o.id][0] != c[0] })
		if id, accepted := b.firstAccepted(b.completeOfferer, offers); accepted {
			return id, 2
		}
	}
	for k := int64(1); k < b.lanes; k++ {
		c[k] = b.decodeSample(c, k)
	}
	if _, known := b.ids[c]; !known {
		b.appendColour(c)
	}
	return b.ids[c], 3
}

// Offerers

type slot struct{ latest, previous, history, check int64 }

type gate struct{ p, count int64 }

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
			strength := 2*one(s.history%2 == 1 || s.history > 31) - one(s.history == 1)
			latest = append(latest, offer{s.latest, 4 + 2*i, strength})
			previous = append(previous, offer{s.previous, 5 + 2*i, strength})
		}
	}
	return latest, previous
}

func (b *band) firstAccepted(o *offerer, offers []offer) (id int64, accepted bool) {
	for _, f := range offers {
		if slices.Contains(o.considered, f.id) || slices.Contains(b.rejected, f.id) || len(b.rejected) == 8 {
			continue
		}
		lead, rest := b.strangeness(f.id)
		distance := lead
		if o == b.completeOfferer {
			distance = rest
		}
		g := entry(o.gates, [5]int64{f.origin, f.strength, b.mood, min(distance, 7), min(size(b.rejected), 1)}, gate{p: 32768})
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

// lane is lane k of neighbour i.
func (b *band) lane(i, k int64) int64 { return b.palette[b.n[i]][k] }

func (b *band) strangeness(id int64) (lead, rest int64) {
	d := func(k int64) int64 { return b.palette[id][k] - (b.lane(0, k) + b.lane(1, k) - b.lane(2, k)) }
	for k := int64(1); k < b.lanes; k++ {
		rest += abs(d(k) - d(0))
	}
	return bitLen(abs(d(0))), bitLen(rest)
}

func (b *band) offerContexts(o *offerer, f offer, lead, rest int64) []int64 {
	n, id, rank := b.n, f.id, min(size(b.rejected), 2)
	edges := one(n[0] == n[2]) + 2*one(n[1] == n[2]) + 4*one(n[1] == n[3])
	contexts := []int64{
		4*b.opinions(id) + rank,
		4*(128*b.agreement(id, 0)+8*b.agreement(id, 4)+edges) + rank,
		4*(512*lead+16*rest+b.mood) + rank,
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
		o.tables[o.places[i]] = s
	}
	for i, g := range o.consideredGates {
		g.count = min(g.count+1, 255)
		g.p += (65535*one(o.considered[i] == id) - g.p) >> bitLen(g.count)
	}
	o.slots, o.places, o.considered, o.consideredGates = nil, nil, nil, nil
}

// Samples

type errorAverage struct{ mean, count int64 }

type correction struct{ slope, offset int64 }

type forecaster struct {
	literal     *mixer
	last        [4]int64
	errors      [][4]int64
	weights     map[[2]int64]*[16]int64
	averages    map[[4]int64]*errorAverage
	corrections map[[4]int64]*correction
}

func newForecaster(literal *mixer, width int64) forecaster {
	return forecaster{
		literal: literal, errors: make([][4]int64, width), weights: map[[2]int64]*[16]int64{},
		averages: map[[4]int64]*errorAverage{}, corrections: map[[4]int64]*correction{},
	}
}

// A laneSample is the sample of lane k on its way to being known.
type laneSample struct {
	*band
	k                              int64
	known                          colour // the earlier lanes
	v                              [12]int64
	activity, mean, spread, centre int64
	low, high                      int64
	way                            int64
	contexts                       []int64
}

func (b *band) decodeSample(known colour, k int64) int64 {
	s := &laneSample{band: b, k: k, known: known, high: 1 << b.depth}
	u := s.inputs()
	for _, input := range u[:5] {
		s.activity += abs(input)
	}
	w := entry(b.weights, [2]int64{k, min(bitLen(s.activity>>max(b.depth-7, 1))/2, 3)}, [16]int64{20000, 20000, 6000})
	var dot, energy int64
	for i, input := range u {
		dot, energy = dot+w[i]*input, energy+input*input
	}
	s.mean = clamp(8*(s.v[0]+s.v[1]+2*known[0])+dot>>12, 0, 16*(1<<b.depth-1))
	a := s.errorAverage()
	s.spread, s.centre = a.mean>>4+2, s.mean>>4+1

	b.literal.fresh = 13000
	photographic := b.lanes > 1 && b.mood == 9
	if photographic {
		b.literal.fresh = 2400
	}
	if photographic || s.spread < 28<<max(b.depth-8, 0) {
		s.outward()
	} else {
		s.bitwise()
	}

	e := 16*s.low - s.mean
	b.last[k], b.errors[b.x][k] = e, abs(e)
	a.mean += (16*abs(e) - a.mean) / a.count
	a.count = min(a.count+1, 64)
	step := (e << 21) / (512 + energy)
	for i, input := range u {
		w[i] = wrap32(w[i] + (step*input+1024)>>11)
	}
	return s.low
}

func (s *laneSample) inputs() [16]int64 {
	v, k, s0 := &s.v, s.k, s.known[0]
	for i := range int64(12) {
		v[i] = s.lane(i, k) - s.lane(i, 0)*one(k > 0)
	}
	fringe := func(j int64) int64 { return s.lane(0, j) - s.lane(0, 0) - s.lane(2, j) + s.lane(2, 0) }
	u := [16]int64{
		v[0] - v[2], v[1] - v[2], v[3] - v[1], v[0] - v[4], v[1] - v[5], v[3] - v[6],
		v[7] - v[3], v[2] - v[8], v[2] - v[9], v[9] - v[10], v[6] - v[11],
	}
	if k == 0 && s.lanes >= 3 {
		u[11], u[12] = fringe(2), fringe(1)
		u[13], u[14] = s.lane(0, 2)-s.lane(0, 1), s.lane(1, 2)-s.lane(1, 1)
	}
	if k > 0 {
		u[11], u[12], u[13] = (s0-s.lane(0, 0))>>2, (s0-s.lane(1, 0))>>2, (s0-s.lane(2, 0))>>2
		u[14] = s.last[0] >> 4
		if k > 1 {
			u[15] = s.last[k-1] >> 3
		} else if s.lanes >= 3 {
			u[15] = fringe(2)
		}
	}
	return u
}

func (s *laneSample) errorAverage() *errorAverage {
	e := func(dx int64) int64 { return orZero(s.errors, s.x+dx)[s.k] }
	recent := (e(-2) + 2*e(-1) + 2*e(0) + e(1) + e(2) + abs(s.last[s.k])) >> 3
	hint := s.mood
	if s.k > 0 {
		hint = bitLen(abs(s.last[s.k-1]) >> 3)
	}
	key := [4]int64{s.k, min(magnitude(recent>>2), 23), bitLen(s.activity), min(hint, 7)}
	return entry(s.averages, key, errorAverage{8 * (recent + s.activity + 8), 2})
}

func (s *laneSample) below(v int64) int64 {
	z := clamp(((16*v-8-s.mean)*(26214400/s.spread))>>16, -11260, 11260)
	return 7*squash(z) + squash(z>>2) + v
}

func (s *laneSample) doubted() (values []int64) {
	for _, id := range s.rejected {
		if c := s.palette[id]; slices.Equal(c[:s.k], s.known[:s.k]) && !slices.Contains(values, c[s.k]) {
			values = append(values, c[s.k])
		}
	}
	return values
}

func (s *laneSample) massBetween(low, high int64) int64 {
	m := s.below(high) - s.below(low)
	share := 8 + 7*one(s.k == s.lanes-1)
	for _, v := range s.doubted() {
		if low <= v && v < high {
			m -= ((s.below(v+1) - s.below(v)) * share) >> 4
		}
	}
	return m
}

func (s *laneSample) chance(t int64) int64 {
	lower, upper := s.massBetween(s.low, t), s.massBetween(t, s.high)
	return 16*(4096*upper/(upper+lower)) + 8
}

func (s *laneSample) narrow(t, bit int64) {
	if bit == 1 {
		s.low = t
	} else {
		s.high = t
	}
}

func (s *laneSample) split(t, node, step int64) int64 {
	var alone int64
	if s.high == t+1 && slices.Contains(s.doubted(), t) {
		alone = 2
	} else if t == s.low+1 && slices.Contains(s.doubted(), s.low) {
		alone = 1
	}
	c := entry(s.corrections, [4]int64{s.k, s.way, min(step, 7), alone}, correction{})
	o := stretch(s.chance(t))
	bit := s.literal.mix(s.contexts, node, o+wrap32(c.slope*o)>>16+c.offset>>8)
	c.slope = wrap32(c.slope + (s.literal.miss*o)>>14)
	c.offset = wrap32(c.offset + s.literal.miss>>(3+8*one(alone == 0)))
	s.narrow(t, bit)
	return bit
}

func (s *laneSample) outward() {
	q := 1024 + 256*s.k + magnitude(s.spread>>4)
	o := func(i int) int64 { return clamp(s.v[i]+s.known[0]-s.centre, -5, 4) + 5 }
	s.contexts = []int64{
		256*q + 16*o(0) + o(1),
		hashAll(q, s.centre, orZero(s.known[:], s.k-1)),
		256*q + 4*magnitude(s.spread>>1) + (s.mean>>2)&3,
		65536*q + 4096*o(0) + 256*o(1) + 16*o(2) + o(3),
		4096*q + 256*o(1) + 16*o(4) + o(5),
		8192*q + 512*s.mood + 32*size(s.rejected) + bitLen(s.activity),
	}[:s.outwardInputs]

	up := s.split(min(s.centre, s.high-1), 0, 0)
	for reach, step := s.spread>>4+1, int64(1); s.high-s.low > reach; step++ {
		t := s.high - reach
		if up == 1 {
			t = s.low + reach
		}
		if s.split(t, 2*step-up, step) != up {
			break
		}
		if step > 1 {
			reach *= 2
		}
	}
	for s.high-s.low > 1 {
		t := (s.low + s.high) >> 1
		s.narrow(t, s.s.bit(s.chance(t)))
	}
}

func (s *laneSample) bitwise() {
	k, h := s.k, max(s.depth-4, 0)
	q, prev := k<<20, orZero(s.known[:], k-1)
	t := func(i int64) int64 { return s.lane(i, k) >> h }
	m := q + 65536*(s.mean>>(4+h))
	known := hashAll(k, s.known[0]+65536*s.known[1], s.known[2])
	s.way = 1
	s.contexts = []int64{
		known,
		q + 65536*(prev>>h) + s.lane(0, k),
		q + 65536*(prev>>h) + s.lane(1, k),
		q + 4096*t(0) + 256*t(1) + 16*(t(2)>>1) + t(3)>>1,
		hash(known, s.n[0]),
		q + s.lane(3, k),
		m + 256*(t(1)>>1) + 16*(t(4)>>1) + t(5)>>1,
		m + s.palette[s.guess[0]][k]>>max(h-1, 0),
	}[:s.bitInputs]

	node := int64(1)
	for step := range s.depth {
		node = 2*node + s.split((s.low+s.high)>>1, node, step)
	}
}

func init() {
	models[4] = model{pixelKind, func(out Page, in layerInput) { decodeGraphic(out, in.dictionary, in.payload) }}
}
