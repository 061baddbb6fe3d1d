package encode

import (
	"context"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// storesSmaller reports whether a file's source chunks take under size bytes.
func (s *Settings) storesSmaller(ctx context.Context, o *original, size int64) (bool, error) {
	estimate, err := o.storedSize()
	if err != nil || estimate > size+size/4 {
		return false, err
	}
	err = s.writeSource(ctx, &budget{size}, o.file, 0, nil)
	if errors.Is(err, errOverBudget) {
		return false, nil
	}
	return err == nil, err
}

const estimateSlice = 32 << 10

// estimateStored compresses a few slices of a file, quickly. For a small file
// it returns zero, as the real thing is quick enough.
func estimateStored(file *io.SectionReader) (int64, error) {
	const slices, sliceSize = 4, estimateSlice
	if file.Size() < 2*slices*sliceSize {
		return 0, nil
	}
	compressed := 0
	for i := range int64(slices) {
		block, err := readBlock(file, (2*i+1)*file.Size()/(2*slices)-sliceSize/2, sliceSize)
		if err != nil {
			return 0, err
		}
		frame, err := compressBlock(zstd.SpeedFastest, block)
		if err != nil {
			return 0, err
		}
		compressed += min(len(frame), sliceSize)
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
