package patch

import (
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/sparse"
)

const (
	maxAtoms  = 1024
	maxLevels = 1024
)

// A dictionary is the stored form of the atoms: whole multiples of 1/levels
// between −1 and 1.
type dictionary struct {
	levels int
	atoms  [][sparse.Size]int
}

// codeDictionary codes a dictionary that has atoms.
func (v variant) codeDictionary(s *stream, d *dictionary) error {
	count := 1 + s.uniform(tile.Dictionary, len(d.atoms)-1, maxAtoms)
	d.levels = 1 + s.uniform(tile.Dictionary, d.levels-1, maxLevels)
	if s.Reading() {
		d.atoms = make([][sparse.Size]int, count)
	}
	spread := average(d.levels << averageBits / side)
	for k := range d.atoms {
		atom := &d.atoms[k]
		for i := range atom {
			if !v.adapts {
				atom[i] = s.uniform(tile.Dictionary, atom[i]+d.levels, 2*d.levels+1) - d.levels
				continue
			}
			guess := guessElement(atom, i)
			atom[i] = guess + s.value(tile.Dictionary, atom[i]-guess, &local[spread.rung()])
			if max(atom[i], -atom[i]) > d.levels {
				return fault.Invalid("atom %d of the dictionary has an element beyond ±1", k)
			}
			spread.update(atom[i] - guess)
		}
	}
	return nil
}

// guessElement predicts an element of an atom from those left of and above it.
func guessElement(atom *[sparse.Size]int, i int) int {
	sum := 0
	if i%side > 0 {
		sum += atom[i-1]
	}
	if i >= side {
		sum += atom[i-side]
	}
	return (sum + 1) >> 1
}

// store quantises atoms and returns their stream.
func (v variant) store(atoms []sparse.Patch, levels int) ([]byte, error) {
	if len(atoms) == 0 {
		return nil, nil
	}
	d := &dictionary{levels: levels, atoms: make([][sparse.Size]int, len(atoms))}
	for k := range atoms {
		d.atoms[k] = quantise(&atoms[k], levels)
	}
	s := &stream{Stream: entropy.NewWriter()}
	err := v.codeDictionary(s, d)
	return s.Encoder.Finish(), err
}

// quantise rounds an atom, shrinking it as far as it takes to keep its norm at
// most 1.
func quantise(atom *sparse.Patch, levels int) (elements [sparse.Size]int) {
	for scale := float64(levels); ; scale *= 0.998 {
		energy := 0
		for i, v := range atom {
			elements[i] = int(math.Round(float64(v) * scale))
			energy += elements[i] * elements[i]
		}
		if energy <= levels*levels {
			return elements
		}
	}
}

// A coder is a variant with its dictionary.
type coder struct {
	variant
	dictionary
	stored []byte
	// pairs holds elements 2i and 2i+1 of each atom as low + high·2^32, so that
	// one multiplication serves both.
	pairs [][sparse.Size / 2]int64
	// prepared is what only an encoder needs.
	prepared func() *sparse.Dictionary
}

func (v variant) open(stored []byte) (tile.Coder, error) {
	c := &coder{variant: v, stored: stored}
	if len(stored) > 0 {
		if err := v.codeDictionary(&stream{Stream: entropy.NewReader(stored)}, &c.dictionary); err != nil {
			return nil, err
		}
	}
	c.pairs = make([][sparse.Size / 2]int64, len(c.atoms))
	for k := range c.atoms {
		for i, element := range &c.atoms[k] {
			c.pairs[k][i/2] += int64(element) << (i % 2 * 32)
		}
	}
	c.prepared = sync.OnceValue(func() *sparse.Dictionary { return sparse.NewDictionary(c.floatAtoms()) })
	return c, nil
}

func (d *dictionary) floatAtoms() []sparse.Patch {
	atoms := make([]sparse.Patch, len(d.atoms))
	for k := range atoms {
		for i, element := range &d.atoms[k] {
			atoms[k][i] = float32(element) / float32(d.levels)
		}
	}
	return atoms
}

// Describe implements tile.Coder.
func (c *coder) Describe() (d tile.Description) {
	if len(c.atoms) == 0 {
		return d
	}
	for _, atom := range c.floatAtoms() {
		d.Atoms = append(d.Atoms, tile.Atom{Width: side, Height: side, Values: atom[:]})
	}
	d.Formula = func() float64 {
		var trace tile.Trace
		s := &stream{Stream: entropy.NewReader(c.stored), tracer: newTracer(&trace, 0, 0)}
		_ = c.codeDictionary(s, new(dictionary)) // open has read the same bytes without error
		return trace.Bits[tile.Dictionary].Ideal
	}
	// The encoder sets levels to √n, so the file need not hold n.
	d.PaperBits = float64(sparse.Size*len(c.atoms)) * 2 * math.Log2(float64(c.levels))
	return d
}
