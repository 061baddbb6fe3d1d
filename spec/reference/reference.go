package reference

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/bits"
)

// The four errors of README.md. Every error from this package wraps one.
var (
	ErrInvalid           = errors.New("invalid")
	ErrUnsupported       = errors.New("unsupported")
	ErrMissingDictionary = errors.New("missing dictionary")
	ErrLimit             = errors.New("limit")
)

// maxSamples bounds a file, since all of it is held in memory.
const maxSamples = 1 << 27

// A Page holds decoded samples, a channel at a time, each in raster order.
type Page struct {
	Width, Height, Depth int64
	Channels             [][]uint16
	// Spans is nil for pixels. On a cell page, whose width and height count cells,
	// it has the samples that a cell has in each channel.
	Spans []int64
}

func (p Page) span(channel int) int64 { return max(orZero(p.Spans, int64(channel)), 1) }

func (p Page) row(channel int, y int64) []uint16 {
	n := p.Width * p.span(channel)
	return p.Channels[channel][y*n:][:n]
}

// Bytes returns the samples in order, as u8 if the depth is at most 8 and as
// u16 otherwise.
func (p Page) Bytes() []byte {
	var out []byte
	for _, channel := range p.Channels {
		for _, sample := range channel {
			if p.Depth > 8 {
				out = append(out, byte(sample>>8))
			}
			out = append(out, byte(sample))
		}
	}
	return out
}

func blankPage(width, height, channels, depth int64) Page {
	return Page{Width: width, Height: height, Depth: depth, Channels: grid[uint16](channels, width*height)}
}

// Decode returns the pages of an mdlz file, given the text of networks.txt and
// any dictionary files that are at hand. A stored file has no pages.
func Decode(file []byte, networks string, dictionaryFiles ...[]byte) (pages []Page, err error) {
	defer catch(&err)
	for _, p := range readContainer(file).decode(networks, dictionaryFiles) {
		pages = append(pages, p.samples)
	}
	return pages, nil
}

// A failure unwinds to catch, so that each rule can be checked in one line.
type failure struct{ error }

func catch(err *error) {
	if r := recover(); r != nil {
		f, ok := r.(failure)
		if !ok {
			panic(r)
		}
		*err = f.error
	}
}

func fail(class error, why string) {
	panic(failure{fmt.Errorf("%w: %s", class, why)})
}

// must makes the file invalid unless a rule holds.
func must(holds bool, rule string) {
	if !holds {
		fail(ErrInvalid, "expected "+rule)
	}
}

func inRange(v, low, high int64, name string) int64 {
	if v < low || v > high {
		fail(ErrInvalid, fmt.Sprintf("%s is %d, outside %d .. %d", name, v, low, high))
	}
	return v
}

// fields reads the fields of a byte string in turn.
type fields struct{ rest []byte }

func (f *fields) bytes(n int64) []byte {
	must(n <= size(f.rest), "more bytes")
	taken := f.rest[:n]
	f.rest = f.rest[n:]
	return taken
}

// unsigned reads a u8, u16 or u32, given its number of bytes.
func (f *fields) unsigned(n int64) (v int64) {
	for _, b := range f.bytes(n) {
		v = v<<8 | int64(b)
	}
	return v
}

func (f *fields) varint() (v int64) {
	for shift := 0; ; shift += 7 {
		must(shift < 63, "a varint below 2^63")
		b := f.unsigned(1)
		v |= b & 127 << shift
		if b < 128 {
			must(b != 0 || shift == 0, "a varint in its shortest form")
			return v
		}
	}
}

func (f *fields) ranged(low, high int64, name string) int64 {
	return inRange(f.varint(), low, high, name)
}

func (f *fields) end() { must(len(f.rest) == 0, "no bytes after the last field") }

func crc(data []byte) int64 {
	return int64(crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)))
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }

func clamp(v, low, high int64) int64 { return min(max(v, low), high) }

func abs(v int64) int64 { return max(v, -v) }

func bitLen(v int64) int64 { return int64(bits.Len64(uint64(v))) }

func wrap32(v int64) int64 { return int64(int32(v)) }

// one is 1 if the condition holds, and otherwise 0.
func one(condition bool) int64 {
	if condition {
		return 1
	}
	return 0
}

func size[T any](list []T) int64 { return int64(len(list)) }

// orZero reads a list that is zero outside its bounds.
func orZero[T any](list []T, i int64) (v T) {
	if i >= 0 && i < size(list) {
		v = list[i]
	}
	return v
}

func grid[T any](rows, columns int64) [][]T {
	g := make([][]T, rows)
	for i := range g {
		g[i] = make([]T, columns)
	}
	return g
}

// entry returns a key's element, which starts as fresh. Maps stand in for the
// specification's large arrays.
func entry[K comparable, V any](m map[K]*V, key K, fresh V) *V {
	if m[key] == nil {
		m[key] = new(fresh)
	}
	return m[key]
}
