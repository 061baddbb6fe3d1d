package reference

// The steps of coefficient.md that a block takes.

// A coefficientBlock is what a block keeps.
type coefficientBlock struct {
	dc               int64
	c, value, spread [64]int64
	bottom, right    [8][2]int64
	trust            [8]int64
	guideDC          [2]int64
}

func (b *coefficientBlock) coefficients() [64]int64 {
	all := b.c
	all[0] = b.dc
	return all
}

// An openBlock is one that is being decoded.
type openBlock struct {
	coefficientBlock
	plane      *coefficientPlane
	lane, x, y int64

	above, before, aboveLeft, aboveRight *coefficientBlock // A, L, AL and AR
	predicted                            int64
	guide                                [2][64]int64
	top, left                            [8][2]int64
	around, valueSize, missSize          [64]int64
	memory                               []int64

	// These are of the latest coefficient.
	p          [8]int64
	curve      coefficientCurve
	start, end int64
}

var nearWeights = [8][2]int64{{64, 0}, {96, 14}, {108, 49}, {122, 93}, {128, 128}, {120, 139}, {94, 118}, {52, 68}}

func farWeight(f, j int64) int64 { return timesSign(nearWeights[f][j], -((f + j) % 2)) }

func (b *openBlock) base(a, l int64) int64 { return (a + l) >> one(b.x > 0 && b.y > 0) }

func (b *openBlock) open(extent int64) {
	p := b.plane
	b.above, b.before = p.block(b.x, b.y-1), p.block(b.x-1, b.y)
	b.aboveLeft, b.aboveRight = p.block(b.x-1, b.y-1), p.block(b.x+1, b.y-1)
	b.makeGuides()
	b.predicted = b.base(b.above.dc, b.before.dc)
	for f := range 8 {
		for j := range 2 {
			flat := one(f == 0) * within(b.predicted*p.q(0), 32767) * nearWeights[0][j]
			b.top[f][j] = one(b.y > 0) * (b.above.bottom[f][j] - flat)
			b.left[f][j] = one(b.x > 0) * (b.before.right[f][j] - flat)
			b.bottom[f][j], b.right[f][j] = flat, flat
		}
	}
	for j := range b.trust {
		b.trust[j] = (3 * (b.above.trust[j] + b.before.trust[j])) >> 3
	}
	for k := range b.around {
		b.around[k] = (3*b.above.spread[k] + 3*b.before.spread[k] + 2*b.aboveRight.spread[k]) >> 3
	}
	b.memory = wrappedSum(p.origin, p.network.context.times(0, b.context(extent)))
}

func (b *openBlock) context(extent int64) (x []int64) {
	p := b.plane
	for k := range 64 {
		x = append(x, coefficientSize(b.above.value[k]), coefficientSize(b.before.value[k]))
	}
	for k := range 64 {
		x = append(x, b.around[k], p.running[b.lane][k]>>4)
	}
	x = append(x, 512*one(b.y == 0), 512*one(b.x == 0), 64*(extent-8), 0)
	for f := range 8 {
		x = append(x, coefficientSize(p.inSteps(b.top[f][0], 0)), coefficientSize(p.inSteps(b.left[f][0], 0)))
	}
	if len(p.earlier) > 0 {
		for k := range 64 {
			x = append(x, coefficientSize(b.guide[0][k]), coefficientSize(b.guide[1][k]))
		}
	}
	return x
}

