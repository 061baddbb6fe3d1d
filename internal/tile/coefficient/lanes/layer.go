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
	eachProduct(inputs, weights, len(bias), func(n int, product *Row) {
		for i, x := range product {
			dst[n][i] = start[n][i] + bias[n] + x
		}
	})
}

func rectifyPortable(dst, start, inputs []Row, bias, weights []int32) {
	eachProduct(inputs, weights, len(bias), func(n int, product *Row) {
		for i, x := range product {
			unit := max(min((start[n][i]+bias[n]+x)>>WeightShift, 32767), 0)
			dst[n/2][i] = pair(high(dst[n/2][i]), unit) // the second of a pair pushes the first down
		}
	})
}

// twins holds two lanes in each word, as first + 2^32·second, so that one multiplication
// serves both. That is exact so long as the first's sum fits 32 bits.
type twins [Count / 2]int64

// eachProduct yields weights · inputs for each output.
func eachProduct(inputs []Row, weights []int32, outputs int, yield func(n int, product *Row)) {
	var few [48][2]twins // spares all but a wave's first layer an allocation
	packed := few[:]
	if len(inputs) > len(few) {
		packed = make([][2]twins, len(inputs))
	}
	packed = packed[:len(inputs)]
	var largest int32 // at least the largest input
	for j := range inputs {
		for i := range Count / 2 {
			a, b := inputs[j][2*i], inputs[j][2*i+1]
			packed[j][0][i], packed[j][1][i] = int64(low(a))+int64(low(b))<<32, int64(high(a))+int64(high(b))<<32
			largest |= abs(low(a)) | abs(high(a))
		}
	}
	product := new(Row)
	for n := range outputs {
		if norm := multiplyTwins(product, packed, weights[n:], outputs); norm*int64(largest) >= 1<<31 {
			*product = Row{}
			for j := range inputs {
				w := weights[j*outputs+n]
				for i, x := range &inputs[j] {
					product[i] += low(w)*low(x) + high(w)*high(x)
				}
			}
		}
		yield(n, product)
	}
}

// multiplyTwins also returns a bound on the sum of the weights' magnitudes.
func multiplyTwins(product *Row, packed [][2]twins, weights []int32, stride int) (norm int64) {
	for i := 0; i < Count/2; i += 4 {
		var s0, s1, s2, s3 int64
		for j := range packed {
			w, x, y := weights[j*stride], (*[4]int64)(packed[j][0][i&4:]), (*[4]int64)(packed[j][1][i&4:])
			a, b := int64(low(w)), int64(high(w))
			s0 += a*x[0] + b*y[0]
			s1 += a*x[1] + b*y[1]
			s2 += a*x[2] + b*y[2]
			s3 += a*x[3] + b*y[3]
			if i == 0 {
				norm += (a ^ a>>63) + (b ^ b>>63) + 2
			}
		}
		for m, s := range [...]int64{s0, s1, s2, s3} {
			product[2*(i+m)], product[2*(i+m)+1] = int32(s), int32((s+1<<31)>>32)
		}
	}
	return norm
}
