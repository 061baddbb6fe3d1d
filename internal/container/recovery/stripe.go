// Package recovery adds Reed-Solomon parity to a file and repairs the file from
// it, as spec/recovery.md defines. It holds one stripe in memory at a time.
package recovery

import (
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/klauspost/reedsolomon"

	"github.com/mdlz/mdlz/internal/container"
)

// A stripe is the working space for the blocks that one codeword covers.
type stripe struct {
	container.Code
	coder  reedsolomon.Encoder
	blocks [][]byte // data, then parity
}

func newStripe(code container.Code) (*stripe, error) {
	coder, err := reedsolomon.New(code.Data, code.Parity,
		reedsolomon.WithCauchyMatrix(), reedsolomon.WithMaxGoroutines(1), reedsolomon.WithInversionCache(false))
	return &stripe{code, coder, reedsolomon.AllocAligned(code.Data+code.Parity, code.BlockSize)}, err
}

// offset returns where a stripe's ith data block starts.
func (s *stripe) offset(number int64, i int) int64 {
	return (int64(i)*s.Stripes + number) * int64(s.BlockSize)
}

// read loads a stripe's data blocks, with zeros past the protected bytes, and
// returns their checksums.
func (s *stripe) read(file io.ReaderAt, number int64) (sums []byte, err error) {
	protected := io.NewSectionReader(file, 0, s.Protected)
	for i := range s.Data {
		block := s.blocks[i][:s.BlockSize]
		n, err := protected.ReadAt(block, s.offset(number, i))
		if err != nil && err != io.EOF {
			return nil, err
		}
		clear(block[n:])
		s.blocks[i] = block
		sums = binary.BigEndian.AppendUint32(sums, crc32.Checksum(block, crc32.MakeTable(crc32.Castagnoli)))
	}
	return sums, nil
}
