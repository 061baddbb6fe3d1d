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
	savings, err := l.measureSavings(ctx, d)
	if err != nil {
		return false, err
	}
	slices.SortStableFunc(savings, func(a, b saving) int { return cmp.Compare(a.bits, b.bits) })
	const alike = 0.8
	var dropped []int
	l.atoms = l.atoms[:0]
	for _, w := range savings {
		resembles := func(k int) bool { return abs(d.Gram(w.atom)[k]) > alike }
		switch {
		case w.uses == 0:
		case w.bits < l.AtomBits && len(dropped) <= len(savings)/4 && !slices.ContainsFunc(dropped, resembles):
			dropped = append(dropped, w.atom)
		default:
			l.atoms = append(l.atoms, d.atoms[w.atom])
		}
	}
	slices.Reverse(l.atoms)
	return len(l.atoms) < len(savings), nil
}

// A saving is how many bits longer the patches would be without an atom.
type saving struct {
	atom, uses int
	bits       float64
}

func (l *learner) measureSavings(ctx context.Context, d *Dictionary) ([]saving, error) {
	if len(d.atoms) == 0 {
		return nil, nil
	}
	batches, err := inBatches(ctx, l.Pool, len(l.patches), batchPatches, func(from, to int) []saving {
		a := savingsMeter{Coder: NewCoder(d, l.Costs), savings: make([]saving, len(d.atoms))}
		for j := from; j < to; j++ {
			a.add(&l.patches[j])
		}
		for k := range a.savings {
			a.savings[k].bits -= a.crowding
		}
		return a.savings
	})
	savings := make([]saving, len(d.atoms))
	for _, batch := range batches {
		for k, w := range batch {
			savings[k] = saving{k, savings[k].uses + w.uses, savings[k].bits + w.bits}
		}
	}
	return savings, err
}

type savingsMeter struct {
	*Coder
	savings []saving
	// crowding is what any one atom adds to the supports just by being there.
	crowding float64
	saved    selection
}

// add codes a patch. Before each atom is added, it finishes the code without it.
func (a *savingsMeter) add(y *Patch) {
	a.begin(y, model.Neighbours{})
	for m, ok := a.next(); ok; m, ok = a.next() {
		a.saved.copyFrom(&a.selection)
		a.open[m.atom] = unaffordable
		a.selectAtoms()
		a.savings[m.atom].bits += float64(a.Bits())
		a.copyFrom(&a.saved)
		a.apply(m)
	}
	for _, atom := range a.Support {
		a.savings[atom].uses++
		a.savings[atom].bits -= float64(a.Bits())
	}
	fewer := model.Enumerative{Atoms: len(a.savings) - 1}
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
