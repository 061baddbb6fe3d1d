package sparse

import (
	"context"
	"slices"

	"github.com/mdlz/mdlz/internal/parallel"
)

// Learning says how to learn a dictionary.
type Learning struct {
	Pool *parallel.Pool
	// Costs prices the patches. Its Markov is ignored: they have no neighbours.
	Costs Costs
	// Rounds is how often coding and update alternate before pruning.
	Rounds int
	// L2 updates the atoms for squared error in place of the Huber loss.
	L2 bool
	// AtomBits is what an atom must save over the patches given to be kept: its
	// codelength, scaled down if they are a sample. Zero turns pruning off.
	AtomBits float64
}

// Learn improves the starting atoms on the patches, then prunes those that do
// not pay for themselves (the paper's section 3.3). The atoms that it returns have
// norms of at most 1.
func Learn(ctx context.Context, patches, start []Patch, settings Learning) ([]Patch, error) {
	settings.Costs.Markov, settings.Costs.hasty = nil, true
	l := &learner{
		Learning:  settings,
		patches:   patches,
		residuals: make([]Patch, len(patches)),
		atoms:     slices.Clone(start),
	}
	for range settings.Rounds {
		if err := l.alternate(ctx); err != nil {
			return nil, err
		}
	}
	for settings.AtomBits > 0 {
		pruned, err := l.prune(ctx)
		if err != nil || !pruned {
			return l.atoms, err
		}
		if err := l.alternate(ctx); err != nil {
			return nil, err
		}
	}
	return l.atoms, nil
}

type learner struct {
	Learning
	patches, residuals, atoms []Patch
}

// alternate codes the patches, then updates the atoms with the codes fixed.
func (l *learner) alternate(ctx context.Context) error {
	codes, _, err := CodeGrid(ctx, l.Pool, NewDictionary(l.atoms), l.Costs, List(l.patches),
		func(j int, r *Result) { l.residuals[j] = r.Residual })
	if err == nil {
		l.update(codes)
	}
	return err
}

// A use is one non-zero coefficient of an atom.
type use struct {
	patch       int
	coefficient float32
}

// A loss is weight·e²/2 up to |e| = knee, and a straight line beyond.
type loss struct {
	weight, knee float32
}

const (
	// updateSweeps is how many steps each atom takes between codings.
	updateSweeps = 3
	// relaxation lengthens the steps. Any value below 2 still descends.
	relaxation = 1.7
)

func (l *learner) update(codes []Code) {
	uses := make([][]use, len(l.atoms))
	for j, code := range codes {
		for i, k := range code.Support {
			uses[k] = append(uses[k], use{j, float32(code.Steps[i]) * l.Costs.Step})
		}
	}
	losses := l.losses()
	for range updateSweeps {
		for k := range l.atoms {
			l.descend(&l.atoms[k], uses[k], losses)
		}
	}
}

// losses fits a Huber function to −log LG for each patch. The LG turns from a
// parabola to a line at σ²/θ, but a knee below θ would only slow the descent.
func (l *learner) losses() []loss {
	overall := 0.0
	for j := range l.residuals {
		overall += float64(meanMagnitude(&l.residuals[j])) / float64(len(l.residuals))
	}
	variance := l.Costs.Radius * l.Costs.Radius / Size
	losses := make([]loss, len(l.residuals))
	for j := range losses {
		theta := l.Costs.Residual.spread(&l.residuals[j], float32(overall)+leastSpread)
		losses[j] = loss{weight: 1 / (theta * theta), knee: max(theta, variance/theta)}
		if l.L2 {
			losses[j].knee = 1 << 24 // beyond any residual
		}
	}
	return losses
}

// descend takes one projected gradient step on an atom. The step is scaled by
// the curvature of a parabola that lies above the loss, so the loss cannot rise.
func (l *learner) descend(atom *Patch, uses []use, losses []loss) {
	if len(uses) == 0 {
		return
	}
	var slope, curvature Patch
	for _, u := range uses {
		f := losses[u.patch]
		huberSums(&slope, &curvature, &l.residuals[u.patch], u.coefficient, u.coefficient*f.weight*f.knee, f.knee)
	}
	change := *atom
	subtract(atom[:], slope[:], -relaxation/slices.Max(curvature[:]))
	shrink(atom, max(1, norm(atom)))
	subtract(change[:], atom[:], 1)
	for _, u := range uses {
		subtract(l.residuals[u.patch][:], change[:], -u.coefficient)
	}
}
