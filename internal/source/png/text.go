package png

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/mdlz/mdlz/internal/raster"
)

const (
	maxKeyword = 79
	xmpKeyword = "XML:com.adobe.xmp"
	// ImageMagick and ExifTool keep other formats' metadata, in hexadecimal, under
	// keywords that start so.
	rawProfile = "Raw profile type "
)

// takeText reads a tEXt, zTXt or iTXt chunk (PNG, 11.3.3).
func (m *metadataReader) takeText(name string, body []byte) bool {
	keyword, text, found := bytes.Cut(body, []byte{0})
	switch {
	case !found:
		return false
	case name == "zTXt":
		text = m.inflate(text[min(1, len(text)):])
	case name == "iTXt":
		fields := bytes.SplitN(text[min(2, len(text)):], []byte{0}, 3) // language, translated keyword, text
		if len(fields) < 3 {
			return false
		}
		if compressed := text[0] == 1; compressed {
			fields[2] = m.inflate(fields[2])
		}
		text = fields[2]
	}
	switch key := fromLatin1(keyword); {
	case text == nil:
		return false
	case key == xmpKeyword:
		m.meta.XMP = text
	case m.takeRawProfile(key, text):
	case name == "iTXt":
		m.meta.Text = append(m.meta.Text, raster.Text{Keyword: key, Value: strings.ToValidUTF8(string(text), "\uFFFD")})
	default:
		m.meta.Text = append(m.meta.Text, raster.Text{Keyword: key, Value: fromLatin1(text)})
	}
	return true
}

// takeRawProfile reads a name, a length, and then that many bytes in hexadecimal.
func (m *metadataReader) takeRawProfile(keyword string, text []byte) bool {
	kind, isRaw := strings.CutPrefix(keyword, rawProfile)
	fields := bytes.SplitN(bytes.TrimSpace(text), []byte("\n"), 3)
	if !isRaw || len(fields) < 3 {
		return false
	}
	data, err := hex.AppendDecode(nil, bytes.Join(bytes.Fields(fields[2]), nil))
	switch {
	case err != nil || len(data) == 0:
		return false
	case kind == "iptc" && data[0] == 0x1c: // bare records, not wrapped in Photoshop's resources
		m.meta.IPTC = data
	case kind == "xmp":
		m.meta.XMP = data
	case kind == "exif":
		if m.meta.Exif == nil {
			m.setExif(data)
		}
	default:
		return false
	}
	return true
}

func fromLatin1(b []byte) string {
	text := make([]rune, len(b))
	for i, c := range b {
		text[i] = rune(c)
	}
	return string(text)
}

func (w *chunkWriter) writeText(meta raster.Metadata) {
	for _, t := range meta.Text {
		keyword, value := validKeyword(t.Keyword), strings.ReplaceAll(strings.ReplaceAll(t.Value, "\x00", ""), "\r\n", "\n")
		if strings.ContainsFunc(value, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }) {
			w.chunk("iTXt", []byte(keyword+"\x00\x00\x00\x00\x00"+value))
		} else {
			w.chunk("tEXt", []byte(keyword+"\x00"+value))
		}
	}
	if len(meta.XMP) > 0 {
		w.chunk("iTXt", append([]byte(xmpKeyword+"\x00\x00\x00\x00\x00"), bytes.TrimRight(meta.XMP, "\x00")...))
	}
	if len(meta.IPTC) > 0 {
		text := fmt.Appendf(nil, "\niptc\n%8d\n", len(meta.IPTC))
		for line := range slices.Chunk(meta.IPTC, 36) {
			text = append(hex.AppendEncode(text, line), '\n')
		}
		w.chunk("zTXt", appendDeflated(rawProfile+"iptc\x00\x00", text))
	}
}

// validKeyword returns printable Latin-1 with single spaces between its words.
func validKeyword(keyword string) string {
	var b []byte
	for _, r := range strings.Join(strings.Fields(keyword), " ") {
		if r > unicode.MaxLatin1 || !unicode.IsPrint(r) {
			r = '_'
		}
		b = append(b, byte(r))
	}
	return cmp.Or(strings.TrimRight(string(b[:min(len(b), maxKeyword)]), " "), "Comment")
}
