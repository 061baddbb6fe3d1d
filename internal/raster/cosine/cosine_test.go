package cosine

import (
	"bytes"
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

func TestSupportIsInZigzagOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		var b [BlockSize]uint16
		var want uint64
		shift := uint(i % 15)
		for k, place := range Zigzag {
			v := int(int16(random.Uint32())) >> random.IntN(17)
			if b[place] = uint16(v); max(v, -v)>>shift != 0 {
				want |= 1 << k
			}
		}
		if got := Support(&b, shift); got != want || exceeding(&b, 1<<shift-1) != exceedingPortable(&b, 1<<shift-1) {
			t.Fatalf("got %x, want %x, or the twins differ", got, want)
		}
	}
}

func TestInverseFollowsTheFormula(t *testing.T) {
	cosine := func(x, u int) float64 {
		return math.Cos(float64((2*x+1)*u)*math.Pi/16) / math.Sqrt(float64(4+4*(1-min(u, 1))))
	}
	steps := StandardSteps(89)
	for k := range BlockSize {
		var b [BlockSize]uint16
		var fine [BlockSize]int32
		b[k] = 1<<16 - 37
		Inverse(&fine, &b, &steps)
		for i, v := range fine {
			want := -37*float64(steps[k])*cosine(i%Side, k%Side)*cosine(i/Side, k/Side) + 0.5
			if got := float64(v) / (1 << FractionBits); math.Abs(got-want) > 0.1 {
				t.Fatalf("frequency %d, sample %d: got %.3f, want %.3f", k, i, got, want)
			}
		}
	}
}

func frames() []*Frame {
	listed := [BlockSize]uint16{3, 0, 300, 65535}
	return []*Frame{
		{Width: 45, Height: 37, Precision: 8, Transform: YCbCr, Components: []Component{
			{2, 2, StandardSteps(74)}, {1, 1, StandardSteps(174)}, {1, 1, StandardSteps(174)}}},
		{Width: 9, Height: 70, Precision: 12, Transform: YCCK, Overhang: image.Pt(2, 1), Components: []Component{
			{3, 1, listed}, {2, 4, listed}, {1, 3, StandardSteps(199)}, {1, 2, listed}}},
	}
}

func TestParametersAreShortAndComeBack(t *testing.T) {
	for i, f := range frames() {
		parameters := f.Parameters()
		if got, err := Parse(f.Page(), parameters); err != nil || !reflect.DeepEqual(got, f) || len(parameters) != []int{9, 78}[i] {
			t.Errorf("frame %d: %d bytes gave %v, %v", i, len(parameters), got, err)
		}
	}
}

func TestMalformedParametersAreRefused(t *testing.T) {
	page := frames()[0].Page()
	for name, parameters := range map[string]string{
		"a lower form than need be": "\x2d\x25\x81\x22\x4b\x11\xaf\x11\xaf",
		"a later component's steps": "\x2d\x25\x81\x22\x4b\x11\xca\x11\xca",
		"a long varint":             "\xad\x00\x25\x81\x22\x4b\x11\xaf\x11\xca",
		"a byte more":               "\x2d\x25\x81\x22\x4b\x11\xaf\x11\xca\x00",
		"too few cells":             "\x31\x25\x81\x22\x4b\x11\xaf\x11\xca",
		"a transform for four":      "\x2d\x25\x82\x22\x4b\x11\xaf\x11\xca",
		"ten bits":                  "\x2d\x25\xa1\x22\x4b\x11\xaf\x11\xca",
		"five blocks across":        "\x2d\x25\x81\x52\x4b\x11\xaf\x11\xca",
	} {
		if _, err := Parse(page, []byte(parameters)); !fault.IsInvalid(err) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzParse also renders the last pixel and the whole of every frame that it accepts.
func FuzzParse(f *testing.F) {
	for _, frame := range frames() {
		page := frame.Page()
		f.Add(frame.Parameters(), uint8(page.Width), uint8(page.Height), uint8(page.Channels))
	}
	f.Fuzz(func(t *testing.T, parameters []byte, width, height, channels uint8) {
		page := raster.Info{Width: int(width % 8), Height: int(height % 8), Channels: int(channels % 6), Depth: raster.MaxDepth}
		var err error
		if page.Kind, err = Parse(page, parameters); err != nil {
			return
		}
		if !bytes.Equal(page.Kind.Parameters(), parameters) {
			t.Fatal("the parameters are not canonical")
		}
		picture := page.Picture()
		whole := image.Rect(0, 0, picture.Width, picture.Height)
		for _, region := range []image.Rectangle{whole, {whole.Max.Sub(image.Pt(1, 1)), whole.Max}} {
			held := page.CellsFor(region)
			cells := page.NewBlock(held.Dx(), held.Dy())
			rows, _, _ := page.Kind.Render(raster.Rendering{Page: page, Region: region, Held: held,
				Cells: func(y int) ([][]uint16, error) { return cells.Rows(nil, y), nil }})
			for y := range region.Dy() {
				if row, err := rows(y); err != nil || int(row[0][0]+1)>>1 != 1<<(picture.Depth-2) {
					t.Fatalf("empty blocks are not grey: %v, %v", row, err)
				}
			}
		}
	})
}
