package patches

import (
	"context"
	"image"
	"math"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/tile/sparse"
)

// Training says how to learn a Model.
type Training struct {
	Pool  *parallel.Pool
	Costs sparse.Costs
	// Patches bounds the sample that is learned from.
	Patches          int
	MaxAtoms, Rounds int
	// IID leaves supports to the enumerative code; the default is Markov.
	IID bool
}

// A Model is a dictionary, and the prices of describing patches with it.
type Model struct {
	Dictionary *sparse.Dictionary
	Costs      sparse.Costs
}

// patchesPerAtom keeps a small image from starting with atoms that it would
// only spend time pruning.
const patchesPerAtom = 60

// Learn fits a model to the overlapping patches of all of an image's planes.
func Learn(ctx context.Context, m Image, t Training) (Model, error) {
	patches, _ := m.Sample(t.Patches)
	// The paper charges m·log2 n bits an atom, and the sample bears its share.
	n := float64(m.patchCount())
	atomBits := sparse.Size * math.Log2(n+1) * float64(len(patches)) / n
	start := sparse.StartingAtoms(patches, min(t.MaxAtoms, max(sparse.Size-1, len(patches)/patchesPerAtom)))
	atoms, err := sparse.Learn(ctx, patches, start, sparse.Learning{Pool: t.Pool, Costs: t.Costs, Rounds: t.Rounds, AtomBits: atomBits})
	if err != nil {
		return Model{}, err
	}
	learned := Model{sparse.NewDictionary(atoms), t.Costs}
	if !t.IID {
		learned.Costs.Markov, err = learned.fitMarkov(ctx, t.Pool, m)
	}
	return learned, err
}

// fitMarkov learns from the codes of a sample of blocks of patches. The blocks
// are stacked into one grid, and are tall so that few patches meet a stranger.
func (model Model) fitMarkov(ctx context.Context, pool *parallel.Pool, m Image) (*sparse.Markov, error) {
	const blocks = 48
	size := image.Rect(0, 0, 12, 32).Intersect(Corners(m.Padded())).Size()
	windows := m.SampleWindows(blocks, Cover(image.Rectangle{Max: size}).Size())
	grid := sparse.Grid{Columns: size.X, Rows: size.Y * len(windows), Load: func(j int, dst *sparse.Patch) {
		w := windows[j/size.X/size.Y]
		w.Load(w.Bounds.Min.Add(image.Pt(j%size.X, j/size.X%size.Y)), dst)
	}}
	codes, _, err := sparse.CodeGrid(ctx, pool, model.Dictionary, model.Costs, grid, nil)
	if err != nil {
		return nil, err
	}
	return sparse.FitMarkov(len(model.Dictionary.Atoms()), codes, size.X), nil
}

// A Coded is a patch of a window with its description.
type Coded struct {
	Corner image.Point
	Mean   float32
	Patch  sparse.Patch // less the mean
	*sparse.Result
}

// Code describes each patch of a window in turn, row by row.
func (model Model) Code(ctx context.Context, w Window, visit func(*Coded)) error {
	corners := Corners(w.Bounds)
	columns := corners.Dx()
	coder := sparse.NewCoder(model.Dictionary, model.Costs)
	codes := make([]sparse.Code, 2*columns) // the row above, then this one
	var c Coded
	for y := corners.Min.Y; y < corners.Max.Y && ctx.Err() == nil; y++ {
		for x := range columns {
			c.Corner = image.Pt(corners.Min.X+x, y)
			c.Mean = w.Load(c.Corner, &c.Patch)
			c.Result = coder.Code(&c.Patch, sparse.NeighboursOf(codes, columns+x, columns))
			codes[columns+x].Support = append(codes[columns+x].Support[:0], c.Support...)
			visit(&c)
		}
		for x := range columns {
			codes[x], codes[columns+x] = codes[columns+x], codes[x]
		}
	}
	return ctx.Err()
}
