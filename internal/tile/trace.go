package tile

// A Component is one part of a description, as the cost report lists them.
type Component int

// The components, in report order.
const (
	Dictionary Component = iota
	Means
	Supports
	Signs
	Magnitudes
	Residual
	ComponentCount
)

func (c Component) String() string {
	return [...]string{"dictionary", "means", "supports", "signs", "magnitudes", "residual"}[c]
}

// Bits sets what the floating-point formulas predict against what was written.
type Bits struct {
	Ideal, Actual float64
	// CodersOwn says that some of Ideal comes from the coder's own integer
	// probabilities and no formula, so that it cannot disagree with Actual.
	CodersOwn bool
}

// Add adds other to b.
func (b *Bits) Add(other Bits) {
	b.Ideal, b.Actual, b.CodersOwn = b.Ideal+other.Ideal, b.Actual+other.Actual, b.CodersOwn || other.CodersOwn
}

// PatchSide is the side of the patches that Trace.AtomsPerPatch counts.
const PatchSide = 8

// HistogramReach is the largest residual with a histogram bin of its own.
const HistogramReach = 64

// A Trace records where the bits of one tile went.
type Trace struct {
	// Bits by component. The Actual ones sum to eight times the payload's
	// length; a model counts its stream endings with the residual.
	Bits [ComponentCount]Bits
	// PixelBits holds the ideal bits of each pixel over all channels, row by
	// row, with a patch's code spread over its pixels. The model adds to it. On a
	// page of cells it has one element a cell.
	PixelBits []float32
	// AtomsPerPatch[n] counts the patches, over all channels, that use n atoms.
	AtomsPerPatch []int
	// Observed counts residuals, and Expected sums the probabilities the model
	// gave them; index HistogramReach is zero. Larger residuals are left out.
	Observed, Expected [2*HistogramReach + 1]float64
}

// NewTrace returns an empty trace for a tile of that size.
func NewTrace(width, height int) *Trace {
	return &Trace{PixelBits: make([]float32, width*height)}
}

// Add adds the trace of a tile of the same size.
func (t *Trace) Add(other *Trace) {
	for i, bits := range other.Bits {
		t.Bits[i].Add(bits)
	}
	for i, bits := range other.PixelBits {
		t.PixelBits[i] += bits
	}
	t.AddCounts(other)
}

// AddCounts adds the histograms of another trace.
func (t *Trace) AddCounts(other *Trace) {
	for atoms, patches := range other.AtomsPerPatch {
		if atoms == len(t.AtomsPerPatch) {
			t.AtomsPerPatch = append(t.AtomsPerPatch, 0)
		}
		t.AtomsPerPatch[atoms] += patches
	}
	for i := range t.Observed {
		t.Observed[i] += other.Observed[i]
		t.Expected[i] += other.Expected[i]
	}
}

// CountPatch records a patch that uses that many atoms.
func (t *Trace) CountPatch(atoms int) {
	for len(t.AtomsPerPatch) <= atoms {
		t.AtomsPerPatch = append(t.AtomsPerPatch, 0)
	}
	t.AtomsPerPatch[atoms]++
}

// An Atom is a dictionary entry laid out as a picture, row by row. NaN marks a
// cell that is no part of it.
type Atom struct {
	Width, Height int
	Values        []float32
}

// A Description is what reports say of a dictionary.
type Description struct {
	Atoms []Atom
	// Formula, if there is a dictionary, works out IdealBits, which few callers want.
	Formula func() float64
	// PaperBits is the paper's charge for pixel atoms, m·p·log2(n); else zero.
	PaperBits float64
	// CodersOwn is as in Bits.
	CodersOwn bool
}

// IdealBits returns the dictionary's codelength by the model's formulas.
func (d Description) IdealBits() float64 {
	if d.Formula == nil {
		return 0
	}
	return d.Formula()
}
