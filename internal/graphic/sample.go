package graphic

// A bell is a heavy-tailed distribution around a forecast.
type bell struct {
	mean    int32
	inverse int64
}

// below returns the mass under the values below v. It grows strictly with v.
func (d bell) below(v int32) int32 {
	z := int32(min(max(int64(16*v-8-d.mean)*d.inverse>>16, -4*maxOdds), 4*maxOdds))
	return 7*int32(squash(z)) + int32(squash(z>>2)) + v
}

// codeSample codes one lane of a pixel by narrowing the range that it is in:
// outwards from the forecast if that is sharp, else bit by bit, which lets
// contexts learn the very values that follow them.
func (b *band) codeSample(lane int, f forecast) int32 {
	l := &b.literals
	sharp := f.spread < int32(T[20])<<max(b.depth-8, 0)
	centre := f.mean>>4 + 1
	if sharp {
		b.setSharpContexts(lane, f, centre)
	} else {
		b.setBroadContexts(lane, f)
	}
	var excluded [maxRejected]int32
	exclusions := b.exclusions(&excluded, lane)
	d := bell{f.mean, int64(int32(T[21]) << 16 / f.spread)}
	want := b.source[b.x].lane(lane)
	low, high := int32(0), int32(1)<<b.depth
	lowMass, highMass := d.below(low), d.below(high)
	stride, heading := f.spread>>4+1, 0
	node := uint32(1)
	for step := 0; high-low > 1; step++ {
		split := (low + high) >> 1
		switch {
		case !sharp:
		case step == 0:
			split = min(centre, high-1)
		case heading > 0 && low+stride < high:
			split = low + stride
		case heading < 0 && high-stride > low:
			split = high - stride
		}
		mass := d.below(split)
		prior := stretchTable[uint32(highMass-mass)<<12/uint32(highMass-lowMass)&4095]
		lone := 0
		for _, v := range exclusions {
			if v == low && split == low+1 {
				lone = 1
			} else if v == split && high == split+1 {
				lone = 2
			}
		}
		set := ((lane*2+flag(sharp))*8+min(step, 7))*3 + lone
		bit := l.code(b.stream, flag(want >= split), set, node, int32(prior))
		node = 2*node + uint32(bit)
		if bit == 1 {
			low, lowMass = split, mass
		} else {
			high, highMass = split, mass
		}
		if step == 0 {
			heading = 2*bit - 1
		} else if heading != 2*bit-1 {
			heading = 0
		} else if step > 1 {
			stride *= 2
		}
	}
	return low
}

// exclusions lists this lane of the rejected colours that agree with the
// lanes so far.
func (b *band) exclusions(list *[maxRejected]int32, lane int) []int32 {
	count := 0
	for _, id := range b.repeats.rejected[:b.repeats.rejections] {
		if c := b.colors[id]; c&(1<<(16*lane)-1) == b.literals.known {
			list[count] = c.lane(lane)
			count++
		}
	}
	return list[:count]
}

func (b *band) setSharpContexts(lane int, f forecast, centre int32) {
	l := &b.literals
	seed := hash(uint32(lane), uint32(f.spread>>4))
	// offset is where a neighbour's colour would put the sample.
	offset := func(i int) uint32 {
		v := l.near[i].lane(lane)
		if lane > 0 {
			v += l.known.lane(0) - l.near[i].lane(0)
		}
		return uint32(min(max(v-centre, -5), 4))
	}
	both := hash(hash(seed, offset(0)), offset(1))
	l.keys[0] = hash(hash(seed, uint32(f.spread>>1)), uint32(f.mean>>2&3))
	l.keys[1] = both
	if l.inputs > 2 {
		l.keys[2] = hash(hash(seed, uint32(centre)), uint32(l.known.lane(max(lane-1, 0))))
		l.keys[3] = hash(hash(both, offset(2)), offset(3))
	}
	if l.inputs > 4 {
		l.keys[4] = hash(hash(seed, uint32(centre)), uint32(l.near[0].lane(lane)))
		l.keys[5] = hash(hash(hash(seed, offset(1)), offset(5)), uint32(f.mean>>3&1))
		l.keys[6] = hash(hash(hash(seed, offset(0)), offset(4)), uint32(f.mean>>3&1))
		l.keys[7] = hash(hash(hash(seed, uint32(b.repeats.mood)), uint32(b.repeats.rejections)), uint32(octave(f.activity)))
	}
}

func (b *band) setBroadContexts(lane int, f forecast) {
	l := &b.literals
	shift := max(b.depth-4, 0)
	coarse := func(i int) uint32 { return uint32(l.near[i].lane(lane) >> shift) }
	seed := hash(uint32(lane)+bandChannels, 0)
	known := hash(hash(seed, uint32(l.known)), uint32(l.known>>32))
	l.keys[0] = known
	l.keys[1] = hash(hash(seed, uint32(l.near[0].lane(lane))), uint32(l.known.lane(max(lane-1, 0))>>shift))
	if l.inputs > 2 {
		l.keys[2] = hash(hash(seed, uint32(l.near[1].lane(lane))), uint32(l.known.lane(max(lane-1, 0))>>shift))
		l.keys[3] = hash(hash(hash(hash(seed, coarse(0)), coarse(1)), coarse(2)>>1), coarse(3)>>1)
	}
	if l.inputs > 4 {
		l.keys[4] = hash(known, b.repeats.near[0])
		l.keys[5] = hash(seed, uint32(l.near[3].lane(lane)))
		l.keys[6] = hash(hash(hash(hash(seed, uint32(f.mean>>4>>shift)), coarse(4)>>1), coarse(5)>>1), coarse(1)>>1)
		l.keys[7] = hash(hash(seed, uint32(b.colors[b.matches.guesses[0]].lane(lane)>>max(shift-1, 0))), uint32(f.mean>>4>>shift))
	}
}
