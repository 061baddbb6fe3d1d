package sparse

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/parallel"
)

func learn(t testing.TB, patches, start []Patch, settings Learning) []Patch {
	atoms, err := Learn(t.Context(), patches, start, settings)
	if err != nil {
		t.Fatal(err)
	}
	return atoms
}

func TestHuberBeatsL2AndBothBeatTheStart(t *testing.T) {
	patches := photoPatches(t, "camera.png")
	start := StartingAtoms(patches, 64)
	_, before := codeAll(t, start, testCosts, List(patches))
	_, l2 := codeAll(t, learn(t, patches, start, Learning{Costs: testCosts, Rounds: 8, L2: true}), testCosts, List(patches))
	atoms := learn(t, patches, start, Learning{Costs: testCosts, Rounds: 8})
	if _, huber := codeAll(t, atoms, testCosts, List(patches)); !(huber < l2 && l2 < before) {
		t.Errorf("%.0f bits at the start, %.0f after ℓ2, %.0f after Huber", before, l2, huber)
	}
	for k := range atoms {
		if n := norm(&atoms[k]); !(n < 1.0001) {
			t.Errorf("atom %d has norm %v", k, n)
		}
	}
}

func TestPruningFindsHowManyAtomsMadeTheData(t *testing.T) {
	const planted = 6
	random := rand.New(rand.NewPCG(1, 2))
	truth := noise(random, planted*Size, 1.0/Side)
	patches := make([]Patch, 2000)
	for j := range patches {
		patches[j] = Patch(noise(random, Size, 3))
		subtract(patches[j][:], truth[j%planted*Size:], float32(60+random.IntN(60)))
	}
	atoms := learn(t, patches, StartingAtoms(patches, 100), Learning{Costs: testCosts, Rounds: 5, AtomBits: 7 * Size})
	if len(atoms) != planted {
		t.Errorf("kept %d atoms, want %d", len(atoms), planted)
	}
}

func TestLearningIgnoresTheThreadCount(t *testing.T) {
	patches := photoPatches(t, "coins.png")
	settings := Learning{Costs: testCosts, Rounds: 2, AtomBits: 400}
	alone := learn(t, patches, StartingAtoms(patches, 70), settings)
	settings.Pool = parallel.NewPool(5)
	if !slices.Equal(alone, learn(t, patches, StartingAtoms(patches, 70), settings)) {
		t.Error("five threads learn other atoms than one")
	}
}

func TestLearningFromNothingKeepsNoAtoms(t *testing.T) {
	for _, patches := range [][]Patch{nil, make([]Patch, 3)} {
		if atoms := learn(t, patches, StartingAtoms(patches, 70), Learning{Costs: testCosts, Rounds: 1, AtomBits: 1}); len(atoms) > 0 {
			t.Errorf("kept %d atoms for %d flat patches", len(atoms), len(patches))
		}
	}
}

func TestLearningStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Learn(ctx, make([]Patch, 9), StartingAtoms(nil, 9), Learning{Costs: testCosts, Rounds: 1})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
