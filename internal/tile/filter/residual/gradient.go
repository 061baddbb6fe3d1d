package residual

import (
	"math"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

// A knot holds a shape's lower tail and density, for training.
type knot struct{ mass, density float32 }

type smoothCurves [middleKnot + 2][kernel.Shapes]knot

func newSmoothCurves(curves *kernel.Curves) *smoothCurves {
	smooth := new(smoothCurves)
	for shape := range kernel.Shapes {
		knots := knotsOf(curves, shape)
		for i := 1; i <= middleKnot+1; i++ {
			smooth[i][shape] = knot{
				mass:    float32(knots[i]) / totalMass,
				density: float32(knots[i+1]-knots[i-1]) * (knotsPerScale / 2.0 / totalMass),
			}
		}
	}
	return smooth
}

// Slopes turns the network's outputs for a run of samples into the derivatives
// of their codelengths, in nats, with respect to those outputs. Outputs are in
// rows stride apart, in ones rather than 256ths, and shapes between two curves blend them.
func (a *Alphabet) Slopes(outputs []float32, stride int, positions, predicted, echoes, logScales []int16) {
	shifts, rescales, shapes, trusts := outputs, outputs[stride:], outputs[2*stride:], outputs[3*stride:]
	smooth := a.family.smooth()
	floor := float32(a.axis.Floor<<a.UnitBits) / totalMass
	least, most := float32(a.UnitBits), float32(kernel.MaxScale)/256
	for i, position := range positions {
		wantScale := rescales[i] + float32(logScales[i]+kernel.ScaleOffset)/256
		wantShape := shapes[i] + kernel.NeutralShape/256
		logScale, shape := clamp(wantScale, least, most), clamp(wantShape, 0, kernel.Shapes-1.001)
		// Read as a float's bits, a logarithm gives the coder's piecewise linear power.
		inverse := math.Float32frombits(uint32(int32((127 + 4 - logScale) * (1 << 23))))
		shift, mean := clamp(shifts[i], -kernel.MaxShift/256, kernel.MaxShift/256), float32(predicted[i])
		low, high := a.edges(position)
		var hit float32
		if echo := float32(echoes[i]); (echo-low)*(high-echo) > 0 {
			hit = 1
		}
		wantTrust := trusts[i] + kernel.TrustOffset/256
		trust := clamp(wantTrust, 0, float32(kernel.MaxTrust)/256)
		share := trust * trust / 16
		low, high = (low-mean)*inverse, (high-mean)*inverse
		lowMass, lowDensity, lowChange := blend(smooth, low-shift, shape)
		highMass, highDensity, highChange := blend(smooth, high-shift, shape)
		perMass := 1 / ((highMass-lowMass)*(1-share) + hit*share + floor)
		// The slope is kept alive where the share is nothing, so that it can return.
		trusts[i] = steer((highMass-lowMass-hit)*perMass*(trust+0.1)/8, wantTrust-trust)
		perMass *= 1 - share
		shifts[i] = steer((highDensity-lowDensity)*perMass, shifts[i]-shift)
		rescales[i] = steer((highDensity*high-lowDensity*low)*perMass*math.Ln2, wantScale-logScale)
		shapes[i] = steer((lowChange-highChange)*perMass, wantShape-shape)
	}
}

// edges returns where a level starts and ends, as biased positions. The ends of
// the alphabet are open, and are returned as far away.
func (a *Alphabet) edges(position int16) (low, high float32) {
	const far = 1e9
	first, width := a.axis.Span(position)
	low, high = -far, far
	if first > 0 {
		low = float32(first-kernel.PositionBias) - 0.5
	}
	if first+width < a.axis.Total {
		high = float32(first+width-kernel.PositionBias) - 0.5
	}
	return low, high
}

// blend returns the mass below z less one half, the density there, and the mass's derivative
// with respect to the shape.
func blend(smooth *smoothCurves, z, shape float32) (mass, density, change float32) {
	const signBit = 1 << 31
	place := middleKnot - knotsPerScale*math.Float32frombits(min(math.Float32bits(z)&^signBit, math.Float32bits(reach)))
	i, s := int(place), int(shape)
	along, across := place-float32(i), shape-float32(s)
	near, far := smooth[i][s:s+2], smooth[i+1][s:s+2]
	mass = near[0].mass + along*(far[0].mass-near[0].mass)
	change = near[1].mass + along*(far[1].mass-near[1].mass) - mass
	density = near[0].density + along*(far[0].density-near[0].density)
	density += across * (near[1].density + along*(far[1].density-near[1].density) - density)
	// Mirror the lower tail without a branch, which would be unpredictable.
	flip := ^math.Float32bits(z) & signBit
	half := math.Float32frombits(math.Float32bits(mass+across*change-0.5) ^ flip)
	return half, density, math.Float32frombits(math.Float32bits(change) ^ flip)
}

func clamp(v, low, high float32) float32 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}

// steer bounds a slope, and stops it pushing an output further past its limit.
func steer(slope, excess float32) float32 {
	if excess != 0 && excess*slope < 0 {
		return 0
	}
	return clamp(slope, -8, 8)
}
