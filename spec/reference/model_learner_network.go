package reference

import "github.com/mdlz/mdlz/spec/learner"

// The network of learner.md.

// learnerWidths counts the inputs of each matrix, and then the outputs.
var learnerWidths = [4]int64{96, 128, 32, 16}

type learningWeight struct{ weight, energy, gradient int64 }

type learnerNetwork struct {
	w [3][][]learningWeight
	a [3][]int64
}

func newLearnerNetwork(e int64) *learnerNetwork {
	n := new(learnerNetwork)
	next := e * (96*128 + 128*32 + 32*16)
	for k := range n.w {
		n.w[k] = grid[learningWeight](learnerWidths[k], learnerWidths[k+1])
		for _, row := range n.w[k] {
			for j := range row {
				row[j] = learningWeight{weight: 65536*wrap16(u16At(learner.Weights, next)) + 32768, energy: 9 << 24}
				next++
			}
		}
	}
	return n
}

func (n *learnerNetwork) run(inputs []int64) (out []int64) {
	out = inputs
	for k, matrix := range n.w {
		n.a[k], out = out, make([]int64, learnerWidths[k+1])
		for i, a := range n.a[k] {
			for j, w := range matrix[i] {
				out[j] += a * (w.weight >> 16)
			}
		}
		for j, sum := range out {
			z := wrap32(sum)
			if out[j] = z >> 12; k < 2 {
				out[j] = within(max(z>>12, z>>16), 4095)
			}
		}
	}
	return out
}

// learn gathers the gradients, given d2.
func (n *learnerNetwork) learn(d []int64) {
	for k := 2; k >= 0; k-- {
		back := make([]int64, learnerWidths[k])
		for i, a := range n.a[k] {
			var sum int64
			row := n.w[k][i]
			for j, slope := range d {
				row[j].gradient += a * slope
				sum += slope * (row[j].weight >> 16)
			}
			back[i] = within(roundedHalf(wrap32(sum)>>(15-4*one(a > 0))), 8191)
		}
		d = back
	}
}

func (n *learnerNetwork) step(rate int64) {
	for _, matrix := range n.w {
		for _, row := range matrix {
			for j, w := range row {
				step := within(roundedHalf(w.gradient>>(w.energy>>24)), 4095)
				row[j] = learningWeight{weight: within(w.weight+step*rate, 1<<30-1), energy: max(w.energy+step*step-65536, 0)}
			}
		}
	}
}
