package patch

import (
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/tile"
)

const benchmarkImage = "kodak-grey/kodim05.png"

func BenchmarkLearnAndEncode(b *testing.B) {
	src := corpus.ReadPNG(b, corpus.Path(b, benchmarkImage))
	for name, m := range models {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				compress(b, m, src, tile.Settings{})
			}
		})
	}
}

func BenchmarkDecode(b *testing.B) {
	src := corpus.ReadPNG(b, corpus.Path(b, benchmarkImage))
	for name, m := range models {
		b.Run(name, func(b *testing.B) {
			f := compress(b, m, src, tile.Settings{Effort: tile.Fast})
			for b.Loop() {
				f.decode(b, nil)
			}
		})
	}
}
