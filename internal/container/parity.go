package container

import (
	"math"

	"github.com/mdlz/mdlz/format"
)

// SumSize is the bytes of a block's checksum.
const SumSize = 4

// A Code is the shape of a file's parity (spec/recovery.md). The protected bytes
// are cut into blocks, and the blocks dealt in turn to the stripes.
type Code struct {
	Protected int64
	Percent   int

	BlockSize    int
	Stripes      int64
	Data, Parity int // blocks in a stripe
}

// NewCode returns the one code for that many bytes and percent of parity.
func NewCode(protected int64, percent int) Code {
	const maxShards, smallBlock, middleBlock, largeBlock, largeFile = 256, 512, 4096, 65536, 1 << 28
	maxData := int64(maxShards * 100 / (100 + percent))
	blockSize := min(max(ceilDiv(protected, maxData), smallBlock), middleBlock)
	if protected > largeFile {
		blockSize = largeBlock
	}
	blocks := ceilDiv(protected, blockSize)
	stripes := ceilDiv(blocks, maxData)
	data := int(ceilDiv(blocks, stripes))
	return Code{protected, percent, int(blockSize), stripes, data, ceilDiv(data*percent, 100)}
}

// Chunks returns the number of recovery chunks.
func (c Code) Chunks() int64 { return c.Stripes * int64(c.Parity) }

// Number returns the number of the chunk with that parity block of a stripe.
func (c Code) Number(stripe int64, row int) int64 { return int64(row)*c.Stripes + stripe }

// HasSums reports whether a row's chunks carry their stripe's checksums.
func (c Code) HasSums(row int) bool { return row == 0 || row == c.Parity/2 || row == c.Parity-1 }

// A Parity is one recovery chunk.
type Parity struct {
	Code   Code
	Number int64
	Sums   []byte
	Block  []byte
}

// Append appends the chunk to dst.
func (p Parity) Append(dst []byte) []byte {
	return format.AppendChunk(dst, format.Recovery, appendNumbers(nil, p.Code.Protected, int64(p.Code.Percent), p.Number), p.Sums, p.Block)
}

// ParseParity reads a recovery chunk's payload.
func ParseParity(payload []byte) (Parity, error) {
	f := fields{rest: payload}
	p := parseParityHead(&f)
	if !f.bad && p.Code.HasSums(int(p.Number/p.Code.Stripes)) {
		p.Sums = f.bytes(SumSize * p.Code.Data)
	}
	p.Block = f.bytes(p.Code.BlockSize)
	return p, f.finish(format.Recovery)
}

func parseParityHead(f *fields) Parity {
	protected, percent, number := f.size(), f.number(1, MaxRecovery), f.size()
	if f.require(0 < protected && protected < math.MaxInt64/2); f.bad {
		return Parity{}
	}
	p := Parity{Code: NewCode(protected, percent), Number: number}
	f.require(number < p.Code.Chunks())
	return p
}
