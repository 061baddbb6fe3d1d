package graphic

const (
	activityClasses = 4
	spreadSteps     = 24
)

// literalVariances holds the usual variances and those for photographic areas,
// where a context seen once says little.
var literalVariances = [2]variances{{13000, 256}, {2400, 256}}

// literalModel codes a pixel sample by sample.
type literalModel struct {
	mixer
	predictors  [groupChannels][activityClasses]predictor
	corrections [groupChannels][2][8][3]correction
	// spreads holds the mean miss by context.
	spreads [groupChannels][spreadSteps][spreadSteps][8]average
	// misses holds how far off the last prediction in each column was, and
	// latest how far off the last one anywhere was, with its sign.
	misses [][groupChannels]int32
	latest [groupChannels]int32

	near  [neighbours]color
	known color // the lanes coded so far
}

type average struct{ mean, count int32 }

// A prediction is what is expected of a sample.
type prediction struct {
	mean, spread int32 // in 16ths of a level
	activity     int32
}

// centre returns the first value above the mean.
func (f prediction) centre() int32 { return f.mean>>4 + 1 }

func (l *literalModel) reset(g *planeGroup) {
	l.misses, l.latest = zeroed(l.misses, g.width+4), [groupChannels]int32{}
	clear(l.corrections[:g.lanes])
	clear(l.spreads[:g.lanes])
	// Palette indices need the most contexts; other plane groups gain more from the cache.
	l.mixer.reset(0, g.tableBits+2*flag(g.lanes == 1), literalVariances[0])
	for lane := range l.predictors {
		for class := range l.predictors[lane] {
			l.predictors[lane][class] = predictor{20000, 20000, 6000}
		}
	}
}

// codeLiteral codes a pixel that no offer hit, and says how.
func (g *planeGroup) codeLiteral() (id uint32, outcome int) {
	l := &g.literals
	for i, id := range &g.repeats.near {
		l.near[i] = g.colors[id]
	}
	l.known = 0
	g.codeLane(0)
	if g.lanes == 1 {
		return g.id(l.known), byLiteral
	}
	id, found := g.offerCompletion(l.known.lane(0))
	outcome = byCompletion
	if !found {
		for lane := 1; lane < g.lanes; lane++ {
			g.codeLane(lane)
		}
		id, outcome = g.id(l.known), byLiteral
	}
	g.repeats.completion.learn(id)
	return id, outcome
}

func (g *planeGroup) codeLane(lane int) {
	l := &g.literals
	var in [taps]int32
	base := g.gather(&in, lane)
	f := prediction{activity: abs(in[0]) + abs(in[1]) + abs(in[2]) + abs(in[3]) + abs(in[4])}
	p := &l.predictors[lane][min(octave(f.activity>>max(g.depth-7, 1))/2, activityClasses-1)]
	sum, energy := p.predict(&in)
	// mean = base/2 + Σ w·x, in 16ths
	f.mean = int32(min(max(int64(base)*8+sum>>12, 0), 16<<g.depth-16))
	spread := g.spreadFor(lane, f.activity)
	f.spread = spread.mean>>4 + 2

	v := g.codeSample(lane, f)
	l.known |= color(v) << (16 * lane)
	miss := 16*v - f.mean
	l.latest[lane], l.misses[g.x+2][lane] = miss, abs(miss)
	// A running mean of |miss|, over at most the last 64 or so.
	spread.mean += (16*abs(miss) - spread.mean) / spread.count
	spread.count = min(spread.count+1, 64)
	p.train(&in, energy, miss)
}

// spreadFor returns the average of the misses, in 256ths, in places like this one.
func (g *planeGroup) spreadFor(lane int, activity int32) *average {
	l := &g.literals
	m := l.misses[g.x:][:5]
	recent := (m[0][lane] + 2*m[1][lane] + 2*m[2][lane] + m[3][lane] + m[4][lane] + abs(l.latest[lane])) >> 3
	hint := g.repeats.novelty
	if lane > 0 {
		hint = octave(abs(l.latest[lane-1]) >> 3)
	}
	a := &l.spreads[lane][min(magnitude(recent>>2), spreadSteps-1)][octave(activity)][min(hint, 7)]
	if a.count == 0 {
		*a = average{(recent + activity + 8) * 8, 2}
	}
	return a
}

// gather fills in a predictor's inputs and returns twice the value that it
// corrects. The inputs are differences between adjacent pixels, from which the
// predictor learns fastest, and later lanes are taken less the first.
func (g *planeGroup) gather(in *[taps]int32, lane int) (base int32) {
	l := &g.literals
	var v [neighbours]int32
	later := -int32(flag(lane > 0))
	for i, c := range &l.near {
		v[i] = c.lane(lane) - c.lane(0)&later
	}
	in[0], in[1], in[2], in[3] = v[0]-v[2], v[1]-v[2], v[3]-v[1], v[0]-v[4]
	in[4], in[5], in[6], in[7] = v[1]-v[5], v[3]-v[6], v[7]-v[3], v[2]-v[8]
	in[8], in[9], in[10] = v[2]-v[9], v[9]-v[10], v[6]-v[11]
	west, north, corner := l.near[0], l.near[1], l.near[2]
	// In subpixel text, blue on the left leads into this pixel.
	fringe := func(lane int) int32 { return west.lane(lane) - west.lane(0) - corner.lane(lane) + corner.lane(0) }
	if lane == 0 {
		if g.lanes >= 3 {
			in[11], in[12] = fringe(2), fringe(1)
			in[13], in[14] = west.lane(2)-west.lane(1), north.lane(2)-north.lane(1)
		}
		return v[0] + v[1]
	}
	first := l.known.lane(0)
	in[11], in[12], in[13] = (first-west.lane(0))>>2, (first-north.lane(0))>>2, (first-corner.lane(0))>>2
	in[14] = l.latest[0] >> 4
	if lane > 1 {
		in[15] = l.latest[lane-1] >> 3
	} else if g.lanes >= 3 {
		in[15] = fringe(2)
	}
	return v[0] + v[1] + 2*first
}
