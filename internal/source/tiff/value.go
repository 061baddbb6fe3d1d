package tiff

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
)

// classic is the dialect of what is written anew, unless it needs BigTIFF's offsets.
var classic = dialect{order: raster.LittleEndian}

// A value is a field apart from any file. It has little-endian data, or is a
// pointer to a directory of children.
type value struct {
	tag      tag
	kind     fieldType
	data     []byte
	children []value
}

func integers(t tag, kind fieldType, values ...int64) value {
	return value{tag: t, kind: kind, data: classic.put(nil, kind.size(), values...)}
}

func ascii(t tag, text string) value {
	return value{tag: t, kind: typeASCII, data: append([]byte(text), 0)}
}

func doubles(t tag, values []float64) value {
	v := value{tag: t, kind: typeDouble}
	for _, x := range values {
		v.data = binary.LittleEndian.AppendUint64(v.data, math.Float64bits(x))
	}
	return v
}

// rationals holds each value over the least power of ten that does as well as 32 bits can.
func rationals(t tag, values ...float64) value {
	v := value{tag: t, kind: typeRational}
	for _, x := range values {
		denominator := 1.0
		for denominator < 1e9 && x*denominator*10 < math.MaxUint32 && math.Abs(x*denominator-math.Round(x*denominator)) > 1e-9*x*denominator {
			denominator *= 10
		}
		v.data = classic.put(v.data, 4, int64(min(max(math.Round(x*denominator), 0), math.MaxUint32)), int64(denominator))
	}
	return v
}

// reals returns the numbers of a value, or nil if any is none.
func (v value) reals() (numbers []float64) {
	for part := range slices.Chunk(v.data, max(v.kind.size(), 1)) {
		var x float64
		switch v.kind {
		case typeByte, typeShort, typeLong:
			x = float64(classic.get(part))
		case typeRational:
			x = float64(classic.get(part[:4])) / float64(classic.get(part[4:]))
		case typeSignedRational:
			x = float64(int32(classic.get(part[:4]))) / float64(int32(classic.get(part[4:])))
		case typeFloat:
			x = float64(math.Float32frombits(binary.LittleEndian.Uint32(part)))
		case typeDouble:
			x = math.Float64frombits(binary.LittleEndian.Uint64(part))
		default:
			return nil
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// value reads a field. Its data is nil if that cannot be had.
func (p *parser) value(f field) value {
	v := value{tag: f.tag, kind: f.kind, data: p.read(f.data)}
	size := f.kind.size()
	if f.kind == typeRational || f.kind == typeSignedRational {
		size = 4
	}
	for i := 0; p.order == raster.BigEndian && size > 1 && i < len(v.data); i += size {
		slices.Reverse(v.data[i : i+size])
	}
	return v
}

// encode returns a directory for a place in a little-endian file, followed by all
// that it points to. Of values with one tag it takes the first.
func (d dialect) encode(values []value, offset, next int64) []byte {
	values = slices.DeleteFunc(slices.Clone(values), func(v value) bool { return len(v.data)+len(v.children) == 0 })
	slices.SortStableFunc(values, func(a, b value) int { return cmp.Compare(a.tag, b.tag) })
	values = slices.CompactFunc(values, func(a, b value) bool { return a.tag == b.tag })
	outsideAt := offset + int64(d.countSize()+len(values)*d.entrySize()+d.offsetSize())
	entries := d.put(nil, d.countSize(), int64(len(values)))
	var outside []byte
	for _, v := range values {
		at := outsideAt + int64(len(outside))
		switch pointer := d.put(nil, d.offsetSize(), at); {
		case len(v.children) > 0:
			entries, outside = d.putEntry(entries, v.tag, d.offsetType(), 1, pointer), append(outside, d.encode(v.children, at, 0)...)
		case len(v.data) > d.offsetSize():
			entries = d.putEntry(entries, v.tag, v.kind, int64(len(v.data)/v.kind.size()), pointer)
			outside = append(append(outside, v.data...), make([]byte, len(v.data)&1)...)
		default:
			entries = d.putEntry(entries, v.tag, v.kind, int64(len(v.data)/v.kind.size()), v.data)
		}
	}
	return append(d.put(entries, d.offsetSize(), next), outside...)
}
