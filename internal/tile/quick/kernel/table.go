package kernel

import "math/bits"

// Fixed-point fractions, in bits.
const (
	WeightBits = 12
	MeanBits   = 6
	// ScaleShift drops bits from a sum of errors, leaving few enough for a float32.
	ScaleShift = 8
)

// A sample's distribution is chosen by the class of its scale, four to an octave,
// and the phase of its mean, which is its distance from the nearest level.
const (
	// FirstClass is the class, counted from a scale of 1, that is numbered 0.
	FirstClass = 4 * 5
	// Classes have tables. Each higher one uses that of a class some octaves
	// lower, on a residual that has lost as many low bits.
	Classes   = 36
	LastClass = Classes + 4*12 - 1
	PhaseBits = 2
	Phases    = 1 << PhaseBits
	// Edge stands for the phase of a mean that is the lowest level or the highest.
	Edge     = Phases
	Contexts = (Edge + 1) * Classes
)

// A distribution shares out Slots. Above FineSlots its symbols start at multiples
// of 1<<CoarseBits, so that one small table finds a slot's symbol.
const (
	SlotBits   = 12
	Slots      = 1 << SlotBits
	FineSlots  = 512
	CoarseBits = 3
	EntryBits  = 10
)

// Escape is the symbol for every residual that has none of its own. It has the
// first slots.
const Escape = -128

// An Interval is a symbol and its slots: symbol<<24 | count<<12 | first.
type Interval int32

// NewInterval returns the interval of the slots from first up to end.
func NewInterval(symbol, first, end int) Interval {
	return Interval(symbol<<24 | (end-first)<<SlotBits | first)
}

// Symbol returns the interval's symbol.
func (v Interval) Symbol() int32 { return int32(v >> 24) }

// Slots returns the interval's first slot, and how many it has.
func (v Interval) Slots() (first, count uint32) {
	return uint32(v) % Slots, uint32(v) >> SlotBits % Slots
}

// A SlotTable gives the interval of a slot, by context and Entry.
type SlotTable [Contexts][1 << EntryBits]Interval

// A SymbolTable gives the interval of a symbol, by context and low byte.
type SymbolTable [Contexts][256]Interval

// Entry returns a slot's place in a SlotTable.
func Entry(slot uint32) uint32 { return min(slot, slot>>CoarseBits+FineSlots-FineSlots>>CoarseBits) }

// A Forecast is the distribution of one sample.
type Forecast struct {
	// Center is the level nearest to the mean. Flip is −1 if the mean is below
	// it or at the top, in which case residuals change sign, and else 0.
	Center, Flip int32
	Context      int32
	// LowBits is how many low bits of the residual are stored as they are.
	LowBits int32
}

// Mean returns a lane's prediction, with MeanBits of fraction.
func (l *Lanes) Mean(lane int) int32 {
	return min(max(l.Means[lane]>>(WeightBits-MeanBits), 0), l.Top<<MeanBits)
}

// Forecast returns a lane's distribution.
func (l *Lanes) Forecast(lane int) Forecast {
	mean := l.Mean(lane)
	center := (mean + 1<<(MeanBits-1)) >> MeanBits
	offset := mean - center<<MeanBits
	flip := offset >> 31
	phase := (offset ^ flip) >> (MeanBits - 1 - PhaseBits)
	switch mean {
	case l.Top << MeanBits:
		phase, flip = Edge, -1
	case 0:
		phase = Edge
	}
	// class = 4·floor(log2 scale) + the two bits after its leading one
	scale := uint32(max(l.Scales[lane]>>ScaleShift, 1))
	octave := int32(bits.Len32(scale)) - 1
	class := min(max(4*(octave+l.ErrorShift)+int32(scale<<2>>(octave&31)&3)-FirstClass, 0), LastClass)
	lowBits := max(class-(Classes-4), 0) >> 2
	return Forecast{center, flip, (class-4*lowBits)*(Edge+1) + phase, lowBits}
}

// Value returns the sample that has a residual.
func (f Forecast) Value(residual int32) int32 { return f.Center + (residual ^ f.Flip - f.Flip) }

// Residual is the inverse of Value.
func (f Forecast) Residual(value int32) int32 { return (value - f.Center) ^ f.Flip - f.Flip }
