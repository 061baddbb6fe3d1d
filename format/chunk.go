package format

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
)

// A Kind is the ASCII letter that starts a chunk.
type Kind byte

// The kinds of chunk. Damaged is none of them: it marks bytes that form no chunk.
const (
	Damaged    Kind = 0
	Header     Kind = 'H'
	Page       Kind = 'P'
	CellPage   Kind = 'C'
	Dictionary Kind = 'D'
	Tile       Kind = 'T'
	Source     Kind = 'S'
	End        Kind = 'E'
	Recovery   Kind = 'r'
)

// Critical reports whether a reader that does not know the kind must refuse
// the file.
func (k Kind) Critical() bool { return 'A' <= k && k <= 'Z' }

func (k Kind) String() string {
	switch k {
	case Damaged:
		return "damaged"
	case Header:
		return "header"
	case Page:
		return "page"
	case CellPage:
		return "cell page"
	case Dictionary:
		return "dictionary"
	case Tile:
		return "tile"
	case Source:
		return "source"
	case End:
		return "end"
	case Recovery:
		return "recovery"
	}
	return string(rune(k))
}

const (
	guardSize    = 2
	checksumSize = 4
	maxFrameSize = 1 + binary.MaxVarintLen32 + guardSize
	maxPayload   = math.MaxInt32 - maxFrameSize - checksumSize
)

func checksum(b []byte) uint32 { return crc32.Checksum(b, crc32.MakeTable(crc32.Castagnoli)) }

// AppendChunk appends a chunk, whose payload is the parts joined, to dst.
func AppendChunk(dst []byte, kind Kind, parts ...[]byte) []byte {
	start, length := len(dst), 0
	for _, part := range parts {
		length += len(part)
	}
	dst = binary.AppendUvarint(append(dst, byte(kind)), uint64(length))
	dst = binary.BigEndian.AppendUint16(dst, uint16(checksum(dst[start:])))
	for _, part := range parts {
		dst = append(dst, part...)
	}
	return binary.BigEndian.AppendUint32(dst, checksum(dst[start:]))
}

// A Chunk is the place of a chunk in a file.
type Chunk struct {
	Kind Kind
	// Offset and Size take in the whole chunk, and Length is its payload's.
	Offset, Size, Length int64
}

// Read returns the chunk's payload, having checked its checksum.
func (c Chunk) Read(file io.ReaderAt) ([]byte, error) {
	whole := make([]byte, c.Size)
	if err := readFull(file, whole, c.Offset); err != nil {
		return nil, err
	}
	if !intact(whole) {
		return nil, fault.Invalid("the %s chunk at byte %d is damaged", c.Kind, c.Offset)
	}
	return whole[c.frameSize():][:c.Length:c.Length], nil
}

func (c Chunk) frameSize() int64 { return c.Size - c.Length - checksumSize }

func intact(whole []byte) bool {
	split := len(whole) - checksumSize
	return checksum(whole[:split]) == binary.BigEndian.Uint32(whole[split:])
}

// parseFrame reads the kind, length and guard that start a chunk.
func parseFrame(b []byte, offset int64) (Chunk, bool) {
	if len(b) == 0 || !Kind(b[0]&^0x20).Critical() {
		return Chunk{}, false
	}
	length, n := binary.Uvarint(b[1:])
	if n <= 0 || n > 1 && b[n] == 0 || length > maxPayload || len(b) < 1+n+guardSize {
		return Chunk{}, false
	}
	c := Chunk{Kind(b[0]), offset, int64(1+n+guardSize+checksumSize) + int64(length), int64(length)}
	return c, uint16(checksum(b[:1+n])) == binary.BigEndian.Uint16(b[1+n:])
}

func readFull(file io.ReaderAt, b []byte, offset int64) error {
	n, err := file.ReadAt(b, offset)
	switch {
	case n == len(b):
		return nil
	case err == io.EOF:
		return io.ErrUnexpectedEOF
	}
	return err
}
