package sparse

import (
	"cmp"
	"context"
	"slices"

	"github.com/mdlz/mdlz/model"
)

// prune drops atoms that cost more than they save, and reports whether there
// were any. Atoms stand in for each other, so of those in use it drops only the
// worst quarter at once, and never two that are alike.
func (l *learner) prune(ctx context.Context) (bool, error) {
	d := NewDictionary(l.atoms)
	worths, err := l.appraise(ctx, d)
	if err != nil {
		return false, err
	}
	slices.SortStableFunc(worths, func(a, b worth) int { return cmp.Compare(a.bits, b.bits) })
	const alike = 0.8
	var dropped []int
	l.atoms = l.atoms[:0]
	for _, w := range worths {
		resembles := func(k int) bool { return abs(d.Gram(w.atom)[k]) > alike }
		switch {
		case w.uses == 0:
		case w.bits < l.AtomBits && len(dropped) <= len(worths)/4 && !slices.ContainsFunc(dropped, resembles):
			dropped = append(dropped, w.atom)
		default:
			l.atoms = append(l.atoms, d.atoms[w.atom])
		}
	}
	slices.Reverse(l.atoms)
	return len(l.atoms) < len(worths), nil
}

// A worth is how many bits longer the patches would be without an atom.
type worth struct {
	atom, uses int
	bits       float64
}

func (l *learner) appraise(ctx context.Context, d *Dictionary) ([]worth, error) {
	if len(d.atoms) == 0 {
		return nil, nil
	}
	bands, err := inBands(ctx, l.Pool, len(l.patches), bandPatches, func(from, to int) []worth {
		a := appraiser{Coder: NewCoder(d, l.Costs), worths: make([]worth, len(d.atoms))}
		for j := from; j < to; j++ {
			a.add(&l.patches[j])
		}
		for k := range a.worths {
			a.worths[k].bits -= a.crowding
		}
		return a.worths
	})
	worths := make([]worth, len(d.atoms))
	for _, band := range bands {
		for k, w := range band {
			worths[k] = worth{k, worths[k].uses + w.uses, worths[k].bits + w.bits}
		}
	}
	return worths, err
}

type appraiser struct {
	*Coder
	worths []worth
	// crowding is what any one atom adds to the supports just by being there.
	crowding float64
	saved    selection
}

// add codes a patch. Before each atom is added, it finishes the code without it.
func (a *appraiser) add(y *Patch) {
	a.begin(y, model.Neighbours{})
	for m, ok := a.next(); ok; m, ok = a.next() {
		a.saved.copyFrom(&a.selection)
		a.open[m.atom] = unaffordable
		a.selectAtoms()
		a.worths[m.atom].bits += float64(a.Bits())
		a.copyFrom(&a.saved)
		a.apply(m)
	}
	for _, atom := range a.Support {
		a.worths[atom].uses++
		a.worths[atom].bits -= float64(a.Bits())
	}
	fewer := model.Enumerative{Atoms: len(a.worths) - 1}
	a.crowding += float64(a.sizeBits[len(a.Support)]) - fewer.Bits(min(len(a.Support), fewer.Atoms))
}

func (s *selection) copyFrom(src *selection) {
	own := *s
	*s = *src
	s.Support = append(own.Support[:0], src.Support...)
	s.Steps = append(own.Steps[:0], src.Steps...)
	s.correlations = append(own.correlations[:0], src.correlations...)
	s.open = append(own.open[:0], src.open...)
}
