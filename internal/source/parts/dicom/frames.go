package dicom

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source/jpeg"
	"github.com/mdlz/mdlz/internal/source/parts"
	codes "github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// Transfer syntaxes (PS3.6 table A-1).
const (
	deflated     = "1.2.840.10008.1.2.1.99"
	uncompressed = "1.2.840.10008.1.2.1.98"
	runLength    = "1.2.840.10008.1.2.5"
	// A number follows this for JPEG and its successors.
	jpegFamily = "1.2.840.10008.1.2.4."
)

// unmodelled returns nil for the processes of the first JPEG standard, and
// otherwise names the compression.
func unmodelled(uid string) error {
	digits, _, _ := strings.Cut(strings.TrimPrefix(uid, jpegFamily), ".")
	name := "transfer syntax " + strconv.Quote(uid[:min(len(uid), 64)])
	switch n, _ := strconv.Atoi(digits); {
	case n >= 50 && n <= 70:
		return nil
	case n == 80 || n == 81:
		name = "JPEG-LS"
	case n >= 90 && n <= 93 || n >= 201 && n <= 203:
		name = "JPEG 2000"
	case n >= 100 && n <= 108:
		name = "MPEG video"
	case n >= 110 && n <= 112:
		name = "JPEG XL"
	}
	return fault.Unsupported("the DICOM pixel data is compressed with %s, which is not modelled", name)
}

// takeFrames takes encapsulated pixel data (PS3.5 annex A.4).
func (d *dataSet) takeFrames(s *parts.Splitter, a parts.Samples) error {
	frames := a.Count
	a.Count = 1
	switch uid := d.text(transferSyntax); uid {
	case runLength:
		return d.eachFrame(s, nil, func(frame []parts.Extent) error { return takeRunLength(s, frame[0], a) })
	case uncompressed:
		return d.eachFrame(s, nil, func(frame []parts.Extent) error { return s.Samples(frame[0].Offset, frame[0].Size, a) })
	default:
		if err := unmodelled(uid); err != nil {
			return err
		}
	}
	continues := func(fragment parts.Extent) bool {
		head, _ := s.Read(fragment.Offset, len(codes.Signature), "")
		return frames == 1 || string(head) != codes.Signature
	}
	return d.eachFrame(s, continues, func(frame []parts.Extent) error {
		head, _ := s.Read(frame[0].Offset, len("..\xff\xe0..JFIF"), "")
		recolor := func(page *raster.Info) { d.recolor(page, bytes.HasSuffix(head, []byte("JFIF"))) }
		return s.Nested(parts.Nested{Source: jpeg.ID, Extents: frame, Signed: d.signed(), Recolor: recolor})
	})
}

// recolor lets the data set say what a JPEG frame's components are (PS3.5 section
// 8.2.1). Files that call JFIF data RGB are common, and wrong.
func (d *dataSet) recolor(page *raster.Info, jfif bool) {
	switch name := d.text(photometric); {
	case name == "MONOCHROME1" && page.Channels == 1:
		page.Color = raster.InvertedGrey
	case name == "RGB" && page.Channels == 3 && !jfif:
		if frame, ok := page.Kind.(*cosine.Frame); ok && frame.Cell() == image.Pt(cosine.Side, cosine.Side) {
			plain := *frame
			plain.Transform, page.Kind = cosine.NoTransform, &plain
		}
	}
}

// eachFrame calls take with the fragments of each frame. If continues is nil, each
// has one.
func (d *dataSet) eachFrame(s *parts.Splitter, continues func(parts.Extent) bool, take func([]parts.Extent) error) error {
	r := newReader(s.File, d.pixels.offset)
	var frame []parts.Extent
	for offsetTable := true; !s.Full(); offsetTable = false {
		e, err := r.next(d.syntax)
		fragment := parts.Extent{Offset: e.offset, Size: min(e.length, s.File.Size()-e.offset)}
		ended := err != nil || e.tag != item
		if len(frame) > 0 && (ended || fragment.Size > 0 && (continues == nil || !continues(fragment))) {
			last := frame[len(frame)-1]
			if err := s.Pass(frame[0].Offset, last.Offset+last.Size-frame[0].Offset, take(frame)); err != nil {
				return err
			}
			frame = nil
		}
		switch {
		case errors.Is(err, errCutShort):
			return s.Explain(err)
		case err == nil && ended && e.tag != sequenceEnd:
			return fault.Invalid("the DICOM pixel data has something other than a fragment at byte %d", e.offset-shortHeader)
		case ended:
			return err
		case !offsetTable && fragment.Size > 0 && len(frame) <= parts.MaxExtents:
			frame = append(frame, fragment)
		}
		r.skip(e.length)
	}
	return nil
}

// takeRunLength follows annex G: a table of offsets, then a segment for each byte
// of each channel, from the most significant.
func takeRunLength(s *parts.Splitter, frame parts.Extent, a parts.Samples) error {
	const tableSize, maxSegments = 64, 15
	table, err := s.Read(frame.Offset, tableSize, "a run-length frame")
	if err != nil {
		return err
	}
	segments := make([]parts.Extent, min(binary.LittleEndian.Uint32(table), maxSegments))
	for i, end := len(segments)-1, frame.Size; i >= 0; i-- {
		start := int64(binary.LittleEndian.Uint32(table[4+4*i:]))
		segments[i], end = parts.Extent{Offset: frame.Offset + start, Size: end - start}, start
	}
	a.Order, a.Planar = raster.BigEndian, true
	return s.PackBits(segments, a)
}
