package reference

import "slices"

type errorAverage struct{ mean, count int64 }

type correction struct{ slope, offset int64 }

type samplePredictor struct {
	literal     *mixer
	last        [4]int64
	errors      [][4]int64
	weights     map[[2]int64]*[16]int64
	averages    map[[4]int64]*errorAverage
	corrections map[[4]int64]*correction
}

func newSamplePredictor(literal *mixer, width int64) samplePredictor {
	return samplePredictor{
		literal: literal, errors: make([][4]int64, width), weights: map[[2]int64]*[16]int64{},
		averages: map[[4]int64]*errorAverage{}, corrections: map[[4]int64]*correction{},
	}
}

// A planeSample is the sample of plane k on its way to being known.
type planeSample struct {
	*planeGroup
	k                              int64
	known                          colour // the earlier planes
	v                              [12]int64
	activity, mean, spread, centre int64
	low, high                      int64
	way                            int64
	contexts                       []int64
}

func (b *planeGroup) decodeSample(known colour, k int64) int64 {
	s := &planeSample{planeGroup: b, k: k, known: known, high: 1 << b.depth}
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

	b.literal.initial = 13000
	photographic := b.planes > 1 && b.novelty == 9
	if photographic {
		b.literal.initial = 2400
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

func (s *planeSample) inputs() [16]int64 {
	v, k, s0 := &s.v, s.k, s.known[0]
	for i := range int64(12) {
		v[i] = s.plane(i, k) - s.plane(i, 0)*one(k > 0)
	}
	fringe := func(j int64) int64 { return s.plane(0, j) - s.plane(0, 0) - s.plane(2, j) + s.plane(2, 0) }
	u := [16]int64{
		v[0] - v[2], v[1] - v[2], v[3] - v[1], v[0] - v[4], v[1] - v[5], v[3] - v[6],
		v[7] - v[3], v[2] - v[8], v[2] - v[9], v[9] - v[10], v[6] - v[11],
	}
	if k == 0 && s.planes >= 3 {
		u[11], u[12] = fringe(2), fringe(1)
		u[13], u[14] = s.plane(0, 2)-s.plane(0, 1), s.plane(1, 2)-s.plane(1, 1)
	}
	if k > 0 {
		u[11], u[12], u[13] = (s0-s.plane(0, 0))>>2, (s0-s.plane(1, 0))>>2, (s0-s.plane(2, 0))>>2
		u[14] = s.last[0] >> 4
		if k > 1 {
			u[15] = s.last[k-1] >> 3
		} else if s.planes >= 3 {
			u[15] = fringe(2)
		}
	}
	return u
}

func (s *planeSample) errorAverage() *errorAverage {
	e := func(dx int64) int64 { return orZero(s.errors, s.x+dx)[s.k] }
	recent := (e(-2) + 2*e(-1) + 2*e(0) + e(1) + e(2) + abs(s.last[s.k])) >> 3
	hint := s.novelty
	if s.k > 0 {
		hint = bitLen(abs(s.last[s.k-1]) >> 3)
	}
	key := [4]int64{s.k, min(magnitude(recent>>2), 23), bitLen(s.activity), min(hint, 7)}
	return entry(s.averages, key, errorAverage{8 * (recent + s.activity + 8), 2})
}

func (s *planeSample) below(v int64) int64 {
	z := clamp(((16*v-8-s.mean)*(26214400/s.spread))>>16, -11260, 11260)
	return 7*squash(z) + squash(z>>2) + v
}

func (s *planeSample) excluded() (values []int64) {
	for _, id := range s.rejected {
		if c := s.palette[id]; slices.Equal(c[:s.k], s.known[:s.k]) && !slices.Contains(values, c[s.k]) {
			values = append(values, c[s.k])
		}
	}
	return values
}

func (s *planeSample) massBetween(low, high int64) int64 {
	m := s.below(high) - s.below(low)
	share := 8 + 7*one(s.k == s.planes-1)
	for _, v := range s.excluded() {
		if low <= v && v < high {
			m -= ((s.below(v+1) - s.below(v)) * share) >> 4
		}
	}
	return m
}

func (s *planeSample) chance(t int64) int64 {
	lower, upper := s.massBetween(s.low, t), s.massBetween(t, s.high)
	return 16*(4096*upper/(upper+lower)) + 8
}

func (s *planeSample) narrow(t, bit int64) {
	if bit == 1 {
		s.low = t
	} else {
		s.high = t
	}
}

func (s *planeSample) split(t, node, step int64) int64 {
	var alone int64
	if s.high == t+1 && slices.Contains(s.excluded(), t) {
		alone = 2
	} else if t == s.low+1 && slices.Contains(s.excluded(), s.low) {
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

func (s *planeSample) outward() {
	q := 1024 + 256*s.k + magnitude(s.spread>>4)
	o := func(i int) int64 { return clamp(s.v[i]+s.known[0]-s.centre, -5, 4) + 5 }
	s.contexts = []int64{
		256*q + 16*o(0) + o(1),
		hashAll(q, s.centre, orZero(s.known[:], s.k-1)),
		256*q + 4*magnitude(s.spread>>1) + (s.mean>>2)&3,
		65536*q + 4096*o(0) + 256*o(1) + 16*o(2) + o(3),
		4096*q + 256*o(1) + 16*o(4) + o(5),
		8192*q + 512*s.novelty + 32*size(s.rejected) + bitLen(s.activity),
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

func (s *planeSample) bitwise() {
	k, h := s.k, max(s.depth-4, 0)
	q, prev := k<<20, orZero(s.known[:], k-1)
	t := func(i int64) int64 { return s.plane(i, k) >> h }
	m := q + 65536*(s.mean>>(4+h))
	known := hashAll(k, s.known[0]+65536*s.known[1], s.known[2])
	s.way = 1
	s.contexts = []int64{
		known,
		q + 65536*(prev>>h) + s.plane(0, k),
		q + 65536*(prev>>h) + s.plane(1, k),
		q + 4096*t(0) + 256*t(1) + 16*(t(2)>>1) + t(3)>>1,
		hash(known, s.n[0]),
		q + s.plane(3, k),
		m + 256*(t(1)>>1) + 16*(t(4)>>1) + t(5)>>1,
		m + s.palette[s.guess[0]][k]>>max(h-1, 0),
	}[:s.bitInputs]

	node := int64(1)
	for step := range s.depth {
		node = 2*node + s.split((s.low+s.high)>>1, node, step)
	}
}
