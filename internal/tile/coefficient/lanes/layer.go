package lanes

// WeightShift is the number of fraction bits in a weight.
const WeightShift = 12

// A Layer is an affine map from pairs of inputs to a multiple of four sums, which
// wrap at 32 bits.
type Layer struct {
	Bias []int32
	// Weights[j·len(Bias) + n] is the pair that takes input pair j to output n.
	Weights []int32
}

// Sum sets each dst to start + bias + weights · inputs. dst may be start.
func (l *Layer) Sum(dst, start, inputs []Row) {
	n := len(l.Bias)
	sum(dst[:n], start[:n], inputs, l.Bias, l.Weights[:n*len(inputs)])
}

// Rectify is Sum, but drops the weights' fraction, clamps the results to
// 0 .. 32767, and joins them in pairs.
func (l *Layer) Rectify(dst, start, inputs []Row) {
	n := len(l.Bias)
	rectify(dst[:n/2], start[:n], inputs, l.Bias, l.Weights[:n*len(inputs)])
}

func sumPortable(dst, start, inputs []Row, bias, weights []int32) {
	eachSum(start, inputs, bias, weights, func(n, i int, even, odd int32) {
		dst[n][i], dst[n+1][i] = even, odd
	})
}

func rectifyPortable(dst, start, inputs []Row, bias, weights []int32) {
	unit := func(sum int32) int32 { return max(min(sum>>WeightShift, 32767), 0) }
	eachSum(start, inputs, bias, weights, func(n, i int, even, odd int32) {
		dst[n/2][i] = pair(unit(even), unit(odd))
	})
}

// eachSum yields outputs n and n+1 of lane i.
func eachSum(start, inputs []Row, bias, weights []int32, yield func(n, i int, even, odd int32)) {
	for n := 0; n < len(bias); n += 2 {
		var even, odd Row
		for j := range inputs {
			w := weights[j*len(bias)+n:][:2]
			a, b, c, d := low(w[0]), high(w[0]), low(w[1]), high(w[1])
			for i, x := range &inputs[j] {
				even[i] += a*low(x) + b*high(x)
				odd[i] += c*low(x) + d*high(x)
			}
		}
		for i := range Count {
			yield(n, i, start[n][i]+bias[n]+even[i], start[n+1][i]+bias[n+1]+odd[i])
		}
	}
}
