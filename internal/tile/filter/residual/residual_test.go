package residual

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/model"
)

const lanes = 48

func randomAlphabet(rng *rand.Rand) *Alphabet {
	values := make([]uint16, 2+rng.IntN(1<<(1+rng.IntN(16))-1))
	var widths []uint16
	if len(values) < 1000 && rng.IntN(2) == 0 {
		for range values {
			widths = append(widths, uint16(1+rng.IntN(60)))
		}
	}
	return NewAlphabet(values, widths, Student)
}

// randomOutputs reaches the ends of every range if wild, and else stays typical.
func randomOutputs(rng *rand.Rand, a *Alphabet, wild bool) *kernel.Outputs {
	run := func(f func() int16) []int16 {
		values := make([]int16, lanes)
		for i := range values {
			values[i] = f()
		}
		return values
	}
	position := func() int16 { return int16(rng.IntN(int(a.Top())+kernel.PositionBias+1) - kernel.PositionBias) }
	output := func() int16 {
		if wild {
			return int16(rng.Uint32()) >> rng.IntN(8)
		}
		return int16(rng.IntN(400) - 200)
	}
	scale := func() int16 { return int16(rng.IntN(4096)) }
	if !wild {
		scale = func() int16 { return int16((a.UnitBits+3)<<8 + rng.IntN(512)) }
	}
	return &kernel.Outputs{
		Position: run(position), Echo: run(position), LogScale: run(scale),
		Shift: run(output), Rescale: run(output), Shape: run(output), Trust: run(output),
	}
}

func TestAnyLevelRoundTripsUnderAnyDistribution(t *testing.T) {
	for seed := range uint64(250) {
		rng := rand.New(rand.NewPCG(seed, 1))
		a, run := randomAlphabet(rng), 1+rng.IntN(lanes)
		var e Encoder
		var colours Colours
		var weighted *Colours
		if seed%4 == 1 {
			weighted = colours.Start(a)
		}
		colours.Refer(make([]int16, lanes), slices.Repeat([]int16{-1, 7}, lanes))
		var outputs []*kernel.Outputs
		var samples [][]int16
		runs, states := 5+rng.IntN(30), 1<<rng.IntN(6)
		for range runs {
			o, positions := randomOutputs(rng, a, seed%3 > 0), make([]int16, run)
			for i := range positions {
				near := a.Level([]int16{o.Position[i], o.Echo[i], a.Top(), a.Centers[rng.IntN(len(a.Centers))]}[rng.IntN(4)])
				positions[i] = a.Centers[max(near-rng.IntN(2), 0)]
			}
			e.Encode(positions, o, a, weighted)
			outputs, samples = append(outputs, o), append(samples, positions)
		}
		d, got := NewDecoder(e.Finish(nil, states), states), make([]int16, run)
		if weighted != nil {
			weighted.Start(a)
		}
		for i, want := range samples {
			if d.Decode(got, outputs[i], a, weighted); !slices.Equal(got, want) {
				t.Fatalf("seed %d: got %v, want %v", seed, got, want)
			}
		}
		if err := d.Close(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestFormulaIsStudentsT(t *testing.T) {
	for _, nu := range freedom {
		for _, z := range []float64{0.1, 1, 2.5, 20} {
			want := 0.5 - 0.5*mathext.RegIncBeta(float64(nu)/2, 0.5, float64(nu)/(float64(nu)+z*z))
			if got := studentCDF(z, nu); math.Abs(got-want) > 1e-9 || studentCDF(-z, nu) != -got {
				t.Errorf("ν=%d, z=%v: got %v, want %v", nu, z, got, want)
			}
		}
	}
}

// someMOEGs has the curves 0, 4 and 7 of spec/moeg-filter.md first.
var someMOEGs = func() *Family {
	heavy, middling := model.ShapedMOEG{Kappa: 307 << 8, Theta: 226 << 8, Sigma: 133 << 8}, model.ShapedMOEG{Kappa: 3328 << 8, Theta: 158 << 8, Sigma: 184 << 8}
	light := model.ShapedMOEG{Kappa: model.Exponential, Theta: 84 << 8, Sigma: 233 << 8}
	return MOEGs([kernel.Shapes]model.ShapedMOEG{heavy, middling, light, heavy, middling, light, heavy, light})
}()

func TestKnotsAreAsSpecified(t *testing.T) {
	for shape, want := range [][3]uint32{{139525307, 203021292, 260131898}, {140572114, 220708859, 268349750}, {140814806, 225003576, 268369920}} {
		if knots := knotsOf(someMOEGs.curves(), shape); [3]uint32{knots[513], knots[528], knots[640]} != want {
			t.Errorf("shape %d: got %d, %d and %d, want %d", shape, knots[513], knots[528], knots[640], want)
		}
	}
}

func TestTablesFollowTheFormula(t *testing.T) {
	ideal := new(Ideal)
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 2))
		a := NewAlphabet(make([]uint16, 256), nil, []*Family{Student, someMOEGs}[seed%2])
		ideal.Load(lanes, randomOutputs(rng, a, false), a, nil)
		for lane := range lanes {
			exact, divergence := make([]float64, len(a.Centers)), 0.0
			ideal.Probabilities(exact, 0, lane)
			for level, p := range exact {
				first, width := a.axis.Span(a.Centers[level])
				start, end := ideal.blocks[lane/kernel.BlockLanes].Interval(lane, first, width, a.family.curves(), &a.axis)
				divergence += p * math.Log2(p*totalMass/float64(end-start))
			}
			if divergence < -1e-9 || divergence > 2e-4 {
				t.Fatalf("seed %d, lane %d: the tables lose %v bits a sample", seed, lane, divergence)
			}
		}
	}
}

