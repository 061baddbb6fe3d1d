package reference

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/mdlz/mdlz/spec/networks"
)

// The sources of container.md.
const (
	noSource = iota
	storedSource
	pngSource
	tiffSource
	pnmSource
	bmpSource
	secondTIFFSource
	jpegSource
	partsSource
)

// Restore returns the original of an mdlz file, given any dictionary files that
// are at hand. If the file is not exact, the result has the original's samples
// and metadata. Either way the hash has been checked.
func Restore(file []byte, dictionaryFiles ...[]byte) (original []byte, err error) {
	defer catch(&err)
	c := readContainer(file)
	pages := c.decode(networks.Text, dictionaryFiles)
	if c.source == noSource {
		fail(ErrUnsupported, "the samples came from no file, so there is no original")
	}
	out := &output{room: maxBytes}
	if c.exact == 1 {
		out.room = min(c.originalSize, maxBytes)
	}
	rebuild(out, c.source, newRecipe(c.sourceBytes()), pages)
	if c.exact == 1 {
		hash := sha256.Sum256(out.bytes)
		must(size(out.bytes) == c.originalSize, "an original of originalSize bytes")
		must(bytes.Equal(hash[:], c.hash), "an original with a matching hash")
	}
	return out.bytes, nil
}

func rebuild(out *output, source int64, r *recipe, pages []*page) {
	hasCells := slices.ContainsFunc(pages, func(p *page) bool { return p.kind != pixelKind })
	must(source > bmpSource || !hasCells, "no cell page under sources 2 to 5")
	switch source {
	case storedSource:
		out.write(r.rest)
	case pngSource:
		rebuildPNG(out, r, pages)
	case tiffSource, secondTIFFSource:
		rebuildTIFF(out, r, pages, source == secondTIFFSource)
	case pnmSource:
		rebuildPNM(out, r, pages)
	case bmpSource:
		rebuildBMP(out, r, pages)
	case jpegSource:
		rebuildJPEG(out, r, pages)
	case partsSource:
		rebuildParts(out, r, pages)
	default:
		fail(ErrUnsupported, fmt.Sprint("source ", source))
	}
}

// An output is a file, or a piece of one, that may grow to room bytes.
type output struct {
	bytes []byte
	room  int64
}

func (o *output) another() *output { return &output{room: o.room} }

func (o *output) mustFit(n int64) {
	if n > o.room-size(o.bytes) {
		must(o.room == maxBytes, "an original of at most originalSize bytes")
		fail(ErrLimit, "an original of more than 2^30 bytes")
	}
}

func (o *output) write(b []byte) {
	o.mustFit(size(b))
	o.bytes = append(o.bytes, b...)
}

func (o *output) repeat(b byte, n int64) {
	o.mustFit(n)
	o.write(bytes.Repeat([]byte{b}, int(n)))
}

// allocate returns n zero bytes, for a size that a recipe chooses.
func allocate(n int64) []byte {
	if n > maxBytes {
		fail(ErrLimit, "a piece of more than 2^30 bytes")
	}
	return make([]byte, n)
}
