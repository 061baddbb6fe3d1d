package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomCurves(rng *rand.Rand) *Curves {
	curves := new(Curves)
	for i := range curves {
		if i%Knots > 0 {
			curves[i] = min(curves[i-1]+rng.Uint32N(1<<(14+rng.IntN(9))), CurveMass)
		}
	}
	return curves
}

func randomAxis(rng *rand.Rand) *Axis {
	axis := &Axis{Stretch: rng.Int32N(7)}
	uneven := axis.Stretch <= 2 && rng.IntN(2) == 0
	for range 2 + rng.IntN(1000) {
		width := int32(1)
		if uneven {
			width += rng.Int32N(15)
			axis.Spans = append(axis.Spans, slices.Repeat([]uint32{uint32(width<<axis.Stretch<<16 | axis.Total)}, int(width))...)
		}
		axis.Total += width << axis.Stretch
	}
	if uneven {
		axis.Spans = append(axis.Spans, 0)
	}
	axis.Floor = 1 << 16 / axis.Total
	return axis
}

func TestIntervalKernelsEqualTheirTwins(t *testing.T) {
	curves := randomCurves(rand.New(rand.NewPCG(1, 1)))
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 3))
		run := func() []int16 { return randomWords(rng, GroupLanes) }
		o, axis, minScale := &Outputs{run(), run(), run(), run(), run(), run(), run()}, randomAxis(rng), rng.Int32N(7)<<8
		var blocks, twinBlocks [GroupLanes / BlockLanes]Block
		Prepare(blocks[:], o, minScale)
		if prepareGeneric(twinBlocks[:], o, minScale); blocks != twinBlocks {
			t.Fatalf("seed %d: Prepare gives %v, its twin %v", seed, blocks, twinBlocks)
		}

		var g, twin Group
		positions := run()
		twinPositions := slices.Clone(positions)
		Intervals(g.Starts[:], g.Ends[:], positions, blocks[:], curves, axis)
		intervalsGeneric(twin.Starts[:], twin.Ends[:], twinPositions, blocks[:], curves, axis)
		if g != twin || !slices.Equal(positions, twinPositions) {
			t.Fatalf("seed %d: Intervals gives %v, its twin %v", seed, g, twin)
		}

		for lane := range GroupLanes {
			slot := []uint32{g.Starts[lane] - 1, g.Starts[lane], g.Ends[lane] - 1, g.Ends[lane]}[rng.IntN(4)]
			g.Set(lane, rng.Uint64()>>rng.IntN(40)<<ProbabilityBits|uint64(slot%(1<<ProbabilityBits)))
		}
		twin = g
		lanes := 1 + rng.IntN(GroupLanes)
		wrong, low := g.Advance(lanes)
		if twinWrong, twinLow := twin.advanceGeneric(lanes); g != twin || wrong != twinWrong || low != twinLow {
			t.Fatalf("seed %d: Advance gives %v %x %x, its twin %v %x %x", seed, g, wrong, low, twin, twinWrong, twinLow)
		}
	}
}

func TestPushEqualsItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 5000 {
		var states [GroupLanes]uint64
		var words, twinWords, starts, ends [GroupLanes]uint32
		for lane := range states {
			mass := 1 + rng.Uint32N(1<<ProbabilityBits)>>rng.IntN(ProbabilityBits+1)
			starts[lane] = rng.Uint32N(1<<ProbabilityBits - mass + 1)
			ends[lane] = starts[lane] + mass
			// States next to a multiple of the mass are the hard ones to divide.
			x := rng.Uint64() >> (1 + rng.IntN(32))
			states[lane] = min(max([]uint64{x, x - x%uint64(mass), x - x%uint64(mass) - 1, uint64(mass)<<35 - 1}[rng.IntN(4)], MinState), 1<<63-1)
		}
		twin := states
		left := PushGroup(&states, &words, &starts, &ends)
		if twinLeft := pushGroupGeneric(&twin, &twinWords, &starts, &ends); states != twin || words != twinWords || left != twinLeft {
			t.Fatalf("PushGroup gives %v %x, its twin %v %x", states, left, twin, twinLeft)
		}
	}
}
