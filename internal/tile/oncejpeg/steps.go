package oncejpeg

import "github.com/mdlz/mdlz/internal/raster/cosine"

type steps = [blockSize]uint16

// A tableBits has the length of a component's description for each step at each frequency.
type tableBits [blockSize]stepBits

// A sample is the spectra of some blocks of a component that are not flat.
type sample struct {
	clean []patch
	// Blocks with a few clipped pixels still show large steps.
	noisy [2][]patch
}

const (
	// The most doubt in all that a block has if it is clean, and in each class of noisy ones.
	cleanDoubt, slightDoubt, noisyDoubt = 1.5, 60, 850
	// The variance of the coefficients' errors in those classes.
	slightVariance, noisyVariance = 2, 8
)

// add takes a block's samples, with the sum of their variances, and says whether it is clean.
func (s *sample) add(samples *patch, doubt float32) (clean bool) {
	if doubt > noisyDoubt {
		return false
	}
	var spectrum patch
	forward(&spectrum, samples)
	var activity float32
	for _, v := range spectrum[1:] {
		activity += v * v
	}
	switch {
	case activity < 0.01:
	case doubt > slightDoubt:
		s.noisy[1] = append(s.noisy[1], spectrum)
	case doubt > cleanDoubt:
		s.noisy[0] = append(s.noisy[0], spectrum)
	default:
		s.clean, clean = append(s.clean, spectrum), true
	}
	return clean
}

// smoothNoise returns the variances for smooth blocks, whose rounding errors line up.
// In a flat one they all fall on the DC.
func smoothNoise(usual *patch) *patch {
	smooth := patch{blockSize * roundingDoubt}
	for k := 1; k < blockSize; k++ {
		smooth[k] = 5 * usual[k]
	}
	return &smooth
}

// rate gives a tableBits for each set of variances that rounding may have left at the frequencies.
func (s *sample) rate(noises ...*patch) []tableBits {
	const enough = 100 // bits that settle a step
	tables, c := make([]tableBits, len(noises)), new(census)
	for k := range blockSize {
		c.take(s.clean, k)
		for i, noise := range noises {
			c.addBits(&tables[i][k], noise[k])
		}
		if bits := &tables[0][k]; bits[maxStep]-bits[bits.best()] < enough {
			var more stepBits
			for i, variance := range []float32{slightVariance, noisyVariance} {
				c.take(s.noisy[i], k)
				c.addBits(&more, variance)
			}
			for i := range tables {
				tables[i][k].add(&more)
			}
		}
	}
	return tables
}

func (t *tableBits) plus(other *tableBits) *tableBits {
	sum := *t
	for k := range sum {
		sum[k].add(&other[k])
	}
	return &sum
}

// choose returns the steps with the shortest description, themselves included.
func (t *tableBits) choose() (chosen steps, least float32) {
	for k := range t {
		// A step is usually near the larger of those next below, which is the guess
		// where the frequency was always zero.
		guess := uint16(0)
		if k%side > 0 {
			guess = chosen[k-1]
		}
		if k >= side {
			guess = max(guess, chosen[k-side])
		}
		bits := t[k]
		for step := 1; step <= maxStep && k > 0; step++ {
			bits[step] += 2 + 2*log2(float32(1+abs(step-int(guess)))) + 4*magnitude(log2(float32(step)/float32(guess)))
		}
		step := bits.best()
		if least += bits[step]; k == 0 && step == maxStep {
			step = side // which makes any flat block
		}
		chosen[k] = uint16(step)
	}
	for n := range cosine.StandardTables {
		standard, total := cosine.StandardSteps(n), float32(8)
		for k, step := range standard {
			total += t[k][step]
		}
		if total < least {
			chosen, least = standard, total
		}
	}
	return chosen, least
}
