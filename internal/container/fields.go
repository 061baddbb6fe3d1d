// Package container holds what is inside the container's chunks, as
// spec/container.md defines it, and finds the chunks of a file.
package container

import (
	"encoding/binary"
	"math"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/fault"
)

// fields reads a payload. After one bad field it yields zeros, so that a parser
// need check only once, at its end.
type fields struct {
	rest []byte
	bad  bool
}

func (f *fields) require(ok bool) {
	if !ok {
		f.rest, f.bad = nil, true
	}
}

func (f *fields) bytes(n int) []byte {
	if f.require(n <= len(f.rest)); f.bad {
		return nil
	}
	b := f.rest[:n:n]
	f.rest = f.rest[n:]
	return b
}

func (f *fields) byte() byte {
	if b := f.bytes(1); b != nil {
		return b[0]
	}
	return 0
}

func (f *fields) flag() bool {
	b := f.byte()
	f.require(b <= 1)
	return b == 1
}

// size reads a varint of up to 63 bits, which must be in its shortest form.
func (f *fields) size() int64 {
	v, n := binary.Uvarint(f.rest)
	if f.require(n > 0 && v <= math.MaxInt64 && (n == 1 || f.rest[n-1] != 0)); f.bad {
		return 0
	}
	f.rest = f.rest[n:]
	return int64(v)
}

// number reads a varint from low to high.
func (f *fields) number(low, high int) int {
	v := f.size()
	if f.require(int64(low) <= v && v <= int64(high)); f.bad {
		return low
	}
	return int(v)
}

func (f *fields) remainder() []byte { return f.bytes(len(f.rest)) }

// finish reports a bad field, or bytes left over.
func (f *fields) finish(kind format.Kind) error {
	if f.bad || len(f.rest) > 0 {
		return fault.Invalid("malformed %s chunk", kind)
	}
	return nil
}

func appendNumbers[T int | int64](dst []byte, values ...T) []byte {
	for _, v := range values {
		dst = binary.AppendUvarint(dst, uint64(v))
	}
	return dst
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}

func ceilDiv[T int | int64](a, b T) T { return a/b + T(bit(a%b != 0)) }
