package codec_test

import (
	"bytes"
	"errors"
	"image"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
)

// smallFiles returns files of every model and mode.
func smallFiles(t testing.TB) (files [][]byte) {
	m := photo(24, 17)
	for _, model := range []codec.Model{codec.Paper, codec.Patch, codec.Filter, codec.Graphic, codec.Raw} {
		file, _ := compress(t, pgm(m), &codec.Options{Model: model})
		files = append(files, file)
	}
	for _, m := range randomImages(image.Rect(0, 0, 6, 6)) {
		if _, paletted := m.(*image.Paletted); paletted {
			files = append(files, encode(m, nil))
		}
	}
	var tiff bytes.Buffer
	sure(open(t, files[0], nil).Convert(t.Context(), &tiff, codec.TIFF, codec.Part{}))
	for _, original := range [][]byte{pngFile(m), tiff.Bytes()} {
		for _, pixels := range []bool{false, true} {
			file, _ := compress(t, original, &codec.Options{Model: codec.Graphic, Pixels: pixels})
			files = append(files, file)
		}
	}
	stored, _ := compress(t, bytes.Repeat([]byte("text "), 99), nil)
	protected, _ := compress(t, pgm(m), &codec.Options{Recovery: 10})
	return append(files, stored, protected)
}

func TestEveryFlipAndTruncationIsReported(t *testing.T) {
	files, random := smallFiles(t), rand.New(rand.NewPCG(1, 2))
	for trial := range 10_000 {
		file := bytes.Clone(files[trial%len(files)])
		at := random.IntN(len(file))
		if random.IntN(4) == 0 {
			file = file[:at]
		} else {
			file[at] ^= 1 << random.IntN(8)
		}
		out, err := decompress(t, file, nil)
		_, decodeErr := codec.Decode(bytes.NewReader(file))
		verifyErr := open(t, file, nil).Verify(t.Context(), nil)
		if len(out) > 0 || !isRefusal(err) || !isRefusal(decodeErr) || !isRefusal(verifyErr) {
			t.Fatalf("trial %d, byte %d: %d bytes written; %v; %v; %v", trial, at, len(out), err, decodeErr, verifyErr)
		}
	}
}

func TestHashCatchesWhatChecksumsMiss(t *testing.T) {
	m := photo(20, 20)
	exact, _ := compress(t, pgm(m), &codec.Options{Model: codec.Raw})
	for _, file := range [][]byte{exact, encode(m, &codec.Options{Model: codec.Raw})} {
		chunks := chunksOf(file)
		ofKind(chunks, format.Tile)[0].payload[50]++
		forged := assemble(chunks)
		if _, err := decompress(t, forged, nil); !is[codec.FormatError](err) {
			t.Errorf("Decompress: %v", err)
		}
		if err := open(t, forged, nil).Verify(t.Context(), nil); !is[*codec.Damage](err) {
			t.Errorf("Verify: %v", err)
		}
	}
}

