package reference

// A plane of learner.md.

type learnerOffset struct{ dx, dy int64 }

// These are C and A.
var (
	causalOffsets = []learnerOffset{
		{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {-2, 0}, {0, -2}, {-2, -1}, {2, -1}, {-1, -2}, {1, -2}, {-2, -2}, {2, -2},
		{-3, 0}, {0, -3}, {-3, -1}, {3, -1}, {-1, -3}, {1, -3}, {-3, -2}, {3, -2}, {-2, -3}, {2, -3}, {-4, 0}, {0, -4},
	}
	aroundOffsets = []learnerOffset{
		{0, 0}, {-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}, {-2, 0}, {0, -2}, {2, 0}, {0, 2},
	}
)

const learnerMargin = 4

// learnerArrays are V, E, U, X1 and X2, each by y and x, with their margins.
type learnerArrays struct {
	values, errors, unrests [][]int64
	excesses                [2][][]int64
}

func newLearnerArrays(shape Page) learnerArrays {
	array := func() [][]int64 { return grid[int64](shape.Height+2*learnerMargin, shape.Width+2*learnerMargin) }
	return learnerArrays{array(), array(), array(), [2][][]int64{array(), array()}}
}

type learnerPlane struct {
	learnerArrays
	earlier                  [2]learnerArrays
	stream                   *stream
	width, height, n, top, e int64

	regression learnerRegression
	network    *learnerNetwork
	correction learnerCorrection

	// These are of the sample being decoded.
	x, y                                           int64
	guess, broad, near, middle, far, unrest, scale int64
}

func newLearnerPlane(s *stream, shape Page, n, e int64, earlier [2]learnerArrays) *learnerPlane {
	return &learnerPlane{
		learnerArrays: newLearnerArrays(shape), earlier: earlier, stream: s,
		width: shape.Width, height: shape.Height, n: n, top: 256 * (n - 1), e: e,
		regression: newLearnerRegression(shape.Width), network: newLearnerNetwork(e), correction: newLearnerCorrection(),
	}
}

func (p *learnerPlane) element(array [][]int64, o learnerOffset) *int64 {
	return &array[learnerMargin+p.y+o.dy][learnerMargin+p.x+o.dx]
}

func (p *learnerPlane) at(array [][]int64, o learnerOffset) int64 { return *p.element(array, o) }

func (p *learnerPlane) here(array [][]int64) int64 { return p.at(array, learnerOffset{}) }

func (p *learnerPlane) set(array [][]int64, v int64) { *p.element(array, learnerOffset{}) = v }

func (p *learnerPlane) sizes(array [][]int64, offsets []learnerOffset) (sum int64) {
	for _, o := range offsets {
		sum += abs(p.at(array, o))
	}
	return sum
}

func (p *learnerPlane) setValue(v int64) {
	p.set(p.values, v)
	for i, excess := range p.excesses {
		p.set(excess, v-p.here(p.earlier[i].values))
	}
}

func (p *learnerPlane) decode(x, y int64) (level int64) {
	p.x, p.y = x, y
	terms, left := p.terms(), p.at(p.values, causalOffsets[0])
	if x&3 == 0 {
		p.regression.refit(x>>2, len(terms))
	}
	p.guess = clamp(left+dotProduct(terms, p.regression.w[:])>>16, 0, p.top)
	p.broad = clamp(left+dotProduct(terms, p.regression.z[:])>>16, 0, p.top)
	p.setValue(p.guess)
	p.near, p.middle, p.far = p.sizes(p.errors, causalOffsets[:2]), p.sizes(p.errors, causalOffsets[2:6]), p.sizes(p.errors, causalOffsets[6:12])
	p.unrest = (p.at(p.unrests, causalOffsets[0]) + p.at(p.unrests, causalOffsets[3])) >> 1
	p.scale = (4*p.near+2*p.middle+p.far+10*p.unrest)>>5 + 32

	mixture := p.newMixture(p.network.run(p.inputs()))
	level = p.decodeLevel(mixture)
	p.network.learn(mixture.slopes(level))
	if (y*p.width+x+1)%32 == 0 {
		p.network.step(128 + 192*32768/(32768+y*p.width))
	}

	p.setValue(256 * level)
	miss := 256*level - mixture.mean
	p.set(p.errors, miss)
	p.set(p.unrests, p.unrest+(abs(miss)-p.unrest+4)>>3)
	p.regression.gather(terms, 256*level-left, p.scale+abs(miss)>>1+256)
	if x&3 == 3 || x == p.width-1 {
		p.regression.endColumn(x >> 2)
		if (x>>2+5*y)&15 == 0 {
			p.regression.broaden(x>>2, len(terms))
		}
	}
	p.fillMargin()
	return level
}

func (p *learnerPlane) fillMargin() {
	fill := func(applies bool, firstX, lastX, firstY, lastY int64) {
		for dy := firstY; applies && dy <= lastY; dy++ {
			for dx := firstX; dx <= lastX; dx++ {
				for _, array := range [][][]int64{p.values, p.errors, p.unrests, p.excesses[0], p.excesses[1]} {
					*p.element(array, learnerOffset{dx, dy}) = p.here(array)
				}
			}
		}
	}
	fill(p.y == 0, 0, 4, -4, -1)
	fill(p.x == 0, -4, -1, 0, 1)
	fill(p.x == p.width-1, 1, 4, 0, 0)
	fill(p.y == p.height-1, 0, 0, 1, 4)
}
