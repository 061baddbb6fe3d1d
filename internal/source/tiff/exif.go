package tiff

import (
	"bytes"
	"io"
	"slices"
)

// exifPointers has the directories that each kind of directory may lead to (Exif
// 2.32, 4.6.3). Zero stands for an image's.
var exifPointers = map[tag][]tag{0: {tagEXIF, tagGPS}, tagEXIF: {tagInterop}}

// exifValues reads those fields of a directory that keep accepts, and the
// directories that it leads to. kind is the tag that led to it.
func (p *parser) exifValues(d *directory, kind tag, keep func(field) bool) (values []value) {
	for _, f := range d.fields {
		switch {
		case slices.Contains(exifPointers[kind], f.tag):
			if f != d.field(f.tag) {
				continue
			}
			if child, _ := p.directory(p.integer(f, 0)); child != nil {
				values = append(values, value{tag: f.tag, children: p.exifValues(child, f.tag, isPortable)})
			}
		case keep(f):
			values = append(values, p.value(f))
		}
	}
	return values
}

// isPortable reports whether a field means the same in another file, of either dialect.
func isPortable(f field) bool {
	return f.kind <= typeDouble && !slices.Contains([]tag{tagSubIFDs, tagEXIF, tagGPS, tagInterop}, f.tag)
}

// describesScene reports whether a field of an image's directory is about what it
// shows, and not how it is stored: text, and Windows's rating and captions.
func describesScene(f field) bool {
	isText := slices.ContainsFunc(textTags, func(t textTag) bool { return t.tag == f.tag })
	return isText && f.kind == typeASCII || isWindowsTag(f.tag) && isPortable(f)
}

func isWindowsTag(t tag) bool { return t == 18246 || t == 18249 || 40091 <= t && t <= 40095 }

// exifBlock moves an image's Exif and GPS directories to a structure of their own,
// with the make and model that a maker's note is read by. It may return nil.
func (p *parser) exifBlock(d *directory) []byte {
	if !d.has(tagEXIF, tagGPS) && !slices.ContainsFunc(d.fields, func(f field) bool { return isWindowsTag(f.tag) }) {
		return nil
	}
	values := p.exifValues(d, 0, func(f field) bool { return describesScene(f) && f.tag != tagDescription })
	if !slices.ContainsFunc(values, func(v value) bool { return len(v.children) > 0 || isWindowsTag(v.tag) }) {
		return nil
	}
	return append(classic.put(classic.magic(), 4, classic.headerSize()), classic.encode(values, classic.headerSize(), 0)...)
}

// parseExif returns the fields of an Exif block that a new image can have, and a
// phrase for anything that is left out.
func parseExif(block []byte) (values []value, lost []string) {
	if len(block) == 0 {
		return nil, nil
	}
	p := newParser(io.NewSectionReader(bytes.NewReader(block), 0, int64(len(block))))
	var known bool
	if p.dialect, known = dialectOf(block); !known {
		return nil, []string{"malformed Exif"}
	}
	d, next := p.directory(p.firstDirectory())
	if d != nil {
		values = p.exifValues(d, 0, describesScene)
		if slices.ContainsFunc(d.fields, func(f field) bool { return !slices.Contains(handledTags, f.tag) && !isWindowsTag(f.tag) }) {
			lost = append(lost, "uncommon tags in Exif's first directory")
		}
	}
	if next != 0 {
		lost = append(lost, "Exif thumbnail")
	}
	if p.damaged || p.err != nil {
		lost = append(lost, "malformed parts of Exif")
	}
	return values, lost
}
