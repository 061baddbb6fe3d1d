package report

import (
	"image/color"
	"math"
)

// A ramp is a colour scale through evenly spaced stops.
type ramp [][3]float64

var (
	greyRamp   = ramp{{0, 0, 0}, {255, 255, 255}}
	signedRamp = ramp{{24, 84, 170}, {130, 175, 222}, {246, 246, 246}, {240, 150, 120}, {184, 28, 40}}
	// heatRamp gets steadily lighter, so it reads the same without colour.
	heatRamp = ramp{{6, 4, 24}, {66, 18, 108}, {150, 40, 104}, {222, 84, 56}, {250, 168, 24}, {252, 250, 176}}
)

// at returns the colour at t, which is clamped to 0..1.
func (r ramp) at(t float64) color.RGBA {
	t = min(max(t, 0), 1) * float64(len(r)-1)
	stop := min(int(t), len(r)-2)
	mix := func(c int) uint8 {
		return uint8(math.Round(r[stop][c] + (t-float64(stop))*(r[stop+1][c]-r[stop][c])))
	}
	return color.RGBA{mix(0), mix(1), mix(2), 0xff}
}

func (r ramp) palette() color.Palette {
	p := make(color.Palette, 256)
	for i := range p {
		p[i] = r.at(float64(i) / 255)
	}
	return p
}
