package reference

import (
	"encoding/binary"
	"sync"
)

// The shape, code and chunks of recovery.md.

type recoveryShape struct {
	protected, percent               int64
	blockSize, stripes, data, parity int64
}

func newRecoveryShape(protected, percent int64) recoveryShape {
	s, maxData := recoveryShape{protected: protected, percent: percent}, 25600/(100+percent)
	if s.blockSize = clamp(ceilDiv(protected, maxData), 512, 4096); protected > 1<<28 {
		s.blockSize = 65536
	}
	blocks := ceilDiv(protected, s.blockSize)
	s.stripes = ceilDiv(blocks, maxData)
	s.data = ceilDiv(blocks, s.stripes)
	s.parity = ceilDiv(s.data*percent, 100)
	return s
}

// checkRecovery reads the recovery chunks, as a decoder that does not repair.
func checkRecovery(f *fields, protected, percent int64) {
	s := newRecoveryShape(protected, percent)
	for number := range s.stripes * s.parity {
		c := readChunk(f)
		must(c.kind == 'r', "a recovery chunk")
		r := &fields{c.payload}
		must(r.varint() == protected, "the right L")
		must(r.varint() == percent, "the header's percentage")
		must(r.varint() == number, "recovery chunks in order")
	}
}

func (s recoveryShape) hasSums(j int64) bool { return j == 0 || j == s.parity/2 || j == s.parity-1 }

// extend returns a copy of the protected bytes with their zeros, and the data
// blocks of each stripe as views of it.
func (s recoveryShape) extend(file []byte) (extended []byte, stripes [][][]byte) {
	extended = make([]byte, s.stripes*s.data*s.blockSize)
	copy(extended, file[:s.protected])
	stripes = grid[[]byte](s.stripes, s.data)
	for block := range s.stripes * s.data {
		stripes[block%s.stripes][block/s.stripes] = extended[block*s.blockSize:][:s.blockSize]
	}
	return extended, stripes
}

// withRecovery returns the protected bytes and then their recovery chunks.
func (s recoveryShape) withRecovery(file []byte) []byte {
	extended, stripes := s.extend(file)
	whole := append([]byte{}, extended[:s.protected]...)
	for number := range s.stripes * s.parity {
		j, blocks := number/s.stripes, stripes[number%s.stripes]
		var payload []byte
		for _, v := range []int64{s.protected, s.percent, number} {
			payload = binary.AppendUvarint(payload, uint64(v))
		}
		parity := make([]byte, s.blockSize)
		for i, block := range blocks {
			if s.hasSums(j) {
				payload = append(payload, bigEndian(crc(block), 4)...)
			}
			galoisAddMultiple(parity, block, s.coefficient(j, int64(i)))
		}
		whole = appendChunk(whole, 'r', append(payload, parity...))
	}
	return whole
}

// coefficient is what data block i is multiplied by in parity block j.
func (s recoveryShape) coefficient(j, i int64) byte { return galoisInverse(byte((s.data + j) ^ i)) }

func appendChunk(file []byte, kind byte, payload []byte) []byte {
	start := len(file)
	file = binary.AppendUvarint(append(file, kind), uint64(len(payload)))
	file = append(append(file, bigEndian(crc(file[start:]), 2)...), payload...)
	return append(file, bigEndian(crc(file[start:]), 4)...)
}

var galoisProducts = sync.OnceValue(func() *[256][256]byte {
	table := new([256][256]byte)
	for a := range table {
		for b := 1; b < 256; b++ {
			// a · b = x · (a · (b >> 1)) + a · (b & 1), modulo x^8 + x^4 + x^3 + x^2 + 1
			half := table[a][b>>1]
			table[a][b] = half<<1 ^ half>>7*0x1D ^ byte(a*(b&1))
		}
	}
	return table
})

func galoisInverse(a byte) (b byte) {
	for galoisProducts()[a][b] != 1 {
		b++
	}
	return b
}

func galoisAddMultiple(sum, term []byte, factor byte) {
	times := &galoisProducts()[factor]
	for i, b := range term {
		sum[i] ^= times[b]
	}
}
