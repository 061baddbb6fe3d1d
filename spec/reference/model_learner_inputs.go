package reference

// The inputs of the network of learner.md.

func (p *learnerPlane) inputs() []int64 {
	var a []int64
	add := func(array [][]int64, offsets []learnerOffset, less int64) {
		for _, o := range offsets {
			a = append(a, p.ratio(p.at(array, o)-less))
		}
	}
	add(p.values, causalOffsets[:[]int{24, 20, 10}[p.e]], p.guess)
	add(p.errors, causalOffsets[:[]int{24, 20, 13}[p.e]], 0)
	for i, earlier := range p.earlier[:p.e] {
		causal, around := causalOffsets[:[]int{1: 12, 2: 10}[p.e]], aroundOffsets[:[]int{1: 13, 2: 9}[p.e]]
		add(p.excesses[i], causal, p.here(p.excesses[i]))
		add(earlier.values, around[1:], p.here(earlier.values))
		add(earlier.errors, around, 0)
	}
	a = append(a, make([]int64, 77-len(a))...)

	a = append(a,
		p.ratio(4*(p.broad-p.guess)),
		(1152-p.ratio(4*p.guess))>>1, (1152-p.ratio(4*(p.top-p.guess)))>>1,
		256, (min(learnerLg(p.scale), 3328)-2304)>>1,
		p.size(p.near>>1), p.size(p.middle>>2), p.size(p.far>>3), p.size(p.unrest),
		2*(p.guess/(p.n-1))-256, (p.guess+128)&255-128,
		learnerPhase(p.x), learnerPhase(p.y))
	for _, earlier := range p.earlier[:p.e] {
		a = append(a,
			p.size(p.sizes(earlier.errors, aroundOffsets[:1]))>>1,
			p.size(p.sizes(earlier.errors, aroundOffsets[1:9])>>3),
			p.size(p.sizes(earlier.errors, causalOffsets[:6])>>3))
	}
	return append(a, make([]int64, 96-len(a))...)
}

func (p *learnerPlane) ratio(d int64) int64 {
	shift, inverse := learnerDivisor(p.scale)
	r := (within(d>>shift, 1<<29/inverse) * inverse) >> 16
	return (16*within(r, 256) + 12*within(r, 1024) + 3*within(r, 4096) + r) >> 5
}

func (p *learnerPlane) size(v int64) int64 { return learnerLg(v+32) - learnerLg(p.scale) }

func learnerPhase(v int64) int64 {
	switch {
	case v&7 == 0:
		return 384
	case v&1 == 0:
		return 128
	}
	return -128
}
