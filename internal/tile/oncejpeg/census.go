package oncejpeg

import "math"

const (
	maxStep = 255
	// Magnitudes are counted in bins this many to the unit, up to the largest that 8 bits give.
	binsPerUnit = 8
	binCount    = 1100 * binsPerUnit
)

// A census counts the magnitudes of the coefficients at one frequency.
type census struct {
	// bins are in ascending order.
	bins, counts []int32
	total        float32
	tally        [binCount]int32
}

func (c *census) take(spectra []patch, k int) {
	most := int32(0)
	for i := range spectra {
		bin := min(round(min(magnitude(spectra[i][k]), binCount/binsPerUnit)*binsPerUnit), binCount-1)
		c.tally[bin]++
		most = max(most, bin)
	}
	c.bins, c.counts, c.total = c.bins[:0], c.counts[:0], float32(len(spectra))
	for bin, count := range c.tally[:most+1] {
		if count > 0 {
			c.bins, c.counts, c.tally[bin] = append(c.bins, int32(bin)), append(c.counts, count), 0
		}
	}
}

// stepBits has the length of a description for each step.
type stepBits [maxStep + 1]float32

func (b *stepBits) add(other *stepBits) {
	for step, bits := range other {
		b[step] += bits
	}
}

// best prefers the largest of equal steps.
func (b *stepBits) best() int {
	best := maxStep
	for step := maxStep - 1; step > 0; step-- {
		if b[step] < b[best] {
			best = step
		}
	}
	return best
}

// addBits adds the length of the census as multiples of each step, and errors of
// that variance. Steps that such errors would drown all count as the least that they would not.
func (c *census) addBits(sum *stepBits, variance float32) {
	if len(c.bins) == 0 {
		return
	}
	// The error is Gaussian, but for a few blocks that are smooth or were edited.
	const outliers = 0.02
	var errorBits [16 * binsPerUnit]float32
	for bin := range errorBits {
		e, v := float64(bin)/binsPerUnit, float64(variance)
		density := outliers / (math.Pi * (1 + e*e))
		if e*e < 50*v {
			density += (1 - outliers) * math.Exp(-e*e/(2*v)) / math.Sqrt(2*math.Pi*v)
		}
		errorBits[bin] = float32(-math.Log2(density))
	}
	// Every step over twice the largest magnitude gives only zeros.
	least, useful := int(math.Ceil(2.5*math.Sqrt(float64(variance)))), 2*int(c.bins[len(c.bins)-1])/binsPerUnit+1
	var bits float32
	for step := 1; step <= maxStep; step++ {
		if step == 1 || least < step && step <= useful {
			bits = c.bits(max(step, least), errorBits[:])
		}
		sum[step] += bits
	}
}

func (c *census) bits(step int, errorBits []float32) float32 {
	var errors, nonzero, sum float32
	width, n := int32(step*binsPerUnit), int32(0)
	for i, bin := range c.bins {
		for 2*bin > (2*n+1)*width {
			n++
		}
		count := float32(c.counts[i])
		errors += count * errorBits[min(abs(bin-n*width), int32(len(errorBits)-1))]
		if n > 0 {
			nonzero, sum = nonzero+count, sum+count*float32(n)
		}
	}
	if nonzero == 0 {
		return errors
	}
	// Which multiples are not zero, their signs, and their geometric magnitudes.
	return errors + choices(c.total, nonzero) + nonzero + choices(sum, nonzero)
}

// choices returns the entropy of choosing k of n.
func choices(n, k float32) float32 {
	if k >= n {
		return 0
	}
	p := float64(k / n)
	return -n * float32(p*math.Log2(p)+(1-p)*math.Log2(1-p))
}
