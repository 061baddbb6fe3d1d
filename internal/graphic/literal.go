package graphic

const (
	activityClasses = 4
	spreadSteps     = 24
)

// literalModel codes a pixel sample by sample.
type literalModel struct {
	mixer
	predictors [bandChannels][activityClasses]predictor
	// misses holds how far off the last prediction in each column was.
	misses [][bandChannels]int32
	// spreads holds the mean miss by context.
	spreads []spread

	near     [12]color
	known    color               // the lanes coded so far
	residual [bandChannels]int32 // their misses
	latest   [bandChannels]int32
}

type spread struct{ mean, count int32 }

// A forecast is what is expected of a sample, in 16ths of a level.
type forecast struct {
	mean, spread int32
	activity     int32
	recent       int32
}

func (l *literalModel) reset(b *band) {
	l.mixer.reset(b.sampleInputs, min(b.tableBits, 16), bandChannels*2*8*3, int32(T[16])*1024)
	l.rate = int32(T[17])
	l.misses = zeroed(l.misses, b.width+4)
	l.spreads = zeroed(l.spreads, bandChannels*spreadSteps*spreadSteps*8)
	l.latest = [bandChannels]int32{}
	for lane := range l.predictors {
		for class := range l.predictors[lane] {
			l.predictors[lane][class] = predictor{32768, 32768, -20000, 8000}
		}
	}
}

// codeLiteral codes a pixel that no offer hit, and says how.
func (b *band) codeLiteral() (id uint32, outcome int) {
	l := &b.literals
	for i, id := range b.repeats.near {
		l.near[i] = b.colors[id]
	}
	l.known = 0
	b.codeLane(0)
	if b.lanes == 1 {
		return b.id(l.known), byLiteral
	}
	id, found := b.offerCompletion(l.known.lane(0))
	outcome = byCompletion
	if !found {
		for lane := 1; lane < b.lanes; lane++ {
			b.codeLane(lane)
		}
		id, outcome = b.id(l.known), byLiteral
	}
	b.repeats.completion.learn(id)
	return id, outcome
}

// gather fills in a predictor's inputs, which are doubled, and returns twice
// the value that they are relative to. Later lanes are taken less the first.
func (l *literalModel) gather(inputs *[taps]int32, lane int) (base int32) {
	later := -int32(flag(lane > 0))
	for i, c := range &l.near {
		inputs[i] = c.lane(lane) - c.lane(0)&later
	}
	base = inputs[0] + inputs[1]
	for i := range l.near {
		inputs[i] = 2*inputs[i] - base
	}
	if lane > 0 {
		first, west, north := l.known.lane(0), l.near[0].lane(0), l.near[1].lane(0)
		inputs[12] = (2*first - west - north) >> T[18]
		inputs[13] = (west - north) >> T[18]
		inputs[14] = l.residual[0] >> 3
		if lane > 1 {
			inputs[15] = l.residual[lane-1] >> 2
		}
		base += 2 * first
	}
	return base
}

func (b *band) codeLane(lane int) {
	l := &b.literals
	var inputs [taps]int32
	base := l.gather(&inputs, lane)
	var f forecast
	f.activity = (abs(inputs[0]-inputs[2]) + abs(inputs[1]-inputs[2]) + abs(inputs[1]-inputs[3]) + abs(inputs[0]-inputs[4]) + abs(inputs[1]-inputs[5])) >> 1
	p := &l.predictors[lane][min(octave(f.activity>>max(b.depth-8, 0)>>T[19])/2, activityClasses-1)]
	sum, energy := p.predict(&inputs)
	f.mean = int32(min(max(int64(base)*8+sum>>13, 0), 16<<b.depth-16))

	m := l.misses[b.x:][:5]
	f.recent = (m[0][lane] + 2*m[1][lane] + 2*m[2][lane] + m[3][lane] + m[4][lane] + l.latest[lane]) >> 3
	earlier := b.repeats.mood / 4
	if lane > 0 {
		earlier = min(octave(abs(l.residual[lane-1])>>3), 7)
	}
	s := &l.spreads[((lane*spreadSteps+min(magnitude(f.recent>>2), spreadSteps-1))*spreadSteps+octave(f.activity))*8+earlier]
	if s.count == 0 {
		*s = spread{(f.recent + f.activity + 8) * 8, 2}
	}
	f.spread = s.mean>>4 + 2

	v := b.codeSample(lane, f)
	l.known |= color(v) << (16 * lane)
	miss := 16*v - f.mean
	l.residual[lane], m[2][lane], l.latest[lane] = miss, abs(miss), abs(miss)
	s.mean += (16*abs(miss) - s.mean) / s.count
	s.count = min(s.count+1, 64)
	p.train(&inputs, energy, miss)
}
