package reference_test

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/internal/specimen"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

// checkAgreement holds that both decoders give the same samples, or both an
// error. Of several errors they may report different ones.
func checkAgreement(t *testing.T, file []byte) {
	t.Helper()
	limits := container.DefaultLimits()
	limits.Samples = 1 << 16
	want, wantErr := craft.Decode(file, nil, limits)
	if wantErr != nil && slices.Contains([]string{craft.Limit, craft.MissingDictionary}, craft.Class(wantErr)) {
		return // these are up to the decoder
	}
	got, err := reference.Decode(file, networks.Text)
	if (err == nil) != (wantErr == nil) || !reflect.DeepEqual(got, want) {
		t.Errorf("the decoders disagree; reference error: %v; production error: %v", err, wantErr)
	}
}

func learnedLayer(t testing.TB, id tile.ID, b raster.Block, effort tile.Effort) craft.Layer {
	layer, err := craft.Learn(id, b, effort)
	if err != nil {
		t.Fatal(err)
	}
	return layer
}

func FuzzLayers(f *testing.F) {
	p := newPainter(f, 4)
	for i := range 60 {
		b := p.Medley(1+p.IntN(30), 1+p.IntN(20), 1+p.IntN(6), 1+p.IntN(16))
		l := learnedLayer(f, tile.ID(i%5), b, tile.Effort(i%3))
		add := func(dictionary, payload []byte) {
			f.Add(uint8(l.Model), uint8(b.Width-1), uint8(b.Height-1), uint8(b.Channels()-1), uint8(b.Depth-1), dictionary, payload)
		}
		add(l.Dictionary, l.Payload)
		add(l.Dictionary, l.Payload[:len(l.Payload)/2])
		add(l.Payload, l.Dictionary)
	}
	f.Fuzz(func(t *testing.T, model, width, height, channels, depth uint8, dictionary, payload []byte) {
		shape := raster.NewBlock(1+int(width%48), 1+int(height%24), 1+int(channels%6), 1+int(depth%16))
		checkAgreement(t, craft.Unhashed(shape, craft.Layer{Model: tile.ID(model % 5), Channels: shape.Channels(), Dictionary: dictionary, Payload: payload}))
	})
}

// The input is chunks with a mark between them, so that checksums always match.
func FuzzContainers(f *testing.F) {
	const mark = "\xfe\xed"
	b := newPainter(f, 5).Paint(craft.Photo, 2, 2, 2, 4)
	var file craft.File
	file.Add(b, learnedLayer(f, tile.Filter, b.Select(0, 1), tile.Fast), learnedLayer(f, tile.Graphic, b.Select(1, 1), tile.Fast))
	file.Page(raster.Info{Width: 2, Height: 4, Channels: 2, Depth: 4, Color: raster.Indexed, Palette: [][4]uint16{{1, 2, 3, 4}}}, 2, 2)
	for range 2 {
		file.Tile(container.HashSamples(b), learnedLayer(f, tile.Raw, b, tile.Fast))
	}
	p := newPainter(f, 5)
	cells := []source.Page{specimen.Wide(p, 1, 2, 1, 1), specimen.Coefficients(p, specimen.Frame(p, 8, 8, 0x11), 9)}
	if err := file.AddPages(tile.Raw, tile.Fast, cells); err != nil {
		f.Fatal(err)
	}
	for _, header := range []string{"H\x01\x00\x00\x00", "H\x01\x08\x01\x00" + mark + "S\x02ab" + mark + "x"} {
		seed := []byte(header)
		for _, c := range file.Finish()[1:] {
			seed = slices.Concat(seed, []byte(mark), c)
		}
		f.Add(seed)
	}
	f.Add([]byte("H\x01\x01\x01\x00" + mark + "S\x02ab" + mark + "E\x00\x02" + string(make([]byte, 32))))
	f.Fuzz(func(t *testing.T, input []byte) {
		var chunks []craft.Chunk
		for c := range bytes.SplitSeq(input, []byte(mark)) {
			if len(c) > 0 {
				chunks = append(chunks, c)
			}
		}
		checkAgreement(t, craft.Join(chunks...))
	})
}
