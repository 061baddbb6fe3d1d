package graphic

const taps = 16

// A predictor is a linear filter trained by normalised least mean squares.
// Its weights are in 65536ths.
type predictor [taps]int32

func (p *predictor) predict(inputs *[taps]int32) (sum, energy int64) {
	for i, x := range inputs {
		sum += int64(p[i]) * int64(x)
		energy += int64(x) * int64(x)
	}
	return sum, energy
}

// train does w += ¼·error·x/(|x|² + 512). The error, miss, is in 16ths of a level.
func (p *predictor) train(inputs *[taps]int32, energy int64, miss int32) {
	step := int64(miss) << 21 / (energy + 512)
	for i, x := range inputs {
		p[i] += int32((step*int64(x) + 1<<10) >> 11)
	}
}
