package container

import (
	"crypto/sha256"
	"math"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
)

// MaxRecovery is the largest percentage of parity.
const MaxRecovery = 100

// A Hash is a SHA-256 digest.
type Hash = [sha256.Size]byte

// A Header is the first chunk.
type Header struct {
	Source source.ID
	// Exact says that End.Hash is that of the original file.
	Exact bool
	// Recovery is the percentage of parity after the end chunk.
	Recovery int
}

// Append appends the chunk to dst.
func (h Header) Append(dst []byte) []byte {
	return format.AppendChunk(dst, format.Header, []byte{format.Version, byte(h.Source), bit(h.Exact), byte(h.Recovery)})
}

// ParseHeader reads a header chunk's payload.
func ParseHeader(payload []byte) (Header, error) {
	f := fields{rest: payload}
	if version := f.byte(); !f.bad && version != format.Version {
		return Header{}, fault.Unsupported("the file is of format version %d, and this program reads version %d", version, format.Version)
	}
	h := Header{source.ID(f.byte()), f.flag(), f.number(0, MaxRecovery)}
	f.require(h.Exact && h.Source != source.None || !h.Exact && h.Source != source.Stored)
	return h, f.finish(format.Header)
}

// An End is the last chunk before any parity.
type End struct {
	Pages int
	// OriginalSize is zero unless the file is exact.
	OriginalSize int64
	Hash         Hash
}

// Append appends the chunk to dst.
func (e End) Append(dst []byte) []byte {
	return format.AppendChunk(dst, format.End, appendNumbers(nil, int64(e.Pages), e.OriginalSize), e.Hash[:])
}

func parseEnd(payload []byte) (End, error) {
	f := fields{rest: payload}
	e := End{Pages: f.number(0, math.MaxInt32), OriginalSize: f.size()}
	copy(e.Hash[:], f.bytes(sha256.Size))
	return e, f.finish(format.End)
}
