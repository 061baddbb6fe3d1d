package codec_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/mdlz/mdlz/codec"
)

// BenchmarkPipeline measures all but the models, which raw nearly leaves out.
func BenchmarkPipeline(b *testing.B) {
	original := append([]byte("P6\n2048 1536\n255\n"), noise(3*2048*1536)...)
	o := &codec.Options{Model: codec.Raw, Threads: 1, NoVerify: true}
	file, _ := compress(b, original, o)
	b.Run("compress", func(b *testing.B) {
		b.SetBytes(int64(len(original)))
		for b.Loop() {
			sure(codec.Compress(b.Context(), io.Discard, bytes.NewReader(original), o))
		}
	})
	b.Run("decompress", func(b *testing.B) {
		b.SetBytes(int64(len(original)))
		for b.Loop() {
			sure(0, codec.Decompress(b.Context(), io.Discard, bytes.NewReader(file), o))
		}
	})
}
