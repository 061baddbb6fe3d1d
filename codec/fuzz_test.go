package codec_test

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/pipeline/dictionary"
)

var fuzzing = &codec.Options{Threads: 1, Limits: codec.Limits{Samples: 1 << 16, FileSize: 1 << 20, Inflated: 1 << 20}}

// exercise checks that every way of reading a file works or refuses it.
func exercise(t *testing.T, file []byte) {
	f, ctx := open(t, file, fuzzing), t.Context()
	_, infoErr := f.Info(ctx)
	_, imageErr := f.Image(ctx, codec.Part{})
	_, arrayErr := f.Array(ctx, codec.Part{})
	if is[codec.ArgumentError](arrayErr) { // its pages differ
		arrayErr = nil
	}
	_, costErr := f.Cost(ctx, 1)
	decompressErr := f.Decompress(ctx, io.Discard)
	_, _, salvageErr := f.Salvage(ctx, io.Discard, []codec.Format{codec.PNG, codec.TIFF, codec.PNM}[len(file)%3], codec.Part{})
	_, repairErr := f.Repair(ctx, io.Discard)
	verifyErr := f.Verify(ctx, nil)
	for i, err := range []error{infoErr, imageErr, arrayErr, costErr, decompressErr, salvageErr, repairErr, verifyErr} {
		if err != nil && !isRefusal(err) && !errors.Is(err, codec.ErrNoPixels) {
			t.Errorf("call %d: %T %v", i, err, err)
		}
	}
	if verifyErr == nil && decompressErr != nil {
		t.Errorf("verified, but does not decompress: %v", decompressErr)
	}
}

// filesOfEachSource has the raw model, so that changes go to the recipes and pages.
func filesOfEachSource(t testing.TB) (files [][]byte) {
	var photograph, floats, bundle bytes.Buffer
	_ = jpeg.Encode(&photograph, image.NewYCbCr(image.Rect(0, 0, 9, 9), image.YCbCrSubsampleRatio420), nil)
	_ = codec.EncodeArray(t.Context(), &floats, codec.Array{Type: codec.Float32, Shape: []int{3, 2, 3}, Data: noise(72)}, &codec.Options{Model: codec.Raw})
	animation := newPNG(2, 1, 4).chunk("acTL", words(2, 0)).chunk("eXIf", exifWith(6)).frame(0, 0, 0, 1, 2, 3, 4).frame(1, 2, 1, 5, 6).chunk("IEND", nil).file
	members := tar.NewWriter(&bundle)
	_ = members.WriteHeader(&tar.Header{Name: "a.pgm", Size: int64(len(pgm(photo(20, 16))))})
	_, _ = members.Write(pgm(photo(20, 16)))
	_ = members.Close()
	var exported bytes.Buffer
	sure(open(t, floats.Bytes(), nil).Convert(t.Context(), &exported, codec.TIFF, codec.Part{}))
	for _, original := range [][]byte{photograph.Bytes(), animation, bundle.Bytes(), exported.Bytes()} {
		file, _ := compress(t, original, &codec.Options{Model: codec.Raw})
		files = append(files, file)
	}
	return append(files, floats.Bytes())
}

func FuzzFile(f *testing.F) {
	for _, file := range append(smallFiles(f), filesOfEachSource(f)...) {
		f.Add(file)
	}
	f.Fuzz(exercise)
}

// FuzzChunks gives every chunk sound checksums, so that changes reach the
// models and the recipes. A chunk is its kind, a 16-bit length and its payload.
func FuzzChunks(f *testing.F) {
	for _, file := range append(smallFiles(f), filesOfEachSource(f)...) {
		var plain []byte
		for _, c := range chunksOf(file) {
			plain = append(binary.BigEndian.AppendUint16(append(plain, byte(c.Kind)), uint16(c.Length)), c.payload...)
		}
		f.Add(plain)
	}
	f.Fuzz(func(t *testing.T, plain []byte) {
		file := []byte(format.Signature)
		for len(plain) >= 3 {
			end := min(3+int(binary.BigEndian.Uint16(plain[1:])), len(plain))
			file, plain = format.AppendChunk(file, format.Kind(plain[0]), plain[3:end]), plain[end:]
		}
		exercise(t, file)
	})
}

func FuzzCompress(f *testing.F) {
	for _, file := range append(smallFiles(f), filesOfEachSource(f)...) {
		f.Add(sure(decompress(f, file, nil)))
	}
	f.Fuzz(func(t *testing.T, original []byte) {
		o := *fuzzing
		o.Effort, o.NoVerify = codec.Fast, true
		var file bytes.Buffer
		if _, err := codec.Compress(t.Context(), &file, pipe(original), &o); is[codec.LimitError](err) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		withinBound(t, file.Bytes(), original)
		if got, err := decompress(t, file.Bytes(), &o); err != nil || !bytes.Equal(got, original) {
			t.Errorf("the file does not come back: %v", err)
		}
	})
}

func FuzzReadDictionary(f *testing.F) {
	f.Add(sure(dictionary.New(0, nil)).File)
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := codec.ReadDictionary(pipe(file)); err != nil && !isRefusal(err) {
			t.Error(err)
		}
	})
}
