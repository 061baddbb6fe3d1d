package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
)

// The shape of a patch.
const (
	Side = 8
	Size = Side * Side
)

// A Patch holds samples, or an atom, row by row.
type Patch = [Size]float32

// RemoveMean subtracts a patch's mean from it and returns the mean.
func RemoveMean(p *Patch) float32 {
	var sum float32
	for _, v := range p {
		sum += v
	}
	for i := range p {
		p[i] -= sum / Size
	}
	return sum / Size
}

func energy(p *Patch) float32 {
	var sum float32
	for _, v := range p {
		sum += float32(v * v)
	}
	return sum
}

// A Dictionary is a set of atoms, ready for coding. It never changes.
type Dictionary struct {
	atoms   []Patch
	padded  int
	columns []float32
	gram    []float32
}

// NewDictionary prepares atoms, of which there may be none, for coding.
func NewDictionary(atoms []Patch) *Dictionary {
	padded := max(1, (len(atoms)+block-1)/block) * block
	d := &Dictionary{
		atoms:   slices.Clone(atoms),
		padded:  padded,
		columns: make([]float32, padded*Size),
		gram:    make([]float32, padded*len(atoms)),
	}
	for k := range atoms {
		for i, v := range &atoms[k] {
			d.columns[(k/block*Size+i)*block+k%block] = v
		}
	}
	for k := range atoms {
		correlate(d.Gram(k), d.columns, &atoms[k])
	}
	return d
}

// Atoms returns the atoms, which the caller must not change.
func (d *Dictionary) Atoms() []Patch { return d.atoms }

// Gram returns Dᵀd_k, followed by padding. The caller must not change it.
func (d *Dictionary) Gram(k int) []float32 { return d.gram[k*d.padded:][:d.padded] }

// StartingAtoms returns up to count unit atoms to learn from: the cosine basis
// from low frequencies to high without its constant, then a seeded choice of
// the patches.
func StartingAtoms(patches []Patch, count int) []Patch {
	var atoms []Patch
	for sum := 1; sum < 2*Side-1; sum++ {
		for u := max(0, sum-Side+1); u <= min(sum, Side-1); u++ {
			atoms = append(atoms, cosine(u, sum-u))
		}
	}
	atoms = atoms[:min(count, len(atoms))]
	for _, j := range rand.New(rand.NewPCG(1, 1)).Perm(len(patches)) {
		if len(atoms) < count && energy(&patches[j]) > 0 {
			atoms = append(atoms, patches[j])
		}
	}
	for k := range atoms {
		shrink(&atoms[k], norm(&atoms[k]))
	}
	return atoms
}

func cosine(u, v int) (atom Patch) {
	wave := func(frequency, at int) float64 {
		return math.Cos(math.Pi * float64(frequency*(2*at+1)) / (2 * Side))
	}
	for i := range atom {
		atom[i] = float32(wave(u, i%Side) * wave(v, i/Side))
	}
	return atom
}

func norm(p *Patch) float32 { return float32(math.Sqrt(float64(energy(p)))) }

func shrink(p *Patch, by float32) {
	for i := range p {
		p[i] /= by
	}
}
