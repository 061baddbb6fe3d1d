package oncejpeg

// A quantiser is what is known of a component's coefficients.
type quantiser struct {
	steps, reciprocals patch
	// usual is the sum of the magnitudes at each frequency, and noise the variance that
	// rounding leaves in a sample.
	usual patch
	noise float32
	// The least-squares step at each frequency is moment / weight. Clean blocks vouch
	// for the present one, and the decider's blocks are added.
	moment, weight patch
}

func newQuantiser(table *steps, noise *patch, s *sample) *quantiser {
	q := &quantiser{}
	for k, step := range table {
		q.steps[k], q.reciprocals[k], q.noise = float32(step), 1/float32(step), q.noise+noise[k]/blockSize
	}
	for class, spectra := range [][]patch{s.clean, s.noisy[0], s.noisy[1]} {
		for i := range spectra {
			for k, v := range &spectra[i] {
				n := float32(round(magnitude(v) * q.reciprocals[k]))
				if q.usual[k] += n * q.steps[k]; class == 0 {
					q.weight[k] += n * n / noise[k]
				}
			}
		}
	}
	for k, weight := range q.weight {
		q.moment[k] = weight * q.steps[k]
	}
	return q
}

func (q *quantiser) meanStep() (mean float32) {
	for _, step := range q.steps {
		mean += step / blockSize
	}
	return mean
}

// round quantises a spectrum, and returns the squared error.
func (q *quantiser) round(dst *[blockSize]uint16, spectrum *patch) (squares float32) {
	for k, v := range spectrum {
		n := round(v * q.reciprocals[k])
		e := v - float32(n)*q.steps[k]
		dst[k], squares = uint16(n), squares+e*e
	}
	return squares
}

// note records that a value with that variance was taken for n steps.
func (q *quantiser) note(k uint8, n int32, value, variance float32) {
	if n != 0 && variance < 2 {
		q.moment[k] += float32(n) * value / variance
		q.weight[k] += float32(n) * float32(n) / variance
	}
}

// revise corrects large steps by what was noted, and has a bit for each that changed.
// A frequency that only clipped blocks use gets too small a step at first, because
// clipping takes the peaks off.
func (q *quantiser) revise(table *steps) (changed uint64) {
	const leastStep, leastWeight = 6, 3
	for k, weight := range q.weight {
		if weight < leastWeight || table[k] < leastStep {
			continue
		}
		step := min(max(q.moment[k]/weight, 1), maxStep)
		if miss := magnitude(step - q.steps[k]); miss > 0.55 && miss*miss*weight > leastWeight {
			table[k], changed = uint16(round(step)), changed|1<<k
			q.steps[k], q.reciprocals[k] = float32(table[k]), 1/float32(table[k])
		}
	}
	return changed
}
