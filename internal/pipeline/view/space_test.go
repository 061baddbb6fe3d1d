package view

import (
	"math"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
)

func TestColourSpacesGiveKnownColours(t *testing.T) {
	studio := &raster.Space{Luma: [3]float64{0.2126, 0.7152, 0.0722}, Reference: [6]float64{16, 235, 128, 240, 128, 240}}
	for name, c := range map[string]struct {
		toColor  colorFunc
		in, want [3]float64
	}{
		"JPEG's red":       {fromYCbCr(new(raster.Space), 255), [3]float64{76, 85, 255}, [3]float64{254, 0, 0}},
		"JPEG's grey":      {fromYCbCr(new(raster.Space), 255), [3]float64{99, 128, 128}, [3]float64{99, 99, 99}},
		"BT.709's white":   {fromYCbCr(studio, 255), [3]float64{235, 128, 128}, [3]float64{255, 255, 255}},
		"BT.709's blue":    {fromYCbCr(studio, 255), [3]float64{32, 240, 118}, [3]float64{0, 0, 255}},
		"Lab's white":      {fromLab(raster.CIELab, 255, false), [3]float64{255, 0, 0}, [3]float64{255, 255, 255}},
		"Lab's mid-grey":   {fromLab(raster.ICCLab, 255, false), [3]float64{127.5, 128, 128}, [3]float64{119, 119, 119}},
		"Lab's green":      {fromLab(raster.CIELab, 255, false), [3]float64{87.82 * 2.55, 256 - 79.28, 80.99}, [3]float64{0, 255, 0}},
		"16-bit Lab's red": {fromLab(raster.CIELab, 65535, false), [3]float64{54.29 * 655.35, 80.81 * 256, 69.89 * 256}, [3]float64{255, 0, 0}},
	} {
		r, g, b := c.toColor(c.in[0], c.in[1], c.in[2])
		for i, v := range []float64{r, g, b} {
			if math.Abs(255*v-c.want[i]) > 1.5 {
				t.Errorf("%s: channel %d is %.1f, want %.0f", name, i, 255*v, c.want[i])
			}
		}
	}
}
