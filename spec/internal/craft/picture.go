// Package craft builds mdlz files that the encoder would not write, for the
// conformance vectors and the tests that compare the two decoders.
package craft

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// Split returns the pages of an image file.
func Split(file []byte) (*source.Memory, error) {
	m, _, err := split(file, true)
	return m, err
}

// SplitExactly also gives the recipe that rebuilds the file, and the source that it is for.
func SplitExactly(file []byte) (*source.Memory, source.ID, error) { return split(file, false) }

func split(file []byte, pixels bool) (*source.Memory, source.ID, error) {
	m := new(source.Memory)
	taker, _, err := registry.Offer(section(file), true, func(d source.Descriptor) error {
		m = new(source.Memory)
		return d.Format.Split(section(file), m, source.Options{Pixels: pixels, MaxInflated: container.DefaultLimits().Inflated})
	})
	return m, taker.ID, err
}

func section(file []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file)))
}

// A Look is a way of drawing a channel from a photograph.
type Look int

// The looks.
const (
	Photo Look = iota
	Constant
	Noise
	Bilevel
	Sparse    // few levels, far apart
	Uneven    // some levels twice as likely as others
	Repeating // flat areas that recur
	Saturated // often at either end of the range
	Looks
)

// A Painter cuts pictures from an 8-bit RGB photograph, at random places.
type Painter struct {
	*rand.Rand
	Photo raster.Block
}

// Paint returns a picture whose channels all have one look.
func (p Painter) Paint(look Look, width, height, channels, depth int) raster.Block {
	b := raster.NewBlock(width, height, channels, depth)
	left, top := p.IntN(max(p.Photo.Width-width, 1)), p.IntN(max(p.Photo.Height-height, 1))
	for c, plane := range b.Planes {
		at := func(x, y int) int {
			return 257 * int(p.Photo.Row(c%3, (top+y+c/3)%p.Photo.Height)[(left+x)%p.Photo.Width])
		}
		for i := range plane {
			plane[i] = uint16(p.sample(look, at, i%width, i/width)) >> (16 - depth)
		}
	}
	return b
}

func (p Painter) sample(look Look, at func(x, y int) int, x, y int) int {
	switch look {
	case Constant:
		return at(0, 0)
	case Noise:
		return p.IntN(1 << 16)
	case Bilevel:
		return -(at(x%23, y) >> 13 & 1)
	case Sparse:
		return at(x, y) & 0xF800
	case Uneven:
		return at(x, y) >> 8 * 5 / 7 << 8
	case Repeating:
		return at(x%29/7*9, y%17/5*9)
	case Saturated:
		return min(max(4*at(x, y)-90000+p.IntN(900), 0), 65535)
	}
	return at(x, y)
}

// Medley returns a picture of a random look, in which some channels have another
// or are copies.
func (p Painter) Medley(width, height, channels, depth int) raster.Block {
	b := p.Paint(Look(p.IntN(int(Looks)+1)), width, height, channels, depth)
	for c := range b.Planes {
		switch p.IntN(8) {
		case 0:
			b.Planes[c] = b.Planes[p.IntN(c+1)]
		case 1:
			b.Planes[c] = p.Paint(Look(p.IntN(int(Looks))), width, height, 1, depth).Planes[0]
		}
	}
	return b
}

// Bytes returns n random bytes.
func (p Painter) Bytes(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(p.Uint32())
	}
	return b
}

// PAM returns a PAM file with an image for each picture.
func PAM(pictures ...raster.Block) (file []byte) {
	for _, b := range pictures {
		file = fmt.Appendf(file, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nENDHDR\n", b.Width, b.Height, b.Channels(), b.MaxValue())
		depth := (b.Depth + 7) / 8 * 8
		row := make([]byte, raster.PackedSize(b.Width*b.Channels(), depth))
		for y := range b.Height {
			raster.Pack(row, b.Rows(nil, y), depth, raster.BigEndian)
			file = append(file, row...)
		}
	}
	return file
}
