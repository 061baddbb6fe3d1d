package reference

import "github.com/mdlz/mdlz/spec/coefficient"

// The networks of coefficient.md.

type coefficientNetwork struct {
	steps, context, hidden, deep, output, update weightGroup
}

// A weightGroup is a part of a network's file.
type weightGroup struct {
	inputs, outputs  int64
	matrices, biases string
}

func readCoefficientNetwork(number int64, later bool) (n coefficientNetwork) {
	file := coefficient.Network(int(number), later)
	take := func(numbers int64) (taken string) {
		taken, file = file[:2*numbers], file[2*numbers:]
		return taken
	}
	group := func(inputs, outputs, matrices, biases int64) weightGroup {
		return weightGroup{inputs, outputs, take(matrices * inputs * outputs), take(biases * outputs)}
	}
	s, d := []int64{16, 48, 96}[number], []int64{0, 32, 48}[number]
	n.steps = group(64, s, 1, 0)
	n.context = group(276+128*one(later), s, 1, 0)
	n.hidden = group(26, s, 4, 64)
	n.deep = group(s, d, 1, 64)
	n.output = group(d+s*one(d == 0), 12, 64, 64)
	n.update = group(4, s, 64, 0)
	return n
}

// times returns the product of matrix z and x.
func (g weightGroup) times(z int64, x []int64) []int64 {
	matrix := g.matrices[2*z*g.inputs*g.outputs:]
	product := make([]int64, g.outputs)
	for j := range g.inputs {
		for o := range g.outputs {
			product[o] += x[j] * wrap16(u16At(matrix, 2*(g.outputs*(j/2)+o)+j%2))
		}
	}
	return product
}

func (g weightGroup) bias(k int64) []int64 {
	b := make([]int64, g.outputs)
	for o := range g.outputs {
		b[o] = 4096 * wrap16(u16At(g.biases, k*g.outputs+o))
	}
	return b
}

// run returns the 12 outputs for coefficient k.
func (n coefficientNetwork) run(k int64, memory, features, bias []int64) []int64 {
	z := min(k%8, 1) + 2*min(k/8, 1)
	h := rectified(wrappedSum(memory, n.hidden.times(z, features), n.hidden.bias(k)))
	if n.deep.outputs > 0 {
		h = rectified(wrappedSum(n.deep.times(0, h), n.deep.bias(k)))
	}
	return wrappedSum(n.output.times(k, h), bias)
}

// wrappedSum adds vectors, and keeps the 32 bits that matter.
func wrappedSum(vectors ...[]int64) []int64 {
	sum := make([]int64, len(vectors[0]))
	for _, v := range vectors {
		for i := range sum {
			sum[i] = wrap32(sum[i] + v[i])
		}
	}
	return sum
}

func rectified(s []int64) []int64 {
	for i := range s {
		s[i] = clamp(s[i]>>12, 0, 32767)
	}
	return s
}
