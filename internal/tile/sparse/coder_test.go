package sparse

import (
	"math"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/model"
)

// photoPatches returns the patches of a photograph, without their means.
func photoPatches(t testing.TB, name string) []Patch {
	image := corpus.ReadPNG(t, corpus.TestImage(t, name))
	var patches []Patch
	for y := 0; y+Side <= image.Height; y += Side {
		for x := 0; x+Side <= image.Width; x += Side {
			var p Patch
			for i := range p {
				p[i] = float32(image.Row(0, y+i/Side)[x+i%Side])
			}
			RemoveMean(&p)
			patches = append(patches, p)
		}
	}
	return patches
}

const testStep = 12

var testCosts = PaperCosts(testStep*model.One, model.RoundingNoise)

// A literalModel is the paper's codelength, straight from package model.
type literalModel struct {
	atoms        []Patch
	residualBits [512]float64
}

func newLiteralModel(atoms []Patch) *literalModel {
	m := &literalModel{atoms: atoms}
	for v := range m.residualBits {
		m.residualBits[v] = model.MOEG{Sigma: model.RoundingNoise, Beta: testStep * model.One}.Bits(v)
	}
	return m
}

func (m *literalModel) describe(y *Patch, code Code) (bits float64, e Patch) {
	bits, e = model.Enumerative{Atoms: len(m.atoms)}.Bits(len(code.Support)), *y
	for i, k := range code.Support {
		bits += 1 + model.MOE{Beta: model.One}.Bits(max(code.Steps[i], -code.Steps[i])-1)
		subtractGeneric(e[:], m.atoms[k][:], float32(testStep*code.Steps[i]))
	}
	for _, v := range e {
		bits += m.residualBits[int(abs(v)+0.5)]
	}
	return bits, e
}

// exhaustive is Algorithm 1 as printed: every unused atom is tried every time.
func (m *literalModel) exhaustive(y *Patch) float64 {
	var code Code
	for {
		bits, e := m.describe(y, code)
		best, bestBits := code, bits
		for k := range m.atoms {
			var g float32
			for i, v := range e {
				g += v * m.atoms[k][i]
			}
			if steps := int(math.Round(float64(g) / testStep)); steps != 0 && !slices.Contains(code.Support, k) {
				longer := code.Clone()
				longer.set(k, steps)
				if b, _ := m.describe(y, longer); b < bestBits {
					best, bestBits = longer, b
				}
			}
		}
		if bestBits == bits {
			return bits
		}
		code = best
	}
}

func TestShortlistIsCloseToExhaustiveSelection(t *testing.T) {
	for name, size := range map[string]int{"camera.png": 64, "gravel.png": 256, "coins.png": 512} {
		patches := photoPatches(t, name)
		atoms := learn(t, patches, StartingAtoms(patches, size), Learning{Costs: testCosts, Rounds: 3})
		coder, literal := NewCoder(NewDictionary(atoms), testCosts), newLiteralModel(atoms)
		var fast, exhaustive float64
		for j := 0; j < len(patches); j += 23 {
			r := coder.Code(&patches[j], model.Neighbours{})
			bits, _ := literal.describe(&patches[j], r.Code)
			if math.Abs(float64(r.Bits())/bits-1) > 0.003 {
				t.Fatalf("%s patch %d: the coder counts %.1f bits, the formulas %.1f", name, j, r.Bits(), bits)
			}
			fast, exhaustive = fast+bits, exhaustive+literal.exhaustive(&patches[j])
		}
		t.Logf("%s, %d atoms: shortlist ÷ exhaustive = %.4f", name, size, fast/exhaustive)
		if fast > 1.003*exhaustive {
			t.Errorf("%s: the shortlist takes %.0f bits, exhaustive selection %.0f", name, fast, exhaustive)
		}
	}
}

func TestRadiusStopsWithinTheBall(t *testing.T) {
	patches := photoPatches(t, "camera.png")
	costs := PaperCosts(4*model.One, 10*model.One)
	costs.Radius = Side * 10
	coder := NewCoder(NewDictionary(StartingAtoms(patches, 100)), costs)
	for j := range patches {
		r := coder.Code(&patches[j], model.Neighbours{})
		if norm(&r.Residual) > costs.Radius+0.1 && len(r.Support) < Size/2 || norm(&patches[j]) < costs.Radius && len(r.Support) > 0 {
			t.Fatalf("patch of norm %.1f: %d atoms leave %.1f", norm(&patches[j]), len(r.Support), norm(&r.Residual))
		}
	}
}

func codeAll(t testing.TB, atoms []Patch, costs Costs, g Grid) ([]Code, float64) {
	codes, bits, err := CodeGrid(t.Context(), nil, NewDictionary(atoms), costs, g, nil)
	if err != nil {
		t.Fatal(err)
	}
	return codes, bits
}

func TestMarkovSupportsAndRefinementShortenDescriptions(t *testing.T) {
	patches := photoPatches(t, "brick.png")
	grid, atoms, costs := List(patches), StartingAtoms(patches, 80), testCosts
	grid.Columns, grid.Rows = 64, 64
	codes, iid := codeAll(t, atoms, costs, grid)
	costs.Markov = FitMarkov(len(atoms), codes, grid.Columns)
	_, markov := codeAll(t, atoms, costs, grid)
	costs.Refine = true
	if _, refined := codeAll(t, atoms, costs, grid); !(refined < markov && markov < iid) {
		t.Errorf("IID %.0f bits, Markov %.0f, refined %.0f", iid, markov, refined)
	}
}

func BenchmarkCode512Atoms(b *testing.B) {
	patches := photoPatches(b, "camera.png")
	coder := NewCoder(NewDictionary(StartingAtoms(patches, 512)), testCosts)
	for j := 0; b.Loop(); j++ {
		coder.Code(&patches[j*61%len(patches)], model.Neighbours{})
	}
}
