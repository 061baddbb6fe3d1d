package graphic

import "slices"

// A density is a heavy-tailed distribution around a prediction. inverse is 400/spread, in 65536ths.
type density struct {
	mean, inverse int32
}

// below returns the mass under the values below v, as a mixture of two logistics:
// 7·squash(z) + squash(z/4), with z = (400/256)·(v − ½ − mean)/spread. Adding v
// makes it grow strictly.
func (d density) below(v int32) int32 {
	z := int32(min(max(int64(16*v-8-d.mean)*int64(d.inverse)>>16, -4*maxOdds), 4*maxOdds))
	return 7*int32(squash(z)) + int32(squash(z>>2)) + v
}

// An interval holds the values from low up to, but without, high that a sample
// may still have.
type interval struct {
	density
	low, high         int32
	lowMass, highMass int32
	// The values that rejected colours make unlikely, and the mass they lose.
	excluded, lost [maxRejected]int32
	exclusions     int
}

// The ways a split can leave a excluded value alone on one side.
const (
	noneAlone = iota
	aloneBelow
	aloneAbove
)

// chance returns the probability, in 65536ths, that the sample is at least
// split, given the mass below that.
func (r *interval) chance(split, mass int32) (p uint16, alone int) {
	upper, lower := r.highMass-mass, mass-r.lowMass
	for i, v := range r.excluded[:r.exclusions] {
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
func (g *planeGroup) openInterval(r *interval, lane int, f prediction) {
	r.density = density{f.mean, 400 << 16 / f.spread}
	r.high = 1 << g.depth
	r.lowMass, r.highMass = r.below(0), r.below(r.high)
	share := int32(8 + 7*flag(lane == g.lanes-1))
	for _, id := range g.repeats.rejected[:g.repeats.rejections] {
		c := g.colors[id]
		if v := c.lane(lane); c&(1<<(16*lane)-1) == g.literals.known && !slices.Contains(r.excluded[:r.exclusions], v) {
			r.excluded[r.exclusions], r.lost[r.exclusions] = v, (r.below(v+1)-r.below(v))*share>>4
			r.exclusions++
		}
	}
}

// A correction is the learned error of the density's log-odds.
type correction struct{ slope, offset int32 }

// codeSplit codes whether the sample is at least split, and narrows r to match. The
// mixer's prior is (1 + slope)·odds + offset, where slope and offset are in 65536ths
// and follow the gradient of the codelength.
func (g *planeGroup) codeSplit(r *interval, split, want int32, node uint32, corrections *[3]correction) int {
	mass := r.below(split)
	p, alone := r.chance(split, mass)
	odds := stretch(p)
	c, m := &corrections[alone], &g.literals.mixer
	bit := m.code(g.stream, flag(want >= split), node, odds+c.slope*odds>>16+c.offset>>8)
	c.slope += m.residual * odds >> 14
	c.offset += m.residual >> (3 + 8*flag(alone == noneAlone))
	r.narrow(bit, split, mass)
	return bit
}

// codeByBits codes a sample from its high bit down, which lets contexts learn
// the very values that follow them.
func (g *planeGroup) codeByBits(r *interval, lane int) {
	want := g.source[g.x].lane(lane)
	corrections := &g.literals.corrections[lane][0]
	node := uint32(1)
	for step := range g.depth {
		node = 2*node + uint32(g.codeSplit(r, (r.low+r.high)>>1, want, node, &corrections[min(step, 7)]))
	}
}

// codeOutwards codes the side of the prediction that a sample is on, how many
// strides away it is, and then where in that stride.
func (g *planeGroup) codeOutwards(r *interval, lane int, f prediction) {
	want := g.source[g.x].lane(lane)
	corrections := &g.literals.corrections[lane][1]
	up := g.codeSplit(r, min(f.centre(), r.high-1), want, 0, &corrections[0])
	stride := f.spread>>4 + 1
	for step := 1; r.high-r.low > stride; step++ {
		split := r.high - stride
		if up == 1 {
			split = r.low + stride
		}
		if g.codeSplit(r, split, want, uint32(2*step-up), &corrections[min(step, 7)]) != up {
			break
		}
		stride <<= flag(step > 1)
	}
	for r.high-r.low > 1 {
		split := (r.low + r.high) >> 1
		mass := r.below(split)
		p, _ := r.chance(split, mass)
		r.narrow(g.bit(flag(want >= split), p), split, mass)
	}
}

// codeSample codes one lane of a pixel.
func (g *planeGroup) codeSample(lane int, f prediction) int32 {
	var r interval
	g.openInterval(&r, lane, f)
	photographic := g.lanes > 1 && g.repeats.novelty == 3*byLiteral
	g.literals.variances = literalVariances[flag(photographic)]
	if photographic || f.spread < 28<<max(g.depth-8, 0) {
		g.setOutwardContexts(lane, f)
		g.codeOutwards(&r, lane, f)
	} else {
		g.setBitContexts(lane, f)
		g.codeByBits(&r, lane)
	}
	return r.low
}

func (g *planeGroup) setOutwardContexts(lane int, f prediction) {
	l := &g.literals
	if l.inputs = g.outwardInputs; l.inputs == 0 {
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
		l.set(5, base<<13|uint32(g.repeats.novelty<<9|g.repeats.rejections<<5|octave(f.activity)))
	}
}

func (g *planeGroup) setBitContexts(lane int, f prediction) {
	l := &g.literals
	l.inputs = g.bitInputs
	shift := max(g.depth-4, 0)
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
		l.set(4, hash(known, g.repeats.near[0]))
		l.set(5, base|near(3))
		l.set(6, mean|near(1)>>shift>>1<<8|near(4)>>shift>>1<<4|near(5)>>shift>>1)
		l.set(7, mean|uint32(g.colors[g.matches.guesses[0]].lane(lane)>>max(shift-1, 0)))
	}
}