func TestSlopesAreThoseOfTheCodelength(t *testing.T) {
	a, ideal := NewAlphabet(make([]uint16, 256), nil, Student), new(Ideal)
	rng := rand.New(rand.NewPCG(3, 3))
	o, positions, slopes := randomOutputs(rng, a, false), make([]int16, lanes), make([]float32, 4*lanes)
	clear(o.Shape)
	rows := [][]int16{o.Shift, o.Rescale, o.Shape, o.Trust}
	for i := range lanes {
		positions[i] = a.Centers[max(a.Level(o.Position[i])-rng.IntN(4), 0)]
		for r, row := range rows {
			slopes[r*lanes+i] = float32(row[i]) / 256
		}
	}
	a.Slopes(slopes, lanes, positions, o.Position, o.Echo, o.LogScale)
	nats := func(row []int16, lane int, change int16) float64 {
		var p [1]float64
		row[lane] += change
		ideal.Load(lanes, o, a, nil)
		ideal.Probabilities(p[:], a.Level(positions[lane]), lane)
		row[lane] -= change
		return -math.Log(p[0])
	}
	for r, row := range rows[:2] {
		for lane := range lanes {
			want := (nats(row, lane, 2) - nats(row, lane, -2)) * 256 / 4
			if got := float64(slopes[r*lanes+lane]); math.Abs(got-want) > 0.02+0.45*float64(r)*math.Abs(want) {
				t.Errorf("output %d, lane %d: slope %v, want %v", r, lane, got, want)
			}
		}
	}
}

func TestStateCount(t *testing.T) {
	if got := StateCount(1<<26, false); got != 16 {
		t.Errorf("model 3 has %d states, want 16", got)
	}
	for samples, want := range map[int]int{0: 0, 1: 1, 32767: 1, 32768: 2, 65536: 4, 262143: 8, 262144: 16, 1<<20 - 1: 16, 1 << 20: 32} {
		if got := StateCount(samples, true); got != want {
			t.Errorf("%d samples have %d states, want %d", samples, got, want)
		}
	}
}
