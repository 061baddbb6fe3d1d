package tiff

import (
	"bytes"
	"io"
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
)

// maxValue bounds every offset and count, so that sums of them cannot overflow.
const maxValue = 1 << 60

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

func (d *directory) has(tags ...tag) bool { return d.field(tags...).count > 0 }

// tables returns the fields that list the segments' offsets and sizes.
func (d *directory) tables() [2]field {
	return [2]field{d.field(tagTileOffsets, tagStripOffsets), d.field(tagTileByteCounts, tagStripByteCounts)}
}

// A parser reads the structure of a file.
type parser struct {
	dialect
	file *io.SectionReader
	// excerpts, if not nil, are all that there is of the file.
	excerpts *excerpts
	// budget bounds the bytes read, as structures may share or overlap them.
	budget int64
	// streamBudget does the same for the bytes of JPEG streams.
	streamBudget int64
	// framesLeft is what stacks have left of maxFrames.
	framesLeft int64
	// damaged is set once anything points outside the file or makes no sense.
	damaged bool
	// brokenChain is set if an image's directory cannot be read.
	brokenChain bool
	// err is a failure that ends the parsing of the whole file.
	err error
}

// Pages may share their fields. These bound how much may be read for them: a
// multiple of the file's size, and an allowance.
const (
	maxFieldReuse  = 8
	fieldAllowance = 1 << 22
)

func newParser(file *io.SectionReader) parser {
	return parser{file: file, budget: maxFieldReuse*file.Size() + fieldAllowance, streamBudget: storedBudget(file.Size()), framesLeft: maxFrames}
}

func (p *parser) holds(s span) bool {
	return s.end() <= p.file.Size() && (p.excerpts == nil || p.excerpts.holds(s))
}

func (p *parser) inline(f field) bool { return f.data.size <= int64(p.offsetSize()) }

// read returns nil if the bytes cannot be had.
func (p *parser) read(s span) []byte {
	if !p.holds(s) || s.size > maxStructure {
		p.damaged = true
		return nil
	}
	if p.budget -= s.size; p.budget < 0 && p.err == nil {
		p.err = fault.Unsupported("TIFF directories overlap too much")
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

// perChannel returns a value that all channels share, or -1 if they differ.
func (p *parser) perChannel(f field, channels int, fallback int64) int64 {
	values := p.integers(f, channels)
	switch {
	case len(values) == 0:
		return fallback
	case slices.Min(values) != slices.Max(values):
		return -1
	default:
		return values[0]
	}
}

// text returns up to limit bytes of a field, as far as their first zero.
func (p *parser) text(f field, limit int64) string {
	text, _, _ := bytes.Cut(p.read(span{f.data.offset, min(f.data.size, limit)}), []byte{0})
	return string(text)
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

func (p *parser) firstDirectory() int64 {
	return p.get(p.read(span{int64(len(p.magic())), int64(p.offsetSize())}))
}

// directories returns the main chain of directories, then those they point to,
// level by level. A chain ends where it loops or breaks.
func (p *parser) directories() []*directory {
	type chain struct {
		offset  int64
		isImage bool
	}
	chains, seen := []chain{{p.firstDirectory(), true}}, map[int64]bool{0: true}
	var all []*directory
	for ; len(chains) > 0; chains = chains[1:] {
		for offset := chains[0].offset; !seen[offset] && p.err == nil; {
			seen[offset] = true
			var d *directory
			if d, offset = p.directory(offset); d == nil {
				p.brokenChain = p.brokenChain || chains[0].isImage
				break
			}
			d.isImage, all = chains[0].isImage, append(all, d)
			for _, f := range d.fields {
				for _, child := range p.children(f) {
					chains = append(chains, chain{child, f.tag == tagSubIFDs})
				}
			}
			if len(seen)+len(chains) > maxDirectories {
				p.err = fault.Unsupported("TIFF has more than %d directories", maxDirectories)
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
