package oncejpeg

import "github.com/mdlz/mdlz/internal/raster/cosine"

// bounds are the least and greatest results of cosine.Inverse that would be right.
type bounds struct{ low, high [blockSize]int32 }

const (
	one       = 1 << cosine.FractionBits
	unbounded = 1 << 20
)

// set allows a range of samples. One that reaches an end of the depth goes on past it.
func (b *bounds) set(i int, low, high int32) {
	b.low[i], b.high[i] = (low-centre)*one, (high-centre)*one+one-1
	if low <= 0 {
		b.low[i] = -unbounded
	}
	if high >= full {
		b.high[i] = unbounded
	}
}

func (b *bounds) excess(i int, v int32) int32 { return v - min(max(v, b.low[i]), b.high[i]) }

// missCost makes a small excess count, which its square would not.
const missCost = 32

// misfit is zero if and only if the samples are within bounds.
func (b *bounds) misfit(fine *[blockSize]int32) (sum int64) {
	for i, v := range fine {
		e := int64(b.excess(i, v))
		sum += e*e + missCost*(e^e>>63-e>>63)
	}
	return sum
}

const (
	// A move promises 2 × step × |pull| − curvature × step², where the pull is the
	// transform of the samples' errors and of excessWeight times their excess.
	excessWeight, curvature = 8, 1.5
	// The most promising moves are tried. A few may go uphill, to leave a local minimum.
	tries, maxMoves, maxUphill = 6, 16, 3
)

// polish moves coefficients by one until the samples are within bounds, or no move
// helps. It leaves their transform in fine.
//
// Rounding the samples gave each coefficient an error of variance 1/12, so one in 12
// of those with a step of 1 is rounded wrongly. The samples that then round wrongly
// lie where that cosine peaks, so the transform of their excess points to it.
func polish(block, steps *[blockSize]uint16, b *bounds, fine *[blockSize]int32) {
	cosine.Inverse(fine, block, steps)
	misfit := b.misfit(fine)
	best, bestBlock := misfit, *block
	var moved uint64
	var trial, next [blockSize]int32
	for moves, uphill := 0, 0; misfit > 0 && moves < maxMoves; moves++ {
		var pull, promise patch
		for i, v := range fine {
			pull[i] = excessWeight * float32(b.excess(i, v))
			if b.high[i]-b.low[i] < one {
				pull[i] += float32(v - b.low[i] - one/2)
			}
		}
		forward(&pull, &pull)
		for k, step := range steps {
			promise[k] = float32(step) * (2*magnitude(pull[k])/one - curvature*float32(step))
			if moved>>k&1 != 0 {
				promise[k] = -1e30
			}
		}
		chosen, lowest := 0, int64(1)<<62
		for range tries {
			k := largest(&promise)
			promise[k] = -1e30
			block[k] -= direction(pull[k])
			cosine.Inverse(&trial, block, steps)
			block[k] += direction(pull[k])
			if m := b.misfit(&trial); m < lowest {
				chosen, lowest, next = k, m, trial
			}
			if lowest < misfit {
				break
			}
		}
		if lowest >= misfit {
			if uphill++; uphill > maxUphill || lowest > 4*best+one*one/4 {
				break
			}
			moved |= 1 << chosen
		}
		block[chosen] -= direction(pull[chosen])
		if misfit, *fine = lowest, next; misfit < best {
			best, bestBlock = misfit, *block
		}
	}
	if misfit > best {
		*block = bestBlock
		cosine.Inverse(fine, block, steps)
	}
}

func direction(v float32) uint16 {
	if v < 0 {
		return 1<<16 - 1
	}
	return 1
}

func largest(p *patch) (at int) {
	most := p[0]
	for k, v := range p {
		if v > most {
			at, most = k, v
		}
	}
	return at
}
