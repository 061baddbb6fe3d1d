package codec_test

import (
	"io"
	"runtime"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
)

func TestLimitsApplyBothWays(t *testing.T) {
	original := slices.Concat(pgm(photo(30, 20)), pgm(photo(10, 10)))
	file, _ := roundTrip(t, original, &codec.Options{Model: codec.Raw, Limits: codec.Limits{
		Dimension: 30, Samples: 700, Pages: 2, ChunkSize: 620, FileSize: int64(len(original)),
	}})
	for _, limits := range []codec.Limits{{Dimension: 29}, {Samples: 699}, {Pages: 1}, {ChunkSize: 599}, {FileSize: int64(len(original)) - 1}} {
		o := &codec.Options{Model: codec.Raw, Limits: limits}
		if _, err := codec.Compress(t.Context(), io.Discard, pipe(original), o); !is[codec.LimitError](err) {
			t.Errorf("Compress, %+v: %v", limits, err)
		}
		if out, err := decompress(t, file, o); !is[codec.LimitError](err) || len(out) > 0 {
			t.Errorf("Decompress, %+v: %v", limits, err)
		}
	}
	if _, err := open(t, file, &codec.Options{Limits: codec.Limits{Pixels: 599}}).Image(t.Context(), codec.Part{}); !is[codec.LimitError](err) {
		t.Errorf("Image: %v", err)
	}
}

func TestHugeClaimAllocatesNothingLarge(t *testing.T) {
	for _, side := range []int{16_000, 250_000, 1 << 21} {
		page := container.Page{Info: raster.Info{Width: side, Height: side, Channels: 1, Depth: 8}, TileWidth: 4096, TileHeight: 32}
		file := format.AppendChunk(container.Header{}.Append([]byte(format.Signature)), format.Page, page.Payload())
		file = container.End{Pages: 1}.Append(container.Tile{Layers: []container.Layer{{Channels: 1}}}.Append(file))

		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, decodeErr := codec.Decode(pipe(file))
		_, decompressErr := decompress(t, file, nil)
		_, costErr := open(t, file, nil).Cost(t.Context(), 1)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 || !isRefusal(decodeErr) || !isRefusal(decompressErr) || !isRefusal(costErr) {
			t.Errorf("side %d: allocated %d bytes; %v; %v; %v", side, used, decodeErr, decompressErr, costErr)
		}
	}
}
