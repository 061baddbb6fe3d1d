package parts

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A small recipe can describe a great deal, so there is a bound on the bytes of
// names, and another on those of palettes and nested files' metadata.
const maxNames, maxMetadata = 1 << 26, 1 << 27

// Describe implements source.Format.
func (f *format) Describe(from io.Reader, pages source.Shapes) (source.Contents, error) {
	d := &describer{recipe: recipe.NewReader(from)}
	err := (&walk{recipe: d.recipe, shapes: pages, catalog: f.catalog}).run(d)
	return d.Contents, err
}

type describer struct {
	source.Contents
	recipe *recipe.Reader
	member string
	look   Look
	// entries is the look's palette, for the depth last seen.
	entries                 [][4]uint16
	names, metadata, stored int
}

func (d *describer) bytes(size int64) { d.recipe.Copy(io.Discard, size) }

func (d *describer) cards(size int64) { d.bytes(size) }

func (d *describer) samples(pages pageRange, s *shape, _ int) error {
	if size := int64(s.spareSize()); size > 0 {
		d.recipe.Skip(s.lines(int64(pages.count)), func() { d.bytes(size) })
	}
	for page := range pages.count {
		d.add(source.Image{Page: page}, pages)
	}
	return nil
}

func (d *describer) packBits(page pageRange, s *shape) error {
	err := d.samples(page, s, 0)
	for range 2 * s.planes * s.WordSize {
		d.bytes(d.recipe.Number(math.MaxInt64))
	}
	return err
}

func (d *describer) nested(n nestedFile) error {
	inner, err := n.format.Describe(n.recipe, n.pages)
	if err = cmp.Or(err, inner.Check(n.pages.count)); err != nil {
		return err
	}
	for _, image := range inner.Images {
		size := len(image.ICCProfile) + len(image.Exif) + len(image.XMP) + len(image.IPTC)
		for _, text := range image.Text {
			size += len(text.Value)
		}
		if !spend(&d.metadata, size, maxMetadata) {
			image.ICCProfile, image.Exif, image.XMP, image.IPTC, image.Text = nil, nil, nil, nil, nil
			image.Other = append(image.Other, "metadata, of which the bundle has too much")
		}
		// These may be slices of much larger buffers.
		image.ICCProfile, image.Exif = slices.Clone(image.ICCProfile), slices.Clone(image.Exif)
		image.XMP, image.IPTC = slices.Clone(image.XMP), slices.Clone(image.IPTC)
		d.add(image, n.pages)
	}
	return nil
}

// spend reports whether a budget had room.
func spend(spent *int, size, budget int) bool {
	if size > budget-*spent {
		return false
	}
	*spent += size
	return true
}

// add lists an image, whose page counts from the first of some.
func (d *describer) add(m source.Image, pages pageRange) {
	if m.Member = d.member; m.Page == source.NoPage {
		if spend(&d.stored, 1, MaxParts) {
			d.Images = append(d.Images, m)
		}
		return
	}
	page, l := pages.Info(m.Page), d.look
	m.Page += pages.first
	m.Preview, m.Orientation, m.NoData = m.Preview || l.Preview, cmp.Or(l.Orientation, m.Orientation), cmp.Or(l.NoData, m.NoData)
	if validSpacing(l.SpacingX) && validSpacing(l.SpacingY) {
		m.DPIX, m.DPIY = 25.4/l.SpacingX, 25.4/l.SpacingY
	}
	if l.YCbCr && page.Kind == nil && page.Color == raster.RGB {
		m.Space = &raster.Space{Kind: raster.YCbCr}
	}
	if l.Palette != nil && page.Kind == nil && page.Channels == 1 && !page.Signed {
		if len(d.entries) != 1<<page.Depth {
			tables := l.Palette.Tables
			if d.entries = nil; spend(&d.metadata, 8<<page.Depth+len(tables[0])+len(tables[1])+len(tables[2]), maxMetadata) {
				d.entries = l.Palette.Entries(page.Depth)
			}
		}
		if m.Palette = d.entries; d.entries == nil {
			d.look.Palette = nil
		}
	}
	d.Images = append(d.Images, m)
}

// note ignores what it does not understand.
func (d *describer) note(key int64, value []byte) {
	if key > clearNote {
		d.readLook(key, value)
		return
	}
	text := strings.ToValidUTF8(string(value), "\uFFFD")
	if !spend(&d.names, len(text), maxNames) {
		text = ""
	}
	switch key {
	case formatNote:
		if len(d.Members) == 0 {
			d.Name = text
		} else {
			d.Members[len(d.Members)-1].Format = text
		}
	case memberNote:
		digits, name, _ := strings.Cut(text, " ")
		size, _ := strconv.ParseUint(digits, 10, 63)
		if d.member = name; len(d.Members) < MaxParts {
			d.Members = append(d.Members, source.Member{Name: name, Size: int64(size)})
		}
	case noticeNote:
		if len(d.Notices) <= maxNotices {
			d.Notices = append(d.Notices, text)
		}
	case storedNote:
		d.add(source.Image{Page: source.NoPage, Stored: text}, pageRange{})
	case clearNote:
		d.look = Look{}
	}
}

func (d *describer) readLook(key int64, value []byte) {
	l, text := &d.look, string(value[:min(len(value), 64)])
	switch key {
	case previewNote:
		l.Preview = true
	case orientationNote:
		if n, _ := strconv.Atoi(text); n >= 1 && n <= 8 {
			l.Orientation = n
		}
	case spacingNote:
		x, y, _ := strings.Cut(text, " ")
		l.SpacingX, _ = strconv.ParseFloat(x, 64)
		l.SpacingY, _ = strconv.ParseFloat(y, 64)
	case noDataNote:
		l.NoData = text
	case yCbCrNote:
		l.YCbCr = true
	case firstIndexNote, redNote, redNote + 1, redNote + 2:
		l.Palette, d.entries = cmp.Or(l.Palette, new(Palette)), nil
		if key == firstIndexNote {
			first, _ := strconv.ParseUint(text, 10, 16)
			l.Palette.First = int(first)
		} else {
			l.Palette.Tables[key-redNote] = value
		}
	}
}
