package view

import (
	"cmp"
	"math"
	"sync"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
)

// A colorFunc maps three samples to red, green and blue from 0 to 1, unclamped.
type colorFunc func(a, b, c float64) (red, green, blue float64)

// toRGB adds the step from YCbCr or Lab, if the page is in one of them.
func (s *showing) toRGB(o *output) {
	space := o.meta.Space
	if o.meta.Space = nil; space == nil || o.info.Kind != nil {
		return
	}
	full := float64(o.info.FullScale())
	if o.info.Channels < 3 { // luminance alone, which shows as grey
		return
	}
	name, toColor := "YCbCr", fromYCbCr(space, full)
	if space.Kind != raster.YCbCr {
		name, toColor = "Lab", fromLab(space.Kind, full, o.info.Signed)
	}
	s.note(name + " (converted to RGB)")
	if o.info.Color, o.info.Signed = raster.RGB, false; space.Kind != raster.YCbCr || !convert.ProfileDescribes(o.meta.ICCProfile, raster.RGB) {
		if len(o.meta.ICCProfile) > 0 {
			s.note("ICC profile")
		}
		o.meta.ICCProfile = nil
	}
	if o.info.Alpha = raster.NoAlpha; o.info.Channels > 3 {
		o.info.Alpha = space.Alpha
	}
	width := o.info.Width
	o.then(func(rows raster.Rows) (raster.Rows, error) {
		rgb := raster.NewBlock(width, 1, 3, raster.MaxDepth).Planes
		level := func(v float64) uint16 {
			if !(v > 0) {
				return 0
			}
			return uint16(float64(min(v, 1)*full) + 0.5)
		}
		return func(y int) ([][]uint16, error) {
			in, err := rows(y)
			if err != nil {
				return nil, err
			}
			for x := range width {
				r, g, b := toColor(float64(in[0][x]), float64(in[1][x]), float64(in[2][x]))
				rgb[0][x], rgb[1][x], rgb[2][x] = level(r), level(g), level(b)
			}
			return append(rgb[:3:3], in[3:]...), nil
		}, nil
	})
}

// fromYCbCr follows TIFF 6.0, sections 20 and 21. With no reference given, luma
// takes the whole range and chroma is centred in it, as libtiff assumes.
func fromYCbCr(space *raster.Space, full float64) colorFunc {
	middle := (full + 1) / 2
	luma := cmp.Or(space.Luma, [3]float64{0.299, 0.587, 0.114})
	ref := cmp.Or(space.Reference, [6]float64{0, full, middle, full, middle, full})
	chromaRange := (middle - 1) / full
	return func(y, cb, cr float64) (red, green, blue float64) {
		y = (y - ref[0]) / (ref[1] - ref[0])
		red = y + (2-2*luma[0])*chromaRange*(cr-ref[4])/(ref[5]-ref[4])
		blue = y + (2-2*luma[2])*chromaRange*(cb-ref[2])/(ref[3]-ref[2])
		return red, (y - luma[0]*red - luma[2]*blue) / luma[1], blue
	}
}

// fromLab gives sRGB for CIE 1976 L*a*b* (TIFF 6.0, section 23). It takes the
// white as D50, as Photoshop and the ICC do, and adapts it by Bradford's method.
func fromLab(kind raster.SpaceKind, full float64, signed bool) colorFunc {
	middle := (full + 1) / 2
	chroma := func(v float64) float64 {
		switch {
		case kind == raster.ICCLab || signed:
			v -= middle
		case v >= middle:
			v -= 2 * middle
		}
		return v * 128 / middle
	}
	unbend := func(t float64) float64 {
		if t > 6.0/29 {
			return t * t * t
		}
		return (t - 4.0/29) * 108 / 841
	}
	return func(l, a, b float64) (red, green, blue float64) {
		if signed { // only a* and b* are
			l = math.Mod(l+middle, 2*middle)
		}
		fy := (100*l/full + 16) / 116
		x, y, z := 0.96422*unbend(fy+chroma(a)/500), unbend(fy), 0.82521*unbend(fy-chroma(b)/200)
		return toSRGB(3.1338561*x - 1.6168667*y - 0.4906146*z),
			toSRGB(-0.9787684*x + 1.9161415*y + 0.0334540*z),
			toSRGB(0.0719453*x - 0.2289914*y + 1.4052427*z)
	}
}

const curveSteps = 1 << 14

// sRGBCurve is the transfer function of IEC 61966-2-1.
var sRGBCurve = sync.OnceValue(func() []float64 {
	curve := make([]float64, curveSteps+2)
	for i := range curve {
		if v := float64(i) / curveSteps; v <= 0.0031308 {
			curve[i] = 12.92 * v
		} else {
			curve[i] = 1.055*math.Pow(v, 1/2.4) - 0.055
		}
	}
	return curve
})

func toSRGB(linear float64) float64 {
	at, curve := min(max(linear, 0), 1)*curveSteps, sRGBCurve()
	i := int(at)
	return curve[i] + (curve[i+1]-curve[i])*(at-float64(i))
}
