package reference_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

var (
	models  = []codec.Model{codec.Raw, codec.Paper, codec.Patch, codec.Filter, codec.Graphic, codec.Auto}
	efforts = []codec.Effort{codec.Fast, codec.DefaultEffort, codec.Best}
)

func newPainter(t testing.TB, seed uint64) craft.Painter {
	return craft.Painter{Rand: rand.New(rand.NewPCG(seed, 0)), Photo: corpus.ReadPNG(t, corpus.TestImage(t, "chelsea.png"))}
}

func checkDecodesTo(t *testing.T, b raster.Block, how any, file []byte, dictionaryFiles ...[]byte) {
	t.Helper()
	pages, err := reference.Decode(file, networks.Text, dictionaryFiles...)
	if !reflect.DeepEqual(pages, []reference.Page{craft.Page(b)}) {
		t.Errorf("%+v on %dx%dx%d of %d bits: other samples, with error %v", how, b.Width, b.Height, b.Channels(), b.Depth, err)
	}
}

func checkRoundTrip(t *testing.T, b raster.Block, o codec.Options) {
	t.Helper()
	var file, dictionary bytes.Buffer
	o.NoVerify = true
	result, err := codec.Compress(t.Context(), &file, bytes.NewReader(craft.PAM(b)), &o)
	if err == nil && o.Dictionary != nil {
		_, err = o.Dictionary.WriteTo(&dictionary)
	}
	if err != nil {
		t.Fatal(err)
	}
	if result.Stored == "" || o.Model != codec.Auto {
		checkDecodesTo(t, b, fmt.Sprint(o.Model, " at effort ", o.Effort), file.Bytes(), dictionary.Bytes())
	}
}

func TestDecodesSmallImages(t *testing.T) {
	p := newPainter(t, 1)
	sides := []int{1, 2, 3, 7, 8, 9, 17, 31, 33, 50}
	for i := range 16 * 18 {
		channels := []int{1, 1, 2, 3, 3, 4, 5, 16}[p.IntN(8)]
		width, height := sides[p.IntN(len(sides))], min(sides[p.IntN(len(sides))], 80/channels)
		checkRoundTrip(t, p.Medley(width, height, channels, 1+i/18), codec.Options{Model: models[i%6], Effort: efforts[i/6%3], Pixels: p.IntN(2) == 0})
	}
}

// Atoms, uneven levels and changes to networks pay only in larger images.
func TestDecodesLargerImages(t *testing.T) {
	p := newPainter(t, 2)
	for i := range 12 {
		b := p.Medley(80+p.IntN(40), 50+p.IntN(30), 1+p.IntN(3), []int{8, 8, 12, 16}[p.IntN(4)])
		checkRoundTrip(t, b, codec.Options{Model: models[1+i%4], Effort: efforts[i%3]})
	}
	checkRoundTrip(t, p.Paint(craft.Uneven, 200, 150, 1, 8), codec.Options{Model: codec.Filter})
	// Its steps have fewer samples than the stream has states.
	checkRoundTrip(t, p.Paint(craft.Noise, 2800, 3, 8, 3), codec.Options{Model: codec.Filter, Effort: codec.Fast})
	for _, model := range models {
		checkRoundTrip(t, p.Medley(4500, 2, 1, 8), codec.Options{Model: model})
		checkRoundTrip(t, p.Medley(2, 4500, 1, 8), codec.Options{Model: model})
	}
}

func TestDecodesWithSharedDictionaries(t *testing.T) {
	p := newPainter(t, 3)
	for _, model := range []codec.Model{codec.Paper, codec.Patch, codec.Filter} {
		learner, err := codec.NewLearner(&codec.LearnOptions{Model: model, Effort: codec.Fast, MaxAtoms: 16})
		if err == nil {
			err = learner.Add(t.Context(), bytes.NewReader(craft.PAM(p.Paint(craft.Photo, 96, 96, 3, 8))))
		}
		if err != nil {
			t.Fatal(err)
		}
		dictionary, err := learner.Learn(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for i := range 10 {
			b := p.Medley(1+p.IntN(30), 1+p.IntN(30), 1+i/2, 1+p.IntN(16))
			checkRoundTrip(t, b, codec.Options{Model: model, Dictionary: dictionary, External: i%2 == 0})
		}
	}
}

// Hardly any changed filter payload is valid, so this varies the dictionary and
// lets the encoder write the payload.
func FuzzFilterDictionaries(f *testing.F) {
	for seed := range uint64(100) {
		f.Add(seed)
	}
	photo := newPainter(f, 0).Photo
	f.Fuzz(func(t *testing.T, seed uint64) {
		p := craft.Painter{Rand: rand.New(rand.NewPCG(seed, 0)), Photo: photo}
		toss := func() bool { return p.IntN(2) == 0 }
		b := p.Medley(1+p.IntN(1<<p.IntN(7)), 1+p.IntN(1<<p.IntN(7)), 1+p.IntN(5), 1+p.IntN(16))
		plan := craft.FilterPlan{
			Shared: max(p.IntN(12)-7, 0), NetworkSize: p.IntN(3), Atoms: p.IntN(1 + 1<<p.IntN(7)),
			Changes: toss(), Uneven: toss(), Wild: toss(),
		}
		layer, err := craft.Encode(tile.Filter, plan.Dictionary(p.Rand, b), b, tile.Default)
		if err != nil {
			t.Fatal(err)
		}
		file := craft.Unhashed(b, layer)
		checkDecodesTo(t, b, plan, file)
		checkAgreement(t, file)
	})
}
