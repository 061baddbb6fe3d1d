package encode

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/tile"
)

// minCompressible is a size below which a Zstandard frame hardly ever pays.
const minCompressible = 32

func newZstd(level zstd.EncoderLevel, threads int) (*zstd.Encoder, error) {
	return zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(threads), zstd.WithEncoderCRC(false),
		zstd.WithWindowSize(container.MaxSourceBlock), zstd.WithLowerEncoderMem(true), zstd.WithAllLitEntropyCompression(true))
}

func (s *Settings) zstdLevel() zstd.EncoderLevel {
	switch s.Effort {
	case tile.Fast:
		return zstd.SpeedDefault
	case tile.Best, tile.Ultra:
		return zstd.SpeedBestCompression
	}
	return zstd.SpeedBetterCompression
}

// writeSource writes a recipe or a stored file as source chunks.
func (s *Settings) writeSource(ctx context.Context, w io.Writer, data *io.SectionReader, progress pipeline.Progress) error {
	blockSize := max(min(container.MaxSourceBlock, s.Limits.ChunkSize-4), 1)
	blocks := (data.Size() + blockSize - 1) / blockSize
	chunks := make([][]byte, min(blocks, int64(s.Pool.Threads())))
	encoder, err := newZstd(s.zstdLevel(), max(len(chunks), 1))
	if err != nil {
		return err
	}
	for first := int64(0); first < blocks; first += int64(len(chunks)) {
		chunks = chunks[:min(int64(len(chunks)), blocks-first)]
		err := s.Pool.For(len(chunks), func(i int) error {
			block, err := readBlock(data, (first+int64(i))*blockSize, blockSize)
			var frame []byte
			if len(block) >= minCompressible {
				frame = encoder.EncodeAll(block, nil)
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

// storesSmaller reports whether a file's source chunks take under size bytes.
func (s *Settings) storesSmaller(ctx context.Context, file *io.SectionReader, size int64) (bool, error) {
	estimate, err := estimateStored(file)
	if err != nil || estimate > size+size/4 {
		return false, err
	}
	err = s.writeSource(ctx, &budget{size}, file, nil)
	if errors.Is(err, errOverBudget) {
		return false, nil
	}
	return err == nil, err
}

// estimateStored compresses a few slices of a file, quickly. For a small file
// it returns zero, as the real thing is quick enough.
func estimateStored(file *io.SectionReader) (int64, error) {
	const slices, sliceSize = 4, 32 << 10
	if file.Size() < 2*slices*sliceSize {
		return 0, nil
	}
	encoder, err := newZstd(zstd.SpeedFastest, 1)
	if err != nil {
		return 0, err
	}
	compressed := 0
	for i := range int64(slices) {
		block, err := readBlock(file, (2*i+1)*file.Size()/(2*slices)-sliceSize/2, sliceSize)
		if err != nil {
			return 0, err
		}
		compressed += min(len(encoder.EncodeAll(block, nil)), sliceSize)
	}
	return int64(float64(file.Size()) * float64(compressed) / (slices * sliceSize)), nil
}

var errOverBudget = errors.New("over budget")

// A budget is a writer that only counts down.
type budget struct{ left int64 }

func (b *budget) Write(p []byte) (int, error) {
	if b.left -= int64(len(p)); b.left <= 0 {
		return 0, errOverBudget
	}
	return len(p), nil
}
