package graphic

import "slices"

// A bell is a heavy-tailed distribution around a forecast.
type bell struct {
	mean, inverse int32
}

// below returns the mass under the values below v. It grows strictly with v.
func (d bell) below(v int32) int32 {
	z := int32(min(max(int64(16*v-8-d.mean)*int64(d.inverse)>>16, -4*maxOdds), 4*maxOdds))
	return 7*int32(squash(z)) + int32(squash(z>>2)) + v
}

// An interval holds the values from low up to, but without, high that a sample
// may still have.
type interval struct {
	bell
	low, high         int32
	lowMass, highMass int32
	// The values that rejected colours make unlikely, and the mass they lose.
	doubted, lost [maxRejected]int32
	doubts        int
}

// The ways a split can leave a doubted value alone on one side.
const (
	noneAlone = iota
	aloneBelow
	aloneAbove
)

// chance returns the probability, in 65536ths, that the sample is at least
// split, given the mass below that.
func (r *interval) chance(split, mass int32) (p uint16, alone int) {
	upper, lower := r.highMass-mass, mass-r.lowMass
	for i, v := range r.doubted[:r.doubts] {
		switch {
		case v < r.low || v >= r.high:
		case v < split:
			lower -= r.lost[i]
			alone = max(alone, aloneBelow*flag(split == r.low+1))
		default:
			upper -= r.lost[i]
			alone = max(alone, aloneAbove*flag(r.high == split+1))
		}
	}
	return uint16(uint32(upper)<<12/uint32(upper+lower))<<4 | 8, alone
}

func (r *interval) narrow(bit int, split, mass int32) {
	if bit == 1 {
		r.low, r.lowMass = split, mass
	} else {
		r.high, r.highMass = split, mass
	}
}

// openInterval starts r at every value of a lane.
func (b *band) openInterval(r *interval, lane int, f forecast) {
	r.bell = bell{f.mean, 400 << 16 / f.spread}
	r.high = 1 << b.depth
	r.lowMass, r.highMass = r.below(0), r.below(r.high)
	share := int32(8 + 7*flag(lane == b.lanes-1))
	for _, id := range b.repeats.rejected[:b.repeats.rejections] {
		c := b.colors[id]
		if v := c.lane(lane); c&(1<<(16*lane)-1) == b.literals.known && !slices.Contains(r.doubted[:r.doubts], v) {
			r.doubted[r.doubts], r.lost[r.doubts] = v, (r.below(v+1)-r.below(v))*share>>4
			r.doubts++
		}
	}
}

// A correction is the learned error of the bell's log-odds.
type correction struct{ slope, offset int32 }

// codeSplit codes whether the sample is at least split, and narrows r to match.
func (b *band) codeSplit(r *interval, split, want int32, node uint32, corrections *[3]correction) int {
	mass := r.below(split)
	p, alone := r.chance(split, mass)
	odds := stretch(p)
	c, m := &corrections[alone], &b.literals.mixer
	bit := m.code(b.stream, flag(want >= split), node, odds+c.slope*odds>>16+c.offset>>8)
	c.slope += m.miss * odds >> 14
	c.offset += m.miss >> (3 + 8*flag(alone == noneAlone))
	r.narrow(bit, split, mass)
	return bit
}

// codeByBits codes a sample from its high bit down, which lets contexts learn
// the very values that follow them.
func (b *band) codeByBits(r *interval, lane int) {
	want := b.source[b.x].lane(lane)
	corrections := &b.literals.corrections[lane][0]
	node := uint32(1)
	for step := range b.depth {
		node = 2*node + uint32(b.codeSplit(r, (r.low+r.high)>>1, want, node, &corrections[min(step, 7)]))
	}
}

