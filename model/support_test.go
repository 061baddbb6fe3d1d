package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/arith"
)

func randomSupport(random *rand.Rand, atoms int, chance func(atom int) float64) (s Support) {
	for atom := range atoms {
		if random.Float64() < chance(atom) {
			s = append(s, atom)
		}
	}
	return s
}

func TestEnumerativeBits(t *testing.T) {
	if got, want := (Enumerative{Atoms: 10}).Bits(3), math.Log2(11*120); math.Abs(got-want) > 1e-9 {
		t.Errorf("3 of 10 atoms cost %v bits, want %v", got, want)
	}
}

func TestEnumerativeSpendsTheIdealBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, atoms := range []int{0, 1, 7, 512} {
		code, e, ideal := Enumerative{atoms}, arith.NewEncoder(), 0.0
		var supports []Support
		for i := range 300 {
			density := [...]float64{0, 0.01, 0.03, 0.5, 1}[i%5]
			s := randomSupport(random, atoms, func(int) float64 { return density })
			code.Encode(e, s)
			supports, ideal = append(supports, s), ideal+code.Bits(len(s))
		}
		if math.Abs(e.Bits()-ideal) > 0.01+0.0002*ideal {
			t.Errorf("%d atoms: wrote %.1f bits, ideally %.1f", atoms, e.Bits(), ideal)
		}
		d := arith.NewDecoder(e.Finish())
		for _, want := range supports {
			if got := code.Decode(d, nil); !slices.Equal(got, want) {
				t.Fatalf("%d atoms: decoded %v, want %v", atoms, got, want)
			}
		}
	}
}

func TestMarkovLearnsFromNeighbours(t *testing.T) {
	const atoms = 8
	random := rand.New(rand.NewPCG(1, 2))
	code, e := NewMarkov(atoms), arith.NewEncoder()
	var ideal, enumerative float64
	supports := []Support{nil}
	for i := range 40000 { // enough for the counts to be halved
		n := Neighbours{supports[i]}
		s := randomSupport(random, atoms, func(atom int) float64 {
			if slices.Contains(n[0], atom) {
				return 0.8
			}
			return 0.005 * float64(atom)
		})
		ideal, enumerative = ideal+code.Bits(s, n), enumerative+Enumerative{atoms}.Bits(len(s))
		code.Encode(e, s, n)
		supports = append(supports, s)
	}
	if math.Abs(e.Bits()/ideal-1) > 0.001 || ideal > enumerative/2 {
		t.Errorf("wrote %.0f bits, ideally %.0f, against %.0f without neighbours", e.Bits(), ideal, enumerative)
	}
	if p := code.Probability(atoms-1, 1); math.Abs(p-0.8) > 0.02 {
		t.Errorf("learned %.3f for an atom used on the left, want 0.8", p)
	}
	code, d := NewMarkov(atoms), arith.NewDecoder(e.Finish())
	for i, want := range supports[1:] {
		if got := code.Decode(d, nil, Neighbours{supports[i]}); !slices.Equal(got, want) {
			t.Fatalf("decoded %v, want %v", got, want)
		}
	}
}
