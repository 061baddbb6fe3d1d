package tiff

import (
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// maxValue bounds every offset and count, so that sums of them cannot overflow.
const maxValue = 1 << 60

// A span is a range of bytes of the file.
type span struct{ offset, size int64 }

func (s span) end() int64 { return s.offset + s.size }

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

// A field is an entry of a directory. The zero value is an absent field.
type field struct {
	tag   tag
	kind  fieldType
	count int64
	entry int64 // where the entry is
	data  span
	first int64 // the first value, if it lies in the entry
}

type directory struct {
	span
	fields  []field
	isImage bool // as opposed to EXIF and the like
}

func (d *directory) field(tags ...tag) field {
	if i := slices.IndexFunc(d.fields, func(f field) bool { return slices.Contains(tags, f.tag) }); i >= 0 {
		return d.fields[i]
	}
	return field{}
}

// A parser reads the structure of a file.
type parser struct {
	dialect
	file *io.SectionReader
	// budget bounds the bytes read, as structures may share or overlap them.
	budget int64
	// damaged is set once anything points outside the file or makes no sense.
	damaged bool
	// err is a failure that ends the parsing of the whole file.
	err error
}

func (p *parser) holds(s span) bool { return s.end() <= p.file.Size() }

func (p *parser) inline(f field) bool { return f.data.size <= int64(p.offsetSize()) }

// read returns nil if the bytes cannot be had.
func (p *parser) read(s span) []byte {
	if !p.holds(s) || s.size > maxStructure {
		p.damaged = true
		return nil
	}
	if p.budget -= s.size; p.budget < 0 && p.err == nil {
		p.err = fault.Limit("TIFF directories overlap too much")
	}
	if p.err != nil || s.size == 0 {
		return nil
	}
	b := make([]byte, s.size)
	if n, err := p.file.ReadAt(b, s.offset); n < len(b) {
		p.err = err
		return nil
	}
	return b
}

// integers returns up to limit values of a field.
func (p *parser) integers(f field, limit int) []int64 {
	size := f.kind.size()
	if f.count == 1 && p.inline(f) {
		return []int64{f.first}
	}
	var values []int64
	for b := p.read(span{f.data.offset, min(f.count, int64(limit)) * int64(size)}); len(b) > 0; b = b[size:] {
		values = append(values, p.get(b[:size]))
	}
	return values
}

// integer returns the first value of a field, or fallback if it has none.
func (p *parser) integer(f field, fallback int64) int64 {
	if values := p.integers(f, 1); len(values) > 0 {
		return values[0]
	}
	return fallback
}

// directory returns nil if there is none at offset.
func (p *parser) directory(offset int64) (d *directory, next int64) {
	count := p.get(p.read(span{offset, int64(p.countSize())}))
	start := offset + int64(p.countSize())
	entries := p.read(span{start, min(count, maxStructure) * int64(p.entrySize())})
	if entries == nil {
		p.damaged = true
		return nil, 0
	}
	link := span{start + int64(len(entries)), int64(p.offsetSize())}
	d = &directory{span: span{offset, link.end() - offset}, fields: make([]field, 0, count)}
	for i := 0; i < len(entries); i += p.entrySize() {
		if f := p.field(entries[i:], start+int64(i)); f.data.size > 0 {
			d.fields = append(d.fields, f)
		}
	}
	return d, p.get(p.read(link))
}

func (p *parser) field(entry []byte, at int64) field {
	size := p.offsetSize()
	f := field{tag: tag(p.get(entry[:2])), kind: fieldType(p.get(entry[2:4])), count: p.get(entry[4:][:size]), entry: at}
	f.data = span{at + int64(4+size), min(f.count, maxValue/8) * int64(f.kind.size())}
	if value := entry[4+size:][:size]; !p.inline(f) {
		f.data.offset = p.get(value)
	} else if f.count > 0 {
		f.first = p.get(value[:f.kind.size()])
	}
	p.damaged = p.damaged || !p.holds(f.data)
	return f
}

// directories returns the main chain of directories, then those they point to,
// level by level. A chain ends where it loops or breaks.
func (p *parser) directories() []*directory {
	type chain struct {
		offset  int64
		isImage bool
	}
	first := p.get(p.read(span{int64(len(p.magic())), int64(p.offsetSize())}))
	chains, seen := []chain{{first, true}}, map[int64]bool{0: true}
	var all []*directory
	for ; len(chains) > 0; chains = chains[1:] {
		for offset := chains[0].offset; !seen[offset] && p.err == nil; {
			seen[offset] = true
			var d *directory
			if d, offset = p.directory(offset); d == nil {
				break
			}
			d.isImage, all = chains[0].isImage, append(all, d)
			for _, f := range d.fields {
				for _, child := range p.children(f) {
					chains = append(chains, chain{child, f.tag == tagSubIFDs})
				}
			}
			if len(seen)+len(chains) > maxDirectories {
				p.err = fault.Limit("TIFF has more than %d directories", maxDirectories)
			}
			if !d.isImage {
				break // the link after such a directory is often left out
			}
		}
	}
	return all
}

func (p *parser) children(f field) []int64 {
	if f.kind == typeIFD || f.kind == typeIFD8 || slices.Contains([]tag{tagSubIFDs, tagEXIF, tagGPS, tagInterop}, f.tag) {
		return p.integers(f, maxDirectories)
	}
	return nil
}
