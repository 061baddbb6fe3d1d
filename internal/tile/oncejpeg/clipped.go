package oncejpeg

import (
	"image"
	"math"
)

// The excess of a clipped channel is the JPEG's error there. This is for unknown steps.
var firstExcess = belief{1.5, 16}

// expectExcess scales the excess to luma's steps.
func (e *evidence) expectExcess(meanStep float32) {
	doubt := min(max(meanStep, 2), 50)
	e.excess = belief{float32(math.Sqrt(float64(doubt))) / 2, doubt}
}

// A belief is a value with its variance.
type belief struct{ value, doubt float32 }

// weigh sets what a clipped pixel says of component c. Each clipped channel has an unknown
// excess, which moves all three components. So what the coefficients say of two of
// them, if beliefs is not nil, tells of the third. It is a Kalman update.
func (e *evidence) weigh(c int, at image.Point, beliefs *[3]belief) {
	pixel, i := colourAt(&e.tile, at), e.index(at)
	var plain [3]float32
	for c, row := range fromColour {
		plain[c] = row[0]*float32(pixel[0]) + row[1]*float32(pixel[1]) + row[2]*float32(pixel[2])
	}
	var excess gaussian
	var signs [3]float32
	for channel, v := range pixel {
		// Luma was clipped before the colours were, which bounds the excess.
		room := plain[0]
		if signs[channel] = -1; v == full {
			signs[channel], room = 1, full-plain[0]
		} else if v != 0 {
			continue
		}
		most := room / fromColour[0][channel]
		excess.mean[channel], excess.covariance[channel][channel] = signs[channel]*min(e.excess.value, most/3), min(e.excess.doubt, most*most/9)
	}
	plain[0] -= centre
	for other := 0; beliefs != nil && other < e.tile.Channels(); other++ {
		if other != c {
			excess.observe(&fromColour[other], beliefs[other].value-plain[other], beliefs[other].doubt)
		}
	}
	for channel, sign := range signs {
		excess.mean[channel] = sign * max(sign*excess.mean[channel], 0)
	}
	shift, doubt, _ := excess.project(&fromColour[c])
	switch value := plain[c] + shift; {
	case c == 0 && value > full-centre-0.75:
		e.values[c][i], e.doubt[c][i] = value+e.excess.value, e.excess.doubt
	case c == 0 && value < 0.75-centre:
		e.values[c][i], e.doubt[c][i] = value-e.excess.value, e.excess.doubt
	default:
		e.values[c][i], e.doubt[c][i] = value, doubt+roundingDoubt/2
	}
}

type gaussian struct {
	mean       [3]float32
	covariance [3][3]float32
}

// project returns the mean and variance of a weighted sum, and its covariance with each term.
func (g *gaussian) project(weights *[3]float32) (mean, variance float32, shared [3]float32) {
	for i, row := range &g.covariance {
		shared[i] = row[0]*weights[0] + row[1]*weights[1] + row[2]*weights[2]
		mean, variance = mean+weights[i]*g.mean[i], variance+weights[i]*shared[i]
	}
	return mean, max(variance, 0), shared
}

func (g *gaussian) observe(weights *[3]float32, value, doubt float32) {
	mean, variance, shared := g.project(weights)
	for i := range shared {
		gain := shared[i] / (variance + doubt)
		g.mean[i] += gain * (value - mean)
		for j := range shared {
			g.covariance[i][j] -= gain * shared[j]
		}
	}
}
