package jpeg

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/mdlz/mdlz/internal/raster"
	codes "github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// Markers of the segments that hold metadata.
const (
	markerAPP0  = 0xe0
	markerAPP1  = 0xe1
	markerAPP2  = 0xe2
	markerAPP13 = 0xed
	markerAPP14 = 0xee
	markerAPP15 = 0xef
	markerCOM   = 0xfe
)

const maxComments = 64

type segments struct {
	raster.Metadata
	profile   [256][]byte
	resources []byte
}

// readMetadata leaves out whatever is malformed.
func readMetadata(stream *io.SectionReader) raster.Metadata {
	var s segments
	_, _ = codes.Walk(stream, s.visit)
	s.ICCProfile = slices.Concat(s.profile[:]...)
	s.IPTC = findIPTC(s.resources)
	if s.Exif != nil {
		s.readExif()
	}
	return s.Metadata
}

func (s *segments) visit(segment codes.Segment) bool {
	body := segment.Body
	is := func(code byte, name string) (ok bool) {
		if segment.Code == code {
			body, ok = bytes.CutPrefix(body, []byte(name))
		}
		return ok
	}
	switch {
	case is(markerAPP0, "JFIF\x00") && len(body) >= 7:
		// JFIF counts units as Exif does, less one.
		s.setDensity(int(body[2])+1, float64(binary.BigEndian.Uint16(body[3:])), float64(binary.BigEndian.Uint16(body[5:])))
	case s.Exif == nil && is(markerAPP1, "Exif\x00") && len(body) > 0:
		s.Exif = bytes.Clone(body[1:])
	case s.XMP == nil && is(markerAPP1, "http://ns.adobe.com/xap/1.0/\x00"):
		s.XMP = bytes.Clone(body)
	case is(markerAPP2, "ICC_PROFILE\x00") && len(body) >= 2:
		s.profile[body[0]] = bytes.Clone(body[2:])
	case is(markerAPP13, "Photoshop 3.0\x00"):
		s.resources = append(s.resources, body...)
	case is(markerAPP14, "Adobe"), is(markerAPP2, "MPF\x00"):
	case segment.Code == markerCOM && len(s.Text) < maxComments:
		if text := bytes.TrimRight(body, "\x00"); len(text) > 0 && !bytes.Contains(text, []byte{0}) {
			s.Text = append(s.Text, raster.Text{Keyword: "Comment", Value: decodeText(text)})
		}
	case markerAPP0 <= segment.Code && segment.Code <= markerAPP15:
		s.Other = []string{"other JPEG application segments"}
	}
	return true
}

// setDensity takes the first density that has a unit: 2 is inches and 3 centimetres.
func (s *segments) setDensity(unit int, x, y float64) {
	if s.DPIX > 0 || !(x > 0 && y > 0) {
		return
	}
	switch unit {
	case 2:
		s.DPIX, s.DPIY = x, y
	case 3:
		s.DPIX, s.DPIY = 2.54*x, 2.54*y
	}
}

// decodeText takes a comment for UTF-8 if it can be, and else for Latin-1.
func decodeText(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	runes := make([]rune, len(b))
	for i, c := range b {
		runes[i] = rune(c)
	}
	return string(runes)
}

// findIPTC searches Photoshop's image resources. Each has "8BIM", a number, a name
// after its length and data after its length, the last two padded to even sizes.
func findIPTC(b []byte) []byte {
	const iptcResource = 0x404
	for len(b) >= 12 && string(b[:4]) == "8BIM" {
		start := 6 + (int(b[6])+2)&^1 + 4
		if start > len(b) || int64(binary.BigEndian.Uint32(b[start-4:])) > int64(len(b)-start) {
			break
		}
		size := int(binary.BigEndian.Uint32(b[start-4:]))
		if binary.BigEndian.Uint16(b[4:]) == iptcResource {
			return b[start : start+size]
		}
		b = b[min(start+size+size&1, len(b)):]
	}
	return nil
}