func (b *openBlock) predict(k int64) {
	p, u, v := b.plane, k%8, k/8
	b.p = [8]int64{
		p.inSteps(b.top[u][0], k), p.inSteps(b.top[u][1], k), p.inSteps(b.left[v][0], k), p.inSteps(b.left[v][1], k),
		b.above.value[k], b.before.value[k], b.aboveRight.value[k], b.aboveLeft.value[k],
	}
	if len(p.earlier) > 0 {
		b.p[6], b.p[7] = b.guide[0][k], b.guide[1][k]
	}

	var x []int64
	for j := range 8 {
		x = append(x, coefficientSize(b.p[j]), coefficientSignedSize(b.trust[j]>>5))
	}
	x = append(x, b.around[k], p.running[b.lane][k]>>4)
	for _, shown := range shownCoefficients(k) {
		x = append(x, orZero(b.valueSize[:], shown), orZero(b.missSize[:], shown))
	}
	x = append(x, p.logStep(k), coefficientSize(b.p[0]+b.p[2]), coefficientSignedSize(b.p[0]), coefficientSignedSize(b.p[2]))
	b.curve = newCoefficientCurve(p.network.run(k, b.memory, x, p.bias[k]), b.p)
}

// shownCoefficients returns k1 and k2, with −1 for none.
func shownCoefficients(k int64) [2]int64 {
	u, v, k1, k2 := k%8, k/8, int64(-1), int64(-1)
	if v > 0 {
		k1 = k - 8
	} else if u > 1 {
		k1 = k - 2
	}
	if u > 0 {
		k2 = k - 1
	} else if v > 1 {
		k2 = k - 16
	}
	return [2]int64{k1, k2}
}

func (b *openBlock) decode(k int64) {
	state := b.plane.state[b.lane]
	slot := state % allSlots
	if slot >= escapeSlot {
		b.c[k] = wrap16(b.plane.side.bits(16))
		b.start, b.end = escapeSlot, allSlots
	} else {
		b.c[k] = b.curve.find(slot)
		b.start, b.end = b.curve.below(b.c[k]), b.curve.below(b.c[k]+1)
	}
	if state = (b.end-b.start)*(state>>22) + slot - b.start; state < 1<<24 {
		state = state<<32 | b.plane.words.unsigned(4)
	}
	b.plane.state[b.lane] = state
}

func (b *openBlock) absorb(k int64) {
	c, u, v := b.c[k], k%8, k/8
	miss := 16*c - b.curve.mean>>4
	b.valueSize[k], b.missSize[k] = coefficientSize(16*c), coefficientSize(miss)
	news := []int64{b.valueSize[k], b.missSize[k], coefficientSignedSize(16 * c), coefficientSignedSize(miss)}
	b.memory = wrappedSum(b.memory, b.plane.network.update.times(k, news))
	level := within(c*b.plane.q(k), 32767)
	for j := range int64(2) {
		b.top[u][j] -= level * nearWeights[v][j]
		b.bottom[u][j] += level * farWeight(v, j)
		b.left[v][j] -= level * nearWeights[u][j]
		b.right[v][j] += level * farWeight(u, j)
	}
	for j, p := range b.p {
		agreement := min(b.valueSize[k], coefficientSize(p))
		b.trust[j] += timesSign(timesSign(agreement, c), p)
	}
}

func (b *openBlock) adaptBiases(k int64) {
	bias := b.plane.bias[k]
	low, high := b.start>>10-2048, b.end>>10-2048 // a and b
	for j, p := range b.p {
		bias[j] += ((low + high) * timesSign(min(coefficientSize(p), 512), p)) >> 11
	}
	bias[8] += (low*low + low*high + high*high - 1<<22) >> 10
	push := -timesSign(low+high, b.c[k])
	if b.c[k] == 0 {
		push = 4 * (((1<<23 - low*low - high*high) >> 2) / max(high-low, 16))
	}
	bias[10] += (push * min((8*b.curve.mantissa)>>b.curve.exponent, 128)) >> 5
	bias[11] += (low + high) >> 1
}

func (b *openBlock) close() {
	for k, c := range b.c {
		b.value[k] = within(16*c, 32767)
		b.spread[k] = (3*coefficientSize(b.value[k]) + 5*b.around[k]) >> 3
	}
	b.dc = wrap16(b.predicted + b.c[0])
	b.plane.blocks[[2]int64{b.x, b.y}] = new(b.coefficientBlock)
}
