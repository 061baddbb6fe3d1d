package kernel

func multiply(dst []int32, a, b []int16, s Shape) {
	for r := range s.Rows {
		for c := 0; c < s.Columns; c += 4 {
			var s0, s1, s2, s3 int32
			left, right := 2*r*s.RowStep, 2*c
			for range s.Pairs {
				x, y, w := int32(a[left]), int32(a[left+1]), (*[8]int16)(b[right:right+8])
				s0 += x*int32(w[0]) + y*int32(w[1])
				s1 += x*int32(w[2]) + y*int32(w[3])
				s2 += x*int32(w[4]) + y*int32(w[5])
				s3 += x*int32(w[6]) + y*int32(w[7])
				left, right = left+2*s.PairStep, right+2*s.Columns
			}
			*(*[4]int32)(dst[r*s.Columns+c:]) = [4]int32{s0, s1, s2, s3}
		}
	}
}

func clamp(v, limit int32) int32 { return min(max(v, -limit), limit) }

// halve rounds v/2 to the nearest integer, and a half upwards.
func halve(v int32) int32 { return v - v>>1 }

func activate(dst []int16, sums []int32) {
	for i, sum := range sums {
		dst[i] = int16(clamp(max(sum>>12, sum>>16), MaxActivation))
	}
}

func gate(dst []int16, sums []int32, activations []int16) {
	for i, sum := range sums {
		if activations[i] <= 0 {
			sum >>= 4
		}
		dst[i] = int16(clamp(halve(sum>>11), MaxDelta))
	}
}

func pairRows(dst, src []int16, columns int) {
	for at := 0; at < len(src); at += 2 * columns {
		paired, odd := dst[at:][:2*columns], src[at+columns:][:columns]
		for i, v := range src[at:][:columns] {
			paired[2*i], paired[2*i+1] = v, odd[i]
		}
	}
}

func pairColumns(dst, src []int16, columns int) {
	for c := 0; c < columns; c += 2 {
		for at := c; at < len(src); at += columns {
			dst[0], dst[1] = src[at], src[at+1]
			dst = dst[2:]
		}
	}
}

// update is RMSprop, with the running mean square kept as a logarithm: an energy
// is 2^24·log2 of the divisor, and rises while step² exceeds stepEnergy.
func update(rounded []int16, weights, energies, gradients []int32, rate int32) {
	for i, gradient := range gradients {
		step := clamp(halve(gradient>>(energies[i]>>24&31)), maxStep)
		energies[i] = max(energies[i]+step*step-stepEnergy, 0)
		weights[i] = clamp(weights[i]+step*rate, MaxWeight)
		rounded[i] = int16(weights[i] >> 16)
	}
}
