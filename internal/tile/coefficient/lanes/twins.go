package lanes

// Without vectors, a lane's products are found from only those inputs that are not
// zero, and for two outputs with each multiplication. Matrix.product defines them.

// A twin holds two numbers as first + 2^32·second. Sums of multiples of twins are
// exact so long as the first fits 32 bits; the second may wrap.
type twin int64

func newTwin(first, second int32) twin { return twin(first) + twin(second)<<32 }
func (t twin) first() int32            { return int32(t) }
func (t twin) second() int32           { return int32((t + 1<<31) >> 32) }

// A Matrix has at most MaxOutputs outputs, and at most maxTerms − 3 inputs. Both are
// powers of two, so that masks can stand in for bounds checks.
const MaxOutputs, maxTerms = 128, 512

// A strip is the twins that one unrolled loop sums.
type strip [8]twin

const stripOutputs = 2 * len(strip{})

type twinned struct {
	*Matrix
	// strips[s][j] takes input j to the outputs from s·stripOutputs.
	strips [][]strip
	// Inputs whose squares sum to less than safeEnergy keep every first within 32 bits,
	// since (w · x)² ≤ |w|²·|x|².
	safeEnergy int64
}

func (m *Matrix) twin() *twinned {
	t := &twinned{Matrix: m, safeEnergy: 1 << 62}
	inputs := 2 * len(m.pairs) / m.outputs
	for n := 0; n < m.outputs; n += 2 {
		if n%stripOutputs == 0 {
			t.strips = append(t.strips, make([]strip, inputs))
		}
		energy := int64(1)
		for j := range inputs {
			w, shift := m.pairs[j/2*m.outputs+n:], j%2*16
			first, second := low(w[0]>>shift), low(w[1]>>shift)
			t.strips[n/stripOutputs][j][n%stripOutputs/2] = newTwin(first, second)
			energy += int64(first * first)
		}
		t.safeEnergy = min(t.safeEnergy, 1<<62/energy)
	}
	return t
}

// A term is the value of an input that is not zero, above 32 bits of its number.
type term int64

func (t term) value() twin   { return twin(t >> 32) }
func (t term) input() uint32 { return uint32(t) }

type workspace struct {
	products [MaxOutputs / 2]twin
	terms    [maxTerms]term
}

// four returns the products of the four outputs from n.
func (w *workspace) four(n int) *[2]twin {
	return (*[2]twin)(w.products[n>>1&(len(w.products)-2):])
}

// multiply sets the workspace's products for one lane.
func (t *twinned) multiply(w *workspace, inputs []Row, lane int) {
	count, energy := w.gather(inputs, lane)
	if energy >= t.safeEnergy {
		for n := 0; n < t.outputs; n += 2 {
			w.products[n/2] = newTwin(t.product(inputs, n, lane), t.product(inputs, n+1, lane))
		}
		return
	}
	*(*[3]term)(w.terms[count:]) = [3]term{} // zeros fill the last four
	for s, weights := range t.strips {
		(*strip)(w.products[s*len(strip{}):]).sum(w.terms[:count+3], weights)
	}
}

// gather lists a lane's terms, without branches, which would be mispredicted.
func (w *workspace) gather(inputs []Row, lane int) (count uint64, energy int64) {
	for j := range inputs {
		x := inputs[j][lane&(Count-1)]
		a, b := int64(int16(x)), int64(high(x))
		w.terms[count%maxTerms] = term(a<<32 + int64(2*j))
		count += uint64(-(a * a)) >> 63
		w.terms[count%maxTerms] = term(b<<32 + int64(2*j+1))
		count += uint64(-(b * b)) >> 63
		energy += a*a + b*b
	}
	return count, energy
}

// sum takes four terms a turn, and ignores any left over. The sums stay in memory:
// as variables they make the compiler run out of registers.
func (s *strip) sum(terms []term, weights []strip) {
	*s = strip{}
	for j := 3; j < len(terms); j += 4 {
		t0, t1, t2, t3 := terms[j-3], terms[j-2], terms[j-1], terms[j]
		a, b, c, d := &weights[t0.input()], &weights[t1.input()], &weights[t2.input()], &weights[t3.input()]
		w, x, y, z := t0.value(), t1.value(), t2.value(), t3.value()
		s[0] += a[0]*w + b[0]*x + c[0]*y + d[0]*z
		s[1] += a[1]*w + b[1]*x + c[1]*y + d[1]*z
		s[2] += a[2]*w + b[2]*x + c[2]*y + d[2]*z
		s[3] += a[3]*w + b[3]*x + c[3]*y + d[3]*z
		s[4] += a[4]*w + b[4]*x + c[4]*y + d[4]*z
		s[5] += a[5]*w + b[5]*x + c[5]*y + d[5]*z
		s[6] += a[6]*w + b[6]*x + c[6]*y + d[6]*z
		s[7] += a[7]*w + b[7]*x + c[7]*y + d[7]*z
	}
}
