package arith_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/arith"
)

func checkNearEntropy(t *testing.T, stream []byte, entropy float64) {
	t.Helper()
	if ratio := 8 * float64(len(stream)) / entropy; math.Abs(ratio-1) > 0.0005 {
		t.Errorf("stream is %.5f times the entropy", ratio)
	}
}

func TestTableIsNearEntropy(t *testing.T) {
	freqs := []uint32{arith.MaxTotal - 3000001, 0, 2000000, 999999, 1, 1}
	table, err := arith.NewTable(freqs)
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	symbols := []int{4, 5}
	for range 500000 {
		s := 0
		for u := rng.Uint32N(arith.MaxTotal); u >= freqs[s]; s++ {
			u -= freqs[s]
		}
		symbols = append(symbols, s)
	}
	e, entropy := arith.NewEncoder(), 0.0
	for _, s := range symbols {
		table.Encode(e, s)
		entropy -= math.Log2(float64(freqs[s]) / arith.MaxTotal)
	}
	stream := e.Finish()
	checkNearEntropy(t, stream, entropy)
	d := arith.NewDecoder(stream)
	for i, want := range symbols {
		if got := table.Decode(d); got != want {
			t.Fatalf("symbol %d is %d, want %d", i, got, want)
		}
	}
}

func TestAdaptiveBitIsNearEntropy(t *testing.T) {
	for _, p := range []float64{0.5, 0.2, 0.95} {
		rng := rand.New(rand.NewPCG(2, 2))
		var model arith.Bit
		e, entropy := arith.NewEncoder(), 0.0
		for range 1000000 {
			bit, prob := 0, 1-p
			if rng.Float64() < p {
				bit, prob = 1, p
			}
			model.Encode(e, bit)
			entropy -= math.Log2(prob)
		}
		checkNearEntropy(t, e.Finish(), entropy)
	}
}

func TestBitSurvivesLongRuns(t *testing.T) {
	for bit := range 2 {
		var model arith.Bit
		for range 100000 {
			model.Update(bit)
			if p := model.P1(); p == 0 || (p > 32768) != (bit == 1) {
				t.Fatalf("P1 is %d in a run of %d", p, bit)
			}
		}
	}
}

func TestMixedStreamsRoundTrip(t *testing.T) {
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 3))
		values := make([]uint32, rng.IntN(40))
		var written, read arith.Number
		e := arith.NewEncoder()
		for i := range values {
			v := rng.Uint32() >> rng.IntN(33)
			values[i] = v
			written.Encode(e, v)
			written.EncodeSigned(e, int32(v))
			e.EncodeBits(v, 32)
			e.EncodeBit(int(v&1), uint16(v>>1)|1)
		}
		bits := e.Bits()
		stream := e.Finish()
		if float64(8*len(stream)) > bits+9 {
			t.Fatalf("seed %d: %d bytes for %.1f bits", seed, len(stream), bits)
		}
		d := arith.NewDecoder(stream)
		for i, v := range values {
			if read.Decode(d) != v || read.DecodeSigned(d) != int32(v) ||
				d.DecodeBits(32) != v || d.DecodeBit(uint16(v>>1)|1) != int(v&1) {
				t.Fatalf("seed %d: value %d differs", seed, i)
			}
		}
		if d.Bits() != bits {
			t.Fatalf("seed %d: decoder counts %v bits, encoder %v", seed, d.Bits(), bits)
		}
	}
}

func TestNewTableRejectsBadTotals(t *testing.T) {
	for _, freqs := range [][]uint32{nil, {0, 0}, {arith.MaxTotal, 1}, {1, math.MaxUint32}} {
		if _, err := arith.NewTable(freqs); err == nil {
			t.Errorf("%v accepted", freqs)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	f.Add([]byte("\xff\xff\xff\xff\xff\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		table, _ := arith.NewTable([]uint32{3, 0, 5, 0})
		d := arith.NewDecoder(stream)
		var number arith.Number
		for range 50 {
			number.DecodeSigned(d)
			if s := table.Decode(d); s != 0 && s != 2 {
				t.Fatalf("decoded symbol %d, which has no frequency", s)
			}
		}
	})
}

func Example() {
	var model arith.Number
	e := arith.NewEncoder()
	for _, v := range []uint32{3, 1, 4} {
		model.Encode(e, v)
	}
	d := arith.NewDecoder(e.Finish())
	model = arith.Number{}
	fmt.Println(model.Decode(d), model.Decode(d), model.Decode(d))
	// Output: 3 1 4
}
