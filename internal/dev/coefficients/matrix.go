package main

import "math"

// A matrix is a view of floats, with a stride for each index.
type matrix struct {
	data        []float32
	row, column int
}

func (m matrix) transposed() matrix { return matrix{m.data, m.column, m.row} }

// multiply adds a·b to c, which has m rows and n columns; a has k columns. The rows of b and c
// are contiguous. m is a multiple of 4, and n of 16, as is every length below.
func multiply(c []float32, a matrix, b []float32, m, n, k int) {
	if hasVectors {
		multiplyVector(c[:m*n], a.data[:(m-1)*a.row+(k-1)*a.column+1], b[:k*n], a.row, a.column, m, n, k)
		return
	}
	for i := range m {
		for j := range k {
			x, row := a.data[i*a.row+j*a.column], c[i*n:][:n]
			for h, y := range b[j*n:][:n] {
				row[h] += x * y
			}
		}
	}
}

// add adds src to dst.
func add(dst, src []float32) {
	if hasVectors {
		addVector(dst, src[:len(dst)])
		return
	}
	for i := range dst {
		dst[i] += src[i]
	}
}

// gate clears the elements of dst where by is not positive.
func gate(dst, by []float32) {
	if hasVectors {
		gateVector(dst, by[:len(dst)])
		return
	}
	for i := range dst {
		if by[i] <= 0 {
			dst[i] = 0
		}
	}
}

// unpack turns each row of pairs into two rows of floats.
func unpack(dst []float32, src []row) {
	if hasVectors {
		unpackVector(dst[:2*count*len(src)], src, 1.0/unit)
		return
	}
	for j := range src {
		for i, pair := range &src[j] {
			dst[2*j*count+i], dst[(2*j+1)*count+i] = float32(int16(pair))/unit, float32(pair>>16)/unit
		}
	}
}

// adamRates are the decay and gain of each moment, then the step, the floor under
// the deviation, and the factor that decays the weights.
type adamRates [7]float32

// adam takes one step of AdamW, and clears the gradient.
func adam(w, gradient, first, second []float32, r *adamRates) {
	if hasVectors {
		adamVector(w, gradient[:len(w)], first[:len(w)], second[:len(w)], r)
		return
	}
	for i, g := range gradient {
		first[i] = first[i]*r[0] + g*r[1]
		second[i] = second[i]*r[2] + g*g*r[3]
		w[i] = w[i]*r[6] - r[4]*first[i]/(float32(math.Sqrt(float64(second[i])))+r[5])
		gradient[i] = 0
	}
}
