package convert

import (
	"reflect"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
)

func depth(n int) func(raster.Info) int { return func(raster.Info) int { return n } }

func TestConversions(t *testing.T) {
	type rows = [][]uint16
	greys := [][4]uint16{{0x1111, 0x1111, 0x1111, 0xffff}, {0xffff, 0xffff, 0xffff, 0}}
	for name, c := range map[string]struct {
		info     raster.Info
		target   Target
		in, want rows
		lost     string
	}{
		"nothing":         {raster.Info{Depth: 12}, Target{}, rows{{4095}}, rows{{4095}}, ""},
		"maxval kept":     {raster.Info{Depth: 7, MaxValue: 100}, Target{MaxValue: true}, rows{{50, 120}}, rows{{50, 100}}, ""},
		"maxval scaled":   {raster.Info{Depth: 7, MaxValue: 100}, Target{Depth: depth(8)}, rows{{50, 100}}, rows{{128, 255}}, "0-100"},
		"deepened":        {raster.Info{Depth: 15}, Target{Depth: depth(16)}, rows{{1, 32767}}, rows{{2, 65535}}, "0-65535"},
		"inverted":        {raster.Info{Depth: 4, Color: raster.InvertedGrey}, Target{}, rows{{1}, {2}}, rows{{14}}, "extra"},
		"for PBM":         {raster.Info{Depth: 1}, Target{OnlyInvertedGrey: true}, rows{{1, 0}}, rows{{0, 1}}, ""},
		"signed":          {raster.Info{Depth: 16, Signed: true}, Target{}, rows{{5}}, rows{{5}}, "32768"},
		"CMYK":            {raster.Info{Depth: 8, Color: raster.CMYK, Alpha: raster.StraightAlpha}, Target{}, rows{{0}, {255}, {55}, {51}, {7}}, rows{{204}, {0}, {160}, {7}}, "CMYK"},
		"premultiplied":   {raster.Info{Depth: 8, Alpha: raster.PremultipliedAlpha}, Target{}, rows{{10, 9, 200}, {51, 0, 100}}, rows{{50, 9, 255}, {51, 0, 100}}, "premultiplied"},
		"transparent":     {raster.Info{Depth: 8, Color: raster.RGB, TransparentColor: []uint16{1, 2, 3}}, Target{}, rows{{1, 1}, {2, 2}, {3, 4}}, rows{{1, 1}, {2, 2}, {3, 4}, {0, 255}}, ""},
		"indices widened": {raster.Info{Depth: 3, Color: raster.Indexed, Palette: greys}, Target{Palette: true, Depth: depth(4)}, rows{{1}}, rows{{1}}, ""},
		"grey palette":    {raster.Info{Depth: 2, Color: raster.Indexed, Palette: greys}, Target{GreyPaletteAsGrey: true}, rows{{0, 1, 3}}, rows{{17, 255, 0}, {255, 0, 255}}, "palette"},
		"deep palette":    {raster.Info{Depth: 1, Color: raster.Indexed, Alpha: raster.StraightAlpha, Palette: [][4]uint16{{1, 2, 3, 0xffff}}}, Target{}, rows{{0}, {1}}, rows{{1}, {2}, {3}, {65535}}, "palette"},
	} {
		c.info.Width, c.info.Height, c.info.Channels = len(c.in[0]), 1, len(c.in)
		converter := New(c.info, c.target)
		// The second row shows that the first left its input alone.
		for range 2 {
			if got := converter.Row(c.in); !reflect.DeepEqual(got, c.want) || converter.Info.Channels != len(got) {
				t.Errorf("%s: got %v as %+v, want %v", name, got, converter.Info, c.want)
			}
		}
		if lost := strings.Join(converter.Lost, "; "); !strings.Contains(lost, c.lost) || c.lost == "" && lost != "" {
			t.Errorf("%s: lost %q, want %q", name, lost, c.lost)
		}
	}
}

func TestTransparentColorIsScaledWithTheSamples(t *testing.T) {
	info := raster.Info{Width: 1, Height: 1, Channels: 1, Depth: 3, TransparentColor: []uint16{7}}
	c := New(info, Target{TransparentColor: true, Depth: depth(4)})
	if c.Info.TransparentColor[0] != 15 || info.TransparentColor[0] != 7 || c.SignificantBits != 3 {
		t.Errorf("got %+v from %+v", c, info)
	}
}
