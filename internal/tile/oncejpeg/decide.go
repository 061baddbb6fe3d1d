package oncejpeg

import "math"

// roundingDoubt is the variance that rounding to an integer adds.
const roundingDoubt = 1.0 / 12

// A decider finds the coefficients of a block some of whose samples are doubtful.
//
// Their errors spread over all frequencies, but not independently. Deciding one
// coefficient shows the error at its frequency, which says something of the error at
// the others. So the surest is decided first, and the rest are conditioned on it:
// Babai's rounding along a pivoted Cholesky factorisation of the errors' covariance.
type decider struct {
	// factor[k] has what each decision so far contributed to the error at k.
	factor [blockSize][blockSize]float32
}

const (
	// No mean magnitude is taken to be under this share of its step.
	priorFloor = 0.15
	// Margins are in nats. No other decision would change one that is sure.
	sureMargin, riskyMargin = 12, 4
)

// decide changes spectrum. It returns the sum of the squared errors, each over its
// variance, which is about 64 if the decisions are right, and the variance that the
// least sure decision leaves in a sample.
func (d *decider) decide(dst *[blockSize]uint16, spectrum, doubt *patch, q *quantiser) (surprise, risk float32) {
	var variance, penalty, column patch
	var list [blockSize]uint8
	var activity, usual float32
	for k := 1; k < blockSize; k++ {
		activity, usual = activity+magnitude(spectrum[k]), usual+q.usual[k]
	}
	for k := range blockSize {
		// Magnitudes are taken to be exponential, as usual but scaled to this block.
		list[k], penalty[k] = uint8(k), 1/max(q.usual[k]*activity/(usual+1), priorFloor*q.steps[k])
		variance[k] = q.noise
	}
	penalty[0] = 0
	for i, v := range doubt {
		if v > 0 {
			for k, a := range &cosines().bySample[i] {
				variance[k] += v * a * a
			}
		}
	}
	for open, done := list[:], 0; len(open) > 0; done++ {
		best, bestValue, bestMargin, worst := 0, int32(0), float32(-1), float32(0)
		for i, k := range open {
			k &= blockSize - 1
			value, margin := choose(spectrum[k], variance[k], q.steps[k], penalty[k])
			if dst[k] = uint16(value); margin > bestMargin {
				best, bestValue, bestMargin = i, value, margin
			}
			if margin < sureMargin {
				worst = max(worst, variance[k])
			}
		}
		if worst < 1.3*q.noise {
			for _, k := range open {
				e := spectrum[k] - float32(int16(dst[k]))*q.steps[k]
				surprise += e * e / variance[k]
				q.note(k, int32(int16(dst[k])), spectrum[k], variance[k])
			}
			break
		}
		k := open[best] & (blockSize - 1)
		open[best], open = open[len(open)-1], open[:len(open)-1]
		if variance[k] > 2*q.noise && bestMargin < riskyMargin {
			risk += variance[k] / blockSize
		}
		scale := 1 / float32(math.Sqrt(float64(variance[k])))
		innovation := (spectrum[k] - float32(bestValue)*q.steps[k]) * scale
		surprise += innovation * innovation
		q.note(k, bestValue, spectrum[k], variance[k])
		for i, a := range &cosines().byFrequency[k] {
			column[i] = a * doubt[i]
		}
		forward(&column, &column)
		for _, j := range open {
			j &= blockSize - 1
			share := (column[j] - dot(d.factor[j][:done], d.factor[k][:done])) * scale
			d.factor[j][done] = share
			spectrum[j] -= share * innovation
			variance[j] = max(variance[j]-share*share, q.noise)
		}
	}
	return surprise, risk
}

// choose returns the n that minimises (v − n × step)² / 2variance + penalty × |n × step|,
// and by how much its neighbour is worse.
func choose(v, variance, step, penalty float32) (n int32, margin float32) {
	size := magnitude(v)
	n = int32((size - variance*penalty) / step)
	n &^= n >> 31
	margin = step * ((float32(2*n+1)*step-2*size)/(2*variance) + penalty)
	n += int32(math.Float32bits(margin) >> 31)
	sign := int32(math.Float32bits(v)) >> 31
	return n ^ sign - sign, magnitude(margin)
}

func dot(a, b []float32) float32 {
	var s0, s1, s2, s3 float32
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return s0 + s1 + s2 + s3
}