func TestStructure(t *testing.T) {
	original := pgm(photo(9, 9))
	file, _ := compress(t, original, &codec.Options{Model: codec.Raw})
	insert := func(at int, c chunk) []byte { return assemble(slices.Insert(chunksOf(file), at, c)) }
	chunks, newer := chunksOf(file), chunksOf(file)
	newer[0].payload[0]++
	valid := func(err error) bool { return err == nil }
	for name, c := range map[string]struct {
		file []byte
		ok   func(error) bool
	}{
		"skippable chunk":     {insert(1, chunk{Chunk: format.Chunk{Kind: 'x'}}), valid},
		"repeated page":       {insert(3, chunks[1]), valid},
		"critical chunk":      {insert(1, chunk{Chunk: format.Chunk{Kind: 'X'}}), is[codec.UnsupportedError]},
		"newer version":       {assemble(newer), is[codec.UnsupportedError]},
		"repeated tile":       {insert(3, chunks[2]), is[codec.FormatError]},
		"repeated header":     {insert(1, chunks[0]), is[codec.FormatError]},
		"no header":           {assemble(chunks[1:]), is[codec.FormatError]},
		"no tile":             {assemble(slices.Delete(chunksOf(file), 2, 3)), is[codec.FormatError]},
		"chunk after the end": {insert(len(chunks), chunk{Chunk: format.Chunk{Kind: 'x'}}), is[codec.FormatError]},
		"padding":             {append(bytes.Clone(file), 0), is[codec.FormatError]},
		"two files":           {slices.Concat(file, file), is[codec.FormatError]},
	} {
		if got, err := decompress(t, c.file, nil); !c.ok(err) || err == nil && !bytes.Equal(got, original) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestVerifyAgainstAnOriginal(t *testing.T) {
	m, other := photo(50, 40), photo(50, 40)
	other.Pix[len(other.Pix)-1]++
	for _, pixels := range []bool{false, true} {
		file, _ := compress(t, pgm(m), &codec.Options{Model: codec.Filter, Pixels: pixels})
		f := open(t, file, nil)
		if err := f.Verify(t.Context(), pipe(pgm(m))); err != nil {
			t.Error(err)
		}
		if err := f.Verify(t.Context(), pipe(pngFile(m))); (err == nil) != pixels {
			t.Errorf("the same samples, pixels=%v: %v", pixels, err)
		}
		for i, wrong := range [][]byte{pgm(other), pgm(photo(40, 50)), slices.Concat(pgm(m), pgm(m)), nil} {
			if err := f.Verify(t.Context(), pipe(wrong)); !errors.Is(err, codec.ErrMismatch) {
				t.Errorf("case %d, pixels=%v: %v", i, pixels, err)
			}
		}
	}
}

// checkSalvage checks that just the tiles reported lost are zero, and returns their number.
func checkSalvage(t *testing.T, damaged []byte, m *image.Gray) int {
	t.Helper()
	var out bytes.Buffer
	damage, _, err := open(t, damaged, nil).Salvage(t.Context(), &out, codec.PNM, codec.Part{})
	if err != nil || damage == nil {
		t.Fatal(damage, err)
	}
	want, lost := &image.Gray{Pix: bytes.Clone(m.Pix), Stride: m.Stride, Rect: m.Rect}, 0
	for _, tile := range damage.Tiles {
		for y := tile.Bounds.Min.Y; y < tile.Bounds.Max.Y; y++ {
			clear(want.Pix[want.PixOffset(tile.Bounds.Min.X, y):][:tile.Bounds.Dx()])
			lost += tile.Bounds.Dx()
		}
	}
	if !bytes.Equal(out.Bytes(), pgm(want)) || damage.LostPixels != int64(lost) {
		t.Fatalf("the image does not agree with %+v", damage)
	}
	found, _ := errors.AsType[*codec.Damage](open(t, damaged, nil).Verify(t.Context(), nil))
	if found == nil || !slices.Equal(found.Tiles, damage.Tiles) {
		t.Fatalf("Verify found %+v, and Salvage %+v", found, damage)
	}
	return len(damage.Tiles)
}

func TestSalvage(t *testing.T) {
	m := photo(2100, 1800) // 9 tiles, in groups of 5 and 4
	file, _ := compress(t, pgm(m), &codec.Options{Effort: codec.Fast, NoVerify: true})
	chunks := chunksOf(file)
	tiles, dictionaries := ofKind(chunks, format.Tile), ofKind(chunks, format.Dictionary)
	copyOfSecond := 2 + slices.IndexFunc(dictionaries[2:], func(c chunk) bool { return bytes.Equal(c.payload, dictionaries[1].payload) })
	for name, c := range map[string]struct {
		file []byte
		lost int
	}{
		"signature":       {spoil(file, 0, 1), 0},
		"first block":     {spoil(file, 0, 4096), 1},
		"page":            {spoil(file, chunks[1].Offset+6, 1), 0},
		"length":          {spoil(file, tiles[3].Offset+2, 1), 1},
		"across tiles":    {spoil(file, tiles[3].Offset-2000, 4096), 2},
		"dictionary":      {spoil(file, dictionaries[1].Offset+9, 1), 0},
		"and its copy":    {spoil(spoil(file, dictionaries[1].Offset+9, 1), dictionaries[copyOfSecond].Offset+9, 1), 4},
		"missing block":   {slices.Concat(file[:tiles[4].Offset+999], file[tiles[4].Offset+999+4096:]), 1},
		"truncated":       {file[:tiles[2].Offset+500], 7},
		"last block lost": {spoil(file, int64(len(file)-4096), 4096), 1},
	} {
		t.Run(name, func(t *testing.T) {
			if lost := checkSalvage(t, c.file, m); lost != c.lost {
				t.Errorf("lost %d tiles, want %d", lost, c.lost)
			}
		})
	}
	if _, _, err := open(t, file[:200], nil).Salvage(t.Context(), io.Discard, codec.PNM, codec.Part{}); !is[codec.FormatError](err) {
		t.Errorf("with nothing left: %v", err)
	}
}

func TestSalvageOfAStoredImage(t *testing.T) {
	m := photo(3, 2)
	file, _ := compress(t, pgm(m), nil)
	if lost := checkSalvage(t, spoil(file, 12, 1), m); lost > 0 {
		t.Errorf("a damaged header loses %d tiles", lost)
	}
	if _, _, err := open(t, spoil(file, 30, 1), nil).Salvage(t.Context(), io.Discard, codec.PNM, codec.Part{}); !is[codec.FormatError](err) {
		t.Errorf("with the bytes damaged: %v", err)
	}
}

func TestRepair(t *testing.T) {
	inner, _ := compress(t, noise(1_500_000), &codec.Options{Recovery: 2})
	file, _ := compress(t, inner, &codec.Options{Recovery: 5})
	if extra := float64(len(file))/float64(len(inner)) - 1; extra < 0.05 || extra > 0.06 {
		t.Errorf("5%% of parity adds %.2f%%", 100*extra)
	}
	parity := ofKind(chunksOf(file), format.Recovery)
	scattered := file
	for i := range int64(10) {
		scattered = spoil(scattered, i*150_001, 1)
	}
	for name, damaged := range map[string][]byte{
		"sound":             file,
		"start":             spoil(file, 0, 4096),
		"4% in a run":       spoil(file, 123_456, int64(len(inner))*4/100),
		"scattered":         scattered,
		"end and parity":    spoil(file, parity[0].Offset-9000, 18000),
		"all parity":        file[:parity[0].Offset],
		"data, parity cut":  spoil(file, 5000, 1)[:parity[3].Offset+7],
		"data, parity head": spoil(spoil(file, 5000, 1), parity[1].Offset+1, 1),
		"trailing bytes":    append(bytes.Clone(file), 1, 2, 3),
	} {
		var out bytes.Buffer
		mended, err := open(t, damaged, nil).Repair(t.Context(), &out)
		if err != nil || !bytes.Equal(out.Bytes(), file) || (mended == 0) != (name == "sound") {
			t.Errorf("%s: mended %d, %v", name, mended, err)
		}
	}
	var out bytes.Buffer
	if _, err := open(t, spoil(file, 99, 200_000), nil).Repair(t.Context(), &out); !is[codec.FormatError](err) || out.Len() > 0 {
		t.Errorf("past repair: wrote %d bytes, %v", out.Len(), err)
	}
	if _, err := open(t, spoil(encode(photo(9, 9), nil), 50, 1), nil).Repair(t.Context(), &out); !errors.Is(err, codec.ErrNoRecovery) {
		t.Errorf("without parity: %v", err)
	}
}

func TestAnyByteOfASmallFileIsRepaired(t *testing.T) {
	file, _ := compress(t, pgm(photo(40, 40)), &codec.Options{Recovery: 1})
	for at := range int64(len(file)) {
		var out bytes.Buffer
		if _, err := open(t, spoil(file, at, 1), nil).Repair(t.Context(), &out); !bytes.Equal(out.Bytes(), file) {
			t.Fatalf("byte %d: %v", at, err)
		}
	}
}
