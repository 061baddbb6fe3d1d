package tiff

import "github.com/mdlz/mdlz/internal/raster"

// A dialect is one of the four ways of laying out directories.
type dialect struct {
	order raster.ByteOrder
	big   bool
}

func dialectOf(head []byte) (dialect, bool) {
	for _, d := range []dialect{{raster.BigEndian, false}, {raster.BigEndian, true}, {raster.LittleEndian, false}, {raster.LittleEndian, true}} {
		if len(head) >= 4 && string(head[:4]) == string(d.magic()[:4]) {
			return d, true
		}
	}
	return dialect{}, false
}

// magic returns the header up to the offset of the first directory.
func (d dialect) magic() []byte {
	b := []byte("MM")
	if d.order == raster.LittleEndian {
		b = []byte("II")
	}
	if d.big {
		return d.put(b, 2, 43, 8, 0)
	}
	return d.put(b, 2, 42)
}

func (d dialect) headerSize() int64 { return int64(len(d.magic()) + d.offsetSize()) }

// offsetType is the type of an offset, whose size is also that of a field's
// count and of its room for a value.
func (d dialect) offsetType() fieldType {
	if d.big {
		return typeLong8
	}
	return typeLong
}

func (d dialect) offsetSize() int { return d.offsetType().size() }
func (d dialect) entrySize() int  { return 4 + 2*d.offsetSize() }

// countSize is the size of a directory's count of fields.
func (d dialect) countSize() int {
	if d.big {
		return 8
	}
	return 2
}

// get reads an integer as long as b, saturating at maxValue.
func (d dialect) get(b []byte) int64 {
	var v uint64
	for i := range b {
		if d.order == raster.LittleEndian {
			i = len(b) - 1 - i
		}
		v = v<<8 | uint64(b[i])
	}
	return int64(min(v, maxValue))
}

// put appends integers of size bytes each.
func (d dialect) put(b []byte, size int, values ...int64) []byte {
	for _, v := range values {
		for i := range size {
			if d.order == raster.BigEndian {
				i = size - 1 - i
			}
			b = append(b, byte(v>>(8*i)))
		}
	}
	return b
}

// putEntry appends a directory entry, whose value is data or an offset to it.
func (d dialect) putEntry(b []byte, t tag, kind fieldType, count int64, value []byte) []byte {
	b = d.put(d.put(b, 2, int64(t), int64(kind)), d.offsetSize(), count)
	return append(append(b, value...), make([]byte, d.offsetSize()-len(value))...)
}
