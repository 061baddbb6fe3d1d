package codec_test

import (
	"bytes"
	"encoding/binary"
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
	_, costErr := f.Cost(ctx, 1)
	decompressErr := f.Decompress(ctx, io.Discard)
	_, _, salvageErr := f.Salvage(ctx, io.Discard, []codec.Format{codec.PNG, codec.TIFF, codec.PNM}[len(file)%3], codec.Part{})
	_, repairErr := f.Repair(ctx, io.Discard)
	verifyErr := f.Verify(ctx, nil)
	for i, err := range []error{infoErr, imageErr, costErr, decompressErr, salvageErr, repairErr, verifyErr} {
		if err != nil && !isRefusal(err) {
			t.Errorf("call %d: %T %v", i, err, err)
		}
	}
	if verifyErr == nil && decompressErr != nil {
		t.Errorf("verified, but does not decompress: %v", decompressErr)
	}
}

func FuzzFile(f *testing.F) {
	for _, file := range smallFiles(f) {
		f.Add(file)
	}
	f.Fuzz(exercise)
}

// FuzzChunks gives every chunk sound checksums, so that changes reach the
// models and the recipes. A chunk is its kind, a 16-bit length and its payload.
func FuzzChunks(f *testing.F) {
	for _, file := range smallFiles(f) {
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
	for _, file := range smallFiles(f) {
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
