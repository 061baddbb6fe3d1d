package reference_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

var (
	models  = []codec.Model{codec.Raw, codec.Paper, codec.Patch, codec.Filter, codec.Graphic, codec.Auto}
	efforts = []codec.Effort{codec.Fast, codec.DefaultEffort, codec.Best}
)

func photograph(t testing.TB) image.Image {
	file, err := os.ReadFile("../../testimages/chelsea.png")
	if err != nil {
		t.Fatal(err)
	}
	m, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// randomPage cuts channels from a photograph, and gives each a random treatment.
func randomPage(r *rand.Rand, photo image.Image, width, height, channels, depth int) reference.Page {
	page := reference.Page{Width: int64(width), Height: int64(height), Depth: int64(depth)}
	left, top := r.IntN(300), r.IntN(200)
	common := r.IntN(treatments)
	for c := range channels {
		if c > 0 && r.IntN(8) == 0 {
			page.Channels = append(page.Channels, page.Channels[r.IntN(c)])
			continue
		}
		kind := common
		if r.IntN(5) == 0 {
			kind = r.IntN(treatments)
		}
		samples := make([]uint16, width*height)
		for i := range samples {
			at := func(x, y int) uint16 {
				red, green, blue, _ := photo.At((left+x)%451, (top+y)%300).RGBA()
				return uint16([]uint32{red, green, blue}[c%3])
			}
			samples[i] = treat(r, kind, at, i%width, i/width) >> (16 - depth)
		}
		page.Channels = append(page.Channels, samples)
	}
	return page
}

const treatments = 9

func treat(r *rand.Rand, kind int, at func(x, y int) uint16, x, y int) uint16 {
	v := at(x, y)
	switch kind {
	case 0: // constant
		return at(0, 0)
	case 1: // noise
		return uint16(r.Uint32())
	case 2: // bilevel
		return -(at(x%23, y) >> 13 & 1)
	case 3: // sparse levels
		return v & 0xF800
	case 4: // uneven levels
		return uint16(uint32(v>>8) * 5 / 7 << 8)
	case 5: // flat areas that repeat
		return at(x%29/7*9, y%17/5*9)
	case 6: // saturated, with dense levels
		return uint16(min(max(4*int(v)-90000+r.IntN(900), 0), 65535))
	}
	return v
}

func pam(p reference.Page) []byte {
	interleaved := reference.Page{Depth: p.Depth, Channels: make([][]uint16, 1)}
	for i := range p.Width * p.Height {
		for _, channel := range p.Channels {
			interleaved.Channels[0] = append(interleaved.Channels[0], channel[i])
		}
	}
	const header = "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nENDHDR\n"
	return slices.Concat(fmt.Appendf(nil, header, p.Width, p.Height, len(p.Channels), 1<<p.Depth-1), interleaved.Bytes())
}

func checkAgreement(t *testing.T, page reference.Page, o codec.Options) {
	t.Helper()
	name := fmt.Sprintf("%s at effort %d, %dx%dx%d of %d bits", o.Model, o.Effort, page.Width, page.Height, len(page.Channels), page.Depth)
	var file, dictionary bytes.Buffer
	o.NoVerify = true
	result, err := codec.Compress(t.Context(), &file, bytes.NewReader(pam(page)), &o)
	if err != nil {
		t.Fatal(name, err)
	}
	if result.Stored != "" && o.Model == codec.Auto {
		return
	}
	if o.Dictionary != nil {
		if _, err := o.Dictionary.WriteTo(&dictionary); err != nil {
			t.Fatal(err)
		}
	}
	pages, err := reference.Decode(file.Bytes(), networks.Text, dictionary.Bytes())
	if err != nil {
		t.Errorf("%s: %v", name, err)
	} else if !reflect.DeepEqual(pages, []reference.Page{page}) {
		t.Errorf("%s: the samples differ", name)
	}
}

func TestDecodesWhatTheEncoderWrites(t *testing.T) {
	photo := photograph(t)
	r := rand.New(rand.NewPCG(1, 2))
	sides := []int{1, 2, 3, 7, 8, 9, 17, 31, 33, 50}
	for i := range 288 {
		channels := []int{1, 1, 2, 3, 3, 4, 5, 16}[r.IntN(8)]
		width, height := sides[r.IntN(len(sides))], sides[r.IntN(len(sides))]
		if channels == 16 {
			height = min(height, 9)
		}
		page := randomPage(r, photo, width, height, channels, 1+i/18)
		checkAgreement(t, page, codec.Options{Model: models[i%6], Effort: efforts[i/6%3], Pixels: r.IntN(2) == 0})
	}
}

// Atoms, and changes to networks, pay only in larger images.
func TestDecodesLargerImages(t *testing.T) {
	photo := photograph(t)
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 18 {
		page := randomPage(r, photo, 100+r.IntN(60), 70+r.IntN(40), 1+r.IntN(3), []int{8, 8, 12, 16}[r.IntN(4)])
		checkAgreement(t, page, codec.Options{Model: models[1+i%5], Effort: efforts[i%3]})
	}
	for _, model := range models {
		checkAgreement(t, randomPage(r, photo, 4500, 2, 1, 8), codec.Options{Model: model})
		checkAgreement(t, randomPage(r, photo, 2, 4500, 1, 8), codec.Options{Model: model})
	}
}

func TestDecodesWithSharedDictionaries(t *testing.T) {
	photo := photograph(t)
	r := rand.New(rand.NewPCG(5, 6))
	for i, model := range []codec.Model{codec.Paper, codec.Patch, codec.Filter, codec.Filter} {
		learner, err := codec.NewLearner(&codec.LearnOptions{Model: model, Effort: codec.Fast, MaxAtoms: 16})
		if err != nil {
			t.Fatal(err)
		}
		for range 3 {
			if err := learner.Add(t.Context(), bytes.NewReader(pam(randomPage(r, photo, 96, 96, 1+2*(i%2), 8)))); err != nil {
				t.Fatal(err)
			}
		}
		dictionary, err := learner.Learn(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for j := range 10 {
			page := randomPage(r, photo, 1+r.IntN(40), 1+r.IntN(40), 1+j/2, 1+r.IntN(16))
			checkAgreement(t, page, codec.Options{Model: model, Dictionary: dictionary, External: j%2 == 0})
		}
	}
}
