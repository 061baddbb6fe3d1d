package lanes

import "sync"

// WeightShift is the number of fraction bits in a weight.
const WeightShift = 12

// A Matrix holds weights, which layers may share.
type Matrix struct {
	// pairs[j·outputs + n] is the pair that takes input pair j to output n.
	pairs   []int32
	outputs int
	twinned func() *twinned
}

// NewMatrix keeps pairs, whose element j·outputs + n takes input pair j to output n.
func NewMatrix(pairs []int32, outputs int) *Matrix {
	m := &Matrix{pairs: pairs, outputs: outputs}
	m.twinned = sync.OnceValue(m.twin)
	return m
}

// product is weights · inputs for one output of one lane.
func (m *Matrix) product(inputs []Row, output, lane int) (sum int32) {
	for j := range inputs {
		w, x := m.pairs[j*m.outputs+output], inputs[j][lane]
		sum += low(w)*low(x) + high(w)*high(x)
	}
	return sum
}

// A Layer is an affine map from pairs of inputs to a multiple of four sums, which
// wrap at 32 bits.
type Layer struct {
	Bias    []int32
	Weights *Matrix
}

// Sum sets each dst to start + bias + weights · inputs. dst may be start.
func (l *Layer) Sum(dst, start, inputs []Row) {
	n := len(l.Bias)
	sum(dst[:n], start[:n], inputs, l.Bias, l.Weights.pairs[:n*len(inputs)], l.Weights)
}

// Rectify is Sum, but drops the weights' fraction, clamps the results to
// 0 .. 32767, and joins them in pairs.
func (l *Layer) Rectify(dst, start, inputs []Row) {
	n := len(l.Bias)
	rectify(dst[:n/2], start[:n], inputs, l.Bias, l.Weights.pairs[:n*len(inputs)], l.Weights)
}

// The portable layers take four outputs a turn, since jumps are dear in WebAssembly.

func sumPortable(dst, start, inputs []Row, bias []int32, m *Matrix) {
	var w workspace
	t := m.twinned()
	for i := range Count {
		t.multiply(&w, inputs, i)
		for n := 0; n < len(bias)-3; n += 4 {
			d, s, b, p := (*[4]Row)(dst[n:n+4]), (*[4]Row)(start[n:n+4]), (*[4]int32)(bias[n:n+4]), w.four(n)
			d[0][i] = s[0][i] + b[0] + p[0].first()
			d[1][i] = s[1][i] + b[1] + p[0].second()
			d[2][i] = s[2][i] + b[2] + p[1].first()
			d[3][i] = s[3][i] + b[3] + p[1].second()
		}
	}
}

func rectifyPortable(dst, start, inputs []Row, bias []int32, m *Matrix) {
	var w workspace
	t := m.twinned()
	for i := range Count {
		t.multiply(&w, inputs, i)
		for n := 0; n < len(bias)-3; n += 4 {
			s, b, p := (*[4]Row)(start[n:n+4]), (*[4]int32)(bias[n:n+4]), w.four(n)
			dst[n>>1][i] = unit(s[0][i]+b[0]+p[0].first()) | unit(s[1][i]+b[1]+p[0].second())<<16
			dst[n>>1+1][i] = unit(s[2][i]+b[2]+p[1].first()) | unit(s[3][i]+b[3]+p[1].second())<<16
		}
	}
}

func unit(sum int32) int32 { return min(sum&^(sum>>31)>>WeightShift, 32767) }
