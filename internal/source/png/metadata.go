package png

import (
	"bytes"
	"cmp"
	"io"
	"math"

	"github.com/klauspost/compress/zlib"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/exif"
)

const (
	// maxMetadata bounds the bytes of all that a conversion carries, once inflated.
	maxMetadata    = 1 << 26
	metresPerInch  = 0.0254
	resolutionSize = 9
	// unity is the scale of the numbers in gAMA and cHRM chunks.
	unity = 100000
)

// chunkMeanings names for users what a conversion leaves behind.
var chunkMeanings = map[string]string{
	"tEXt": "unreadable text chunks", "zTXt": "unreadable text chunks", "iTXt": "unreadable text chunks",
	"sBIT": "significant bits", "bKGD": "background colour", "hIST": "palette histogram",
	"PLTE": "suggested palette", "sPLT": "suggested palette", "tIME": "modification time",
	"iCCP": "unreadable ICC profile", "pHYs": "pixel aspect ratio",
}

// verbatimChunks lists the chunks that Metadata holds as they are.
func verbatimChunks(meta *raster.Metadata) []verbatimChunk {
	return []verbatimChunk{
		{"cICP", 4, &meta.CICP}, {"mDCV", 24, &meta.MasteringDisplay}, {"cLLI", 8, &meta.LightLevel}, {"sRGB", 1, &meta.SRGB},
	}
}

type verbatimChunk struct {
	name string
	size int
	body *[]byte
}

// A metadataReader gathers what ancillary chunks say (PNG, 11.3).
type metadataReader struct {
	meta raster.Metadata
	room int
}

func (m *metadataReader) take(name string, body []byte) {
	if m.understand(name, body) {
		m.room -= min(len(body), m.room)
	} else {
		m.leave(cmp.Or(chunkMeanings[name], "other PNG chunks"))
	}
}

func (m *metadataReader) understand(name string, body []byte) bool {
	for _, c := range verbatimChunks(&m.meta) {
		if c.name == name && c.size == len(body) {
			*c.body = body
			return true
		}
	}
	switch {
	case name == "iCCP":
		if _, compressed, _ := bytes.Cut(body, []byte{0, 0}); m.meta.ICCProfile == nil {
			m.meta.ICCProfile = m.inflate(compressed)
		}
		return m.meta.ICCProfile != nil
	case name == "pHYs":
		return setResolution(&m.meta, body)
	case name == "tEXt", name == "zTXt", name == "iTXt":
		return m.takeText(name, body)
	case name == "eXIf":
		m.setExif(body)
	case name == "gAMA" && len(body) == 4:
		m.meta.Gamma = float64(be.Uint32(body)) / unity
	case name == "cHRM" && len(body) == 32:
		for i := range m.meta.Chromaticities {
			m.meta.Chromaticities[i] = float64(be.Uint32(body[4*i:])) / unity
		}
	case name == "acTL" && len(body) == 8:
		m.meta.Plays = be.Uint32(body[4:])
	default:
		return false
	}
	return true
}

func (m *metadataReader) setExif(block []byte) {
	m.meta.Exif = bytes.TrimPrefix(block, []byte("Exif\x00\x00"))
	m.meta.Orientation = exif.Orientation(m.meta.Exif)
}

// inflate returns nil for a stream that is damaged or too long.
func (m *metadataReader) inflate(compressed []byte) []byte {
	inflater, err := zlib.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return nil
	}
	plain, err := io.ReadAll(io.LimitReader(inflater, int64(m.room)+1))
	fits := len(plain) <= m.room
	if m.room -= min(len(plain), m.room); err != nil || !fits {
		return nil
	}
	return plain
}

// setResolution reports whether meta now holds all that a pHYs chunk says.
func setResolution(meta *raster.Metadata, body []byte) bool {
	if len(body) != resolutionSize {
		return false
	}
	x, y := be.Uint32(body), be.Uint32(body[4:])
	if body[8] != 1 {
		return x == y
	}
	meta.DPIX, meta.DPIY = perInch(x), perInch(y)
	return true
}

// perInch returns a whole number if the dots per metre could be one, rounded
// or cut off.
func perInch(perMetre uint32) float64 {
	dpi := float64(float64(perMetre) * metresPerInch)
	if whole := math.Round(dpi); math.Abs(whole-dpi) < metresPerInch {
		return whole
	}
	return dpi
}

// scaledWords returns each value times scale as four bytes, or nil if PNG
// cannot hold one or it is below least.
func scaledWords(scale, least float64, values ...float64) (body []byte) {
	for _, v := range values {
		if v = math.Round(v * scale); !(v >= least && v <= math.MaxInt32) {
			return nil
		}
		body = be.AppendUint32(body, uint32(v))
	}
	return body
}

func appendDeflated(head string, plain []byte) []byte {
	body := bytes.NewBufferString(head)
	deflater := zlib.NewWriter(body)
	_, _ = deflater.Write(plain)
	_ = deflater.Close()
	return body.Bytes()
}

// writeMetadata writes the chunks that precede the palette, and returns what they
// leave out. profileFits says whether the ICC profile describes the samples.
func (w *chunkWriter) writeMetadata(meta raster.Metadata, profileFits bool) (lost []string) {
	if len(meta.ICCProfile) > 0 && profileFits {
		w.chunk("iCCP", appendDeflated("ICC profile\x00\x00", meta.ICCProfile))
		meta.SRGB = nil // PNG allows only one of the two
	} else if len(meta.ICCProfile) > 0 {
		lost = append(lost, "ICC profile")
	}
	for _, c := range verbatimChunks(&meta) {
		if len(*c.body) == c.size {
			w.chunk(c.name, *c.body)
		}
	}
	if body := scaledWords(unity, 1, meta.Gamma); body != nil {
		w.chunk("gAMA", body)
	}
	if body := scaledWords(unity, 0, meta.Chromaticities[:]...); body != nil && meta.Chromaticities != [8]float64{} {
		w.chunk("cHRM", body)
	}
	if body := scaledWords(1/metresPerInch, 1, meta.DPIX, meta.DPIY); body != nil {
		w.chunk("pHYs", append(body, 1))
	} else if meta.DPIX != 0 || meta.DPIY != 0 {
		lost = append(lost, "DPI")
	}
	if len(meta.Exif) > 0 {
		w.chunk("eXIf", meta.Exif)
	}
	w.writeText(meta)
	return append(lost, raster.Metadata{Geo: meta.Geo, NoData: meta.NoData}.Names()...)
}
