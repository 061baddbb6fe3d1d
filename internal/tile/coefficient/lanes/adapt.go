package lanes

// Adapt moves the biases of a coefficient's outputs towards what its values have shown.
// It overwrites the Outputs.
func (s *Step) Adapt(biases *[Outputs]int32, in *Interval, value *Row) {
	Score(s, in, value)
	addTotals(biases, &s.Outputs)
}

// scoreGeneric sets each output to a step for its bias. The steps stand in for the gradient
// of the likelihood, which would need the density. With the value's slots mapped onto a .. b
// within −1 .. 1, each has a mean of zero if the distribution is right:
//
//	mean       a + b
//	scale      a² + ab + b² − 1
//	dead zone  (2 − a² − b²)/(b − a) for a zero, and −sign(value)·(a + b) otherwise
//
// All are zero for an absent lane, which has every slot.
func scoreGeneric(s *Step, in *Interval, value *Row) {
	for i := range Count {
		a, b := in.Start[i]>>10-2048, in.End[i]>>10-2048
		side := a + b
		for j := range Predictors {
			s.Outputs[j][i] = side * withSign(min(low(s.Features[j][i]), 512), s.Predictions[j][i]) >> 11
		}
		s.Outputs[Shift][i] = side >> 1
		s.Outputs[Shape][i] = 0
		squares := a*a + b*b
		s.Outputs[LogScale][i] = (squares + a*b - 1<<22) >> 10
		zero := (abs(value[i]) - 1) >> 31
		zone := quotient((1<<23-squares)>>2, max(b-a, 16))<<2&zero - withSign(side, value[i])&^zero
		s.Outputs[DeadZone][i] = zone * min(s.Mantissa[i]<<3>>s.Exponent[i], 128) >> 5
	}
}

func addTotalsPortable(dst *[Outputs]int32, rows *[Outputs]Row) {
	for j := range dst {
		for _, v := range &rows[j] {
			dst[j] += v
		}
	}
}
