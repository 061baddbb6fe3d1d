package encode

import (
	"cmp"
	"context"
	"io"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/tile"
)

// minCompressible is a size below which a Zstandard frame hardly ever pays.
const minCompressible = 32

func newZstd(level zstd.EncoderLevel) (*zstd.Encoder, error) {
	window := container.MaxSourceBlock
	if level == zstd.SpeedFastest {
		window = estimateSlice // all that this level is used for
	}
	return zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false),
		zstd.WithWindowSize(window), zstd.WithLowerEncoderMem(true), zstd.WithAllLitEntropyCompression(true))
}

// spareEncoders holds encoders of one thread, by level. A new one clears 8 MB,
// which would be most of the time for a tiny file.
var spareEncoders [zstd.SpeedBestCompression + 1]sync.Pool

func compressBlock(level zstd.EncoderLevel, block []byte) (frame []byte, err error) {
	encoder, used := spareEncoders[level].Get().(*zstd.Encoder)
	if !used {
		if encoder, err = newZstd(level); err != nil {
			return nil, err
		}
	}
	defer spareEncoders[level].Put(encoder)
	return encoder.EncodeAll(block, nil), nil
}

// A recipe of such a size gets the strongest level if it outweighs the tiles, as a
// header with tables does. Below it, setting that level up takes too long.
const leastHeavyRecipe, mostHeavyRecipe = 16 << 10, container.MaxSourceBlock

// zstdLevel returns the level for source bytes of that size, after so many of tiles.
func (s *Settings) zstdLevel(size, tiles int64) zstd.EncoderLevel {
	switch {
	case s.Effort == tile.Fast:
		return zstd.SpeedDefault
	case s.Effort != tile.Default, tiles > 0 && size > max(tiles, leastHeavyRecipe) && size <= mostHeavyRecipe:
		return zstd.SpeedBestCompression
	}
	return zstd.SpeedBetterCompression
}

// writeSource writes a recipe or a stored file as source chunks.
func (s *Settings) writeSource(ctx context.Context, w io.Writer, data *io.SectionReader, tiles int64, progress pipeline.Progress) error {
	blockSize := max(min(container.MaxSourceBlock, s.Limits.ChunkSize-4), 1)
	blocks := (data.Size() + blockSize - 1) / blockSize
	chunks := make([][]byte, min(blocks, int64(s.Pool.Threads())))
	for first := int64(0); first < blocks; first += int64(len(chunks)) {
		chunks = chunks[:min(int64(len(chunks)), blocks-first)]
		err := s.Pool.For(len(chunks), func(i int) error {
			block, err := readBlock(data, (first+int64(i))*blockSize, blockSize)
			var frame []byte
			if err == nil && len(block) >= minCompressible {
				frame, err = compressBlock(s.zstdLevel(data.Size(), tiles), block)
			}
			chunks[i] = container.AppendSource(chunks[i][:0], block, frame)
			return cmp.Or(err, ctx.Err())
		})
		for _, chunk := range chunks {
			if err == nil {
				_, err = w.Write(chunk)
			}
		}
		if err != nil {
			return err
		}
		progress.Report(first+int64(len(chunks)), blocks)
	}
	return nil
}

func readBlock(data *io.SectionReader, offset, size int64) ([]byte, error) {
	block := make([]byte, min(size, data.Size()-offset))
	_, err := io.ReadFull(io.NewSectionReader(data, offset, size), block)
	return block, err
}