// codeOutwards codes the side of the forecast that a sample is on, how many
// strides away it is, and then where in that stride.
func (b *band) codeOutwards(r *interval, lane int, f forecast) {
	want := b.source[b.x].lane(lane)
	corrections := &b.literals.corrections[lane][1]
	up := b.codeSplit(r, min(f.centre(), r.high-1), want, 0, &corrections[0])
	stride := f.spread>>4 + 1
	for step := 1; r.high-r.low > stride; step++ {
		split := r.high - stride
		if up == 1 {
			split = r.low + stride
		}
		if b.codeSplit(r, split, want, uint32(2*step-up), &corrections[min(step, 7)]) != up {
			break
		}
		stride <<= flag(step > 1)
	}
	for r.high-r.low > 1 {
		split := (r.low + r.high) >> 1
		mass := r.below(split)
		p, _ := r.chance(split, mass)
		r.narrow(b.bit(flag(want >= split), p), split, mass)
	}
}

// codeSample codes one lane of a pixel.
func (b *band) codeSample(lane int, f forecast) int32 {
	var r interval
	b.openInterval(&r, lane, f)
	photographic := b.lanes > 1 && b.repeats.mood == 3*byLiteral
	b.literals.temper = literalTempers[flag(photographic)]
	if photographic || f.spread < 28<<max(b.depth-8, 0) {
		b.setOutwardContexts(lane, f)
		b.codeOutwards(&r, lane, f)
	} else {
		b.setBitContexts(lane, f)
		b.codeByBits(&r, lane)
	}
	return r.low
}

func (b *band) setOutwardContexts(lane int, f forecast) {
	l := &b.literals
	if l.inputs = b.outwardInputs; l.inputs == 0 {
		return
	}
	centre := f.centre()
	// offset is where a neighbour's colour would put the sample, in four bits.
	offset := func(i int) uint32 {
		v := l.near[i].lane(lane)
		if lane > 0 {
			v += l.known.lane(0) - l.near[i].lane(0)
		}
		return uint32(min(max(v-centre, -5), 4) + 5)
	}
	base := uint32(1<<10 | lane<<8 | magnitude(f.spread>>4))
	both := offset(0)<<4 | offset(1)
	l.set(0, base<<8|both)
	l.set(1, hash3(base, uint32(centre), uint32(l.known.lane(max(lane-1, 0)))))
	if l.inputs > 2 {
		l.set(2, base<<8|uint32(magnitude(f.spread>>1))<<2|uint32(f.mean>>2&3))
		l.set(3, base<<16|both<<8|offset(2)<<4|offset(3))
		l.set(4, base<<12|offset(1)<<8|offset(4)<<4|offset(5))
		l.set(5, base<<13|uint32(b.repeats.mood<<9|b.repeats.rejections<<5|octave(f.activity)))
	}
}

func (b *band) setBitContexts(lane int, f forecast) {
	l := &b.literals
	l.inputs = b.bitInputs
	shift := max(b.depth-4, 0)
	near := func(i int) uint32 { return uint32(l.near[i].lane(lane)) }
	known := hash3(uint32(lane), uint32(l.known), uint32(l.known>>32))
	l.set(0, known)
	base := uint32(lane) << 20
	if l.inputs > 1 {
		earlier := base | uint32(l.known.lane(max(lane-1, 0))>>shift)<<16
		l.set(1, earlier|near(0))
		l.set(2, earlier|near(1))
		l.set(3, base|near(0)>>shift<<12|near(1)>>shift<<8|near(2)>>shift>>1<<4|near(3)>>shift>>1)
	}
	if l.inputs > 4 {
		mean := base | uint32(f.mean>>4>>shift)<<16
		l.set(4, hash(known, b.repeats.near[0]))
		l.set(5, base|near(3))
		l.set(6, mean|near(1)>>shift>>1<<8|near(4)>>shift>>1<<4|near(5)>>shift>>1)
		l.set(7, mean|uint32(b.colors[b.matches.guesses[0]].lane(lane)>>max(shift-1, 0)))
	}
}
