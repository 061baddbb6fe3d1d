package lanes

// The numbers of rows that a step's layers take and give.
const (
	// Predictors are two from each of the top and left edges, the coefficient above
	// and to the left, and the two guides'.
	Predictors = 8
	Features   = Predictors + 5
	Outputs    = Predictors + 4
)

// The outputs after the predictors' weights.
const (
	LogScale = Predictors + iota
	Shape
	DeadZone
	Shift
)

// An Outcome is what the network is shown of a coded coefficient: the sizes of its
// value and of its error, and the same with their signs.
type Outcome [2]Row

// A Step is the work on one coefficient.
type Step struct {
	Predictions [Predictors]Row // in sixteenths
	Features    [Features]Row
	Outputs     [Outputs]Row
	Distribution
}

// A Frequency holds the constants of one coefficient.
type Frequency struct {
	Step, Inverse, LogStep int32
	// The coefficient's weights in the two sums of each side's Edge.
	Top, Bottom, Left, Right [2]int32
}

// observeGeneric makes a coefficient's predictions and features. higher and lower
// are the outcomes beside it in the block.
func observeGeneric(s *Step, f *Frequency, top, left *Edge, trust *[Predictors]Row, above, beside, first, second, far, higher, lower *Row) {
	for i := range Count {
		var p [Predictors]int32
		for j := range 2 {
			p[j] = inSteps(top[j][i], f.Inverse)
			p[2+j] = inSteps(left[j][i], f.Inverse)
		}
		p[4], p[5], p[6], p[7] = low(above[i]), low(beside[i]), low(first[i]), low(second[i])
		for j := range Predictors {
			s.Predictions[j][i] = p[j]
			t := trust[j][i]
			s.Features[j][i] = pair(size(p[j]), withSign(size(t>>5), t))
		}
		s.Features[Predictors][i] = far[i]
		s.Features[Predictors+1][i] = higher[i]
		s.Features[Predictors+2][i] = lower[i]
		s.Features[Predictors+3][i] = pair(f.LogStep, size(p[0]+p[2]))
		s.Features[Predictors+4][i] = pair(withSign(size(p[0]), p[0]), withSign(size(p[2]), p[2]))
	}
}

// absorbGeneric takes in a coded coefficient.
func absorbGeneric(s *Step, f *Frequency, value *Row, o *Outcome, top, bottom, left, right *Edge, trust *[Predictors]Row) {
	for i := range Count {
		c := value[i]
		miss := c<<4 - s.Mean[i]>>4
		valueSize, missSize := size(c<<4), size(miss)
		o[0][i] = pair(valueSize, missSize)
		o[1][i] = pair(withSign(valueSize, c), withSign(missSize, miss))
		level := clamp(c*f.Step, 32767)
		for j := range 2 {
			top[j][i] -= level * f.Top[j]
			bottom[j][i] += level * f.Bottom[j]
			left[j][i] -= level * f.Left[j]
			right[j][i] += level * f.Right[j]
		}
		for j := range Predictors {
			trust[j][i] += withSign(min(valueSize, low(s.Features[j][i])), c^s.Predictions[j][i])
		}
	}
}
