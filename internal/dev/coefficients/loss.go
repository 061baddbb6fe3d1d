package main

import (
	"math"

	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/network"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
)

// A point of a curve has P(Z > z), the density, and the former's change with the shape.
// The density is the formula's: that of straight segments would give a ragged gradient.
type point struct{ tail, density, change float32 }

const knots = lanes.Knots + 1

var curves [lanes.Shapes][knots]point

// makeCurves fills curves, and returns their file.
func makeCurves() (data []byte) {
	for shape := range curves {
		for n := range knots {
			const h = 1e-3
			tail := network.Shape(shape).Tail(network.Knot(n)) / 2
			curves[shape][n] = point{tail: float32(tail), density: float32((tail - network.Shape(shape).Tail(network.Knot(n)+h)/2) / h)}
		}
		// Each fall makes up for the rounding of those before it.
		tail := lanes.Escape / 2
		for _, next := range curves[shape][1:] {
			fall := int(math.Round((1 - float64(next.tail)*lanes.Escape/float64(tail)) * (1 << lanes.FallBits)))
			fall = max(min(fall, 1<<lanes.FallBits-1), 0)
			data, tail = append(data, byte(fall>>8), byte(fall)), tail-tail*fall>>lanes.FallBits
		}
	}
	for shape := range curves {
		before, after := max(shape-1, 0), min(shape+1, lanes.Shapes-1)
		for n := range knots {
			ratio := float64(curves[after][n].tail) / float64(curves[before][n].tail)
			curves[shape][n].change = curves[shape][n].tail * float32(math.Log(ratio)) / float32(after-before)
		}
	}
	return data
}

// at returns the point of a curve at |z|.
func at(curve *[knots]point, z float32) point {
	place := min(math.Float32bits(z*sign(z)+1)-127<<23, 8<<23-1)
	a, b, x := &curve[uint8(place>>18)], &curve[int(uint8(place>>18))+1], float32(int32(place&(1<<18-1)))/(1<<18)
	return point{a.tail + x*(b.tail-a.tail), a.density + x*(b.density-a.density), a.change + x*(b.change-a.change)}
}

// bounded clamps x, and says which way it may not move.
func bounded(x, low, high float32) (y, outside float32) {
	if x < low {
		return low, -1
	} else if x > high {
		return high, 1
	}
	return x, 0
}

// held drops a gradient that would push an output further out of its range, and pulls it back.
func held(gradient, outside float32) float32 {
	if outside == 0 {
		return gradient
	}
	if gradient*outside > 0 {
		return gradient
	}
	return outside * 1e-4
}

func sign(x float32) float32 { return math.Float32frombits(math.Float32bits(x)&(1<<31) | 127<<23) }

// loss is lanes.Distribute and lanes.Locate in floats. It sets the means and the gradient
// of the outputs, and returns the bits that coefficient k takes.
func loss(gradients, all *[count * outputs]float32, w *wavefront.Walker, k int) float64 {
	product := 1.0
	clear(gradients[:])
	for i := range count {
		if w.Active>>i&1 == 0 {
			continue
		}
		out, gradient := (*[outputs]float32)(all[i*outputs:]), (*[outputs]float32)(gradients[i*outputs:])
		var predictions [lanes.Predictors]float32
		var mean float32
		for j := range predictions {
			predictions[j] = float32(w.Predictions[j][i]) / 16
			mean += out[j] * predictions[j]
		}
		w.Mean[i] = int32(mean * 256)
		logScale, scaleOut := bounded(out[lanes.LogScale], -4, 11)
		shape, shapeOut := bounded(4*out[lanes.Shape]+lanes.Shapes/2, 0, lanes.Shapes-0.001)
		zone, zoneOut := bounded(out[lanes.DeadZone]/4, -112.0/256, 2)
		shift, shiftOut := bounded(out[lanes.Shift], -4, 4)
		octave := int32(12 - logScale)
		x := 12 - logScale - float32(octave)
		inverse := (1 + x - 11.0/32*x*(1-x)) * math.Float32frombits(uint32(127-12+octave)<<23)

		v := float32(w.Values[k][i])
		lowSide, highSide := sign(v-0.5), sign(v+0.5)
		low, high := (v-0.5+lowSide*zone-mean)*inverse, (v+0.5+highSide*zone-mean)*inverse
		from, to := at(&curves[int(shape)], low-shift), at(&curves[int(shape)], high-shift)
		lowSign, highSign := sign(low-shift), sign(high-shift)
		p := (highSign-lowSign)/2 + (lowSign*from.tail - highSign*to.tail)
		product *= float64(p) + 1e-9

		by := 1 / (p + 1e-5*(from.density+to.density) + 1e-30)
		byShift := (to.density - from.density) * by
		for j, prediction := range &predictions {
			gradient[j] = byShift * inverse * prediction
		}
		gradient[lanes.LogScale] = held(math.Ln2*(to.density*high-from.density*low)*by, scaleOut)
		gradient[lanes.Shape] = held(4*(highSign*to.change-lowSign*from.change)*by, shapeOut)
		gradient[lanes.DeadZone] = held((from.density*lowSide-to.density*highSide)*inverse*by/4, zoneOut)
		gradient[lanes.Shift] = held(byShift, shiftOut)
		for j := range lanes.Outputs {
			gradient[j], _ = bounded(gradient[j], -clip, clip)
		}
	}
	return -math.Log2(product)
}

// clip bounds what one wild coefficient adds to the gradient.
const clip = 8
