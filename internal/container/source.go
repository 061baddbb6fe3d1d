package container

import (
	"github.com/klauspost/compress/zstd"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/fault"
)

// MaxSourceBlock is the most bytes of a recipe or stored file in one chunk.
const MaxSourceBlock = 4 << 20

// AppendSource appends a source chunk that holds block: as frame, which is its
// Zstandard form, if that is given and shorter.
func AppendSource(dst, block, frame []byte) []byte {
	size := appendNumbers(nil, len(block))
	if frame != nil && len(frame) < len(block) {
		return format.AppendChunk(dst, format.Source, size, frame)
	}
	return format.AppendChunk(dst, format.Source, size, block)
}

func parseSource(payload []byte) (size int, body []byte, err error) {
	f := fields{rest: payload}
	size, body = f.number(1, MaxSourceBlock), f.remainder()
	f.require(len(body) <= size)
	return size, body, f.finish(format.Source)
}

// ExpandSource returns the bytes that a source chunk's payload stands for.
func ExpandSource(payload []byte) ([]byte, error) {
	size, body, err := parseSource(payload)
	if err != nil || len(body) == size {
		return body, err
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
		zstd.WithDecoderMaxWindow(MaxSourceBlock), zstd.WithDecoderMaxMemory(MaxSourceBlock))
	if err != nil {
		return nil, err
	}
	defer decoder.Close()
	block, err := decoder.DecodeAll(body, make([]byte, 0, size))
	if err != nil || len(block) != size {
		return nil, fault.Invalid("a source chunk does not decompress to its stated size")
	}
	return block, nil
}
