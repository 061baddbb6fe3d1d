package parts

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A Layout says how a file arranges bare samples. They are strung together, bit
// after bit, and the string is cut into the fields of a run of words.
type Layout struct {
	// WordSize is in bytes.
	WordSize int
	Order    raster.ByteOrder
	// A word's field is Used bits, above the lowest Shift. Its other bits are spare.
	// Zero for Used means the whole word.
	Used, Shift int
	// LowFirst strings samples from the low bit of a field, in place of the high.
	LowFirst bool
	// Planar has all of one channel before the next.
	Planar bool
	// Flip inverts a sample's top bit, between two's complement and an offset.
	Flip bool
	// Extend expects the bits above a field to repeat its top bit.
	Extend bool
	// Channels lists the page's channels in the file's order. Nil is in order.
	Channels []int
	// A line is LineRows rows in a whole number of words, then Padding bytes. Zero
	// for LineRows means one.
	LineRows, Padding int
}

// The flags of a layout, in the order of their bits.
func (l *Layout) flags() []*bool {
	return []*bool{(*bool)(&l.Order), &l.LowFirst, &l.Planar, &l.Flip, &l.Extend}
}

// The format's bounds.
const (
	maxLineRows = 32
	maxPadding  = 1 << 16
	maxLine     = 1 << 26 // both samples and bytes
)

// A shape is a layout applied to a page.
type shape struct {
	Layout
	page raster.Info
	// bits is the width of a sample, and span the page's 16-bit samples in one.
	bits, span int
	// planes is how many times the file runs down a page, and across the channels
	// that it has side by side.
	planes, across int
	// Of a line: its samples and words, the unused bits of its last field, and its bytes.
	samples, words, tail, size int
}

// newShape reports whether the layout is valid for the page.
func newShape(l Layout, page raster.Info) (*shape, bool) {
	s := &shape{Layout: l, page: page, bits: page.Depth, span: page.Span(0), planes: 1, across: page.Channels}
	if s.Planar {
		s.planes, s.across = s.across, s.planes
	}
	ok := s.WordSize == 1 || s.WordSize == 2 || s.WordSize == 4
	if page.Kind != nil {
		s.bits = 16 * s.span
		ok = page.KindID() == raster.Wide && 8*s.WordSize == s.bits && s.Used == s.bits
	}
	ok = ok && s.Used >= 1 && s.Used+s.Shift <= 8*s.WordSize && (!s.Extend || s.Used == s.bits) &&
		s.LineRows >= 1 && s.LineRows <= maxLineRows && s.Padding <= maxPadding
	for c := range page.Channels {
		ok = ok && slices.Contains(s.Channels, c)
	}
	if !ok {
		return nil, false
	}
	samples := int64(page.Width) * int64(s.across*s.LineRows)
	words := (samples*int64(s.bits)-1)/int64(s.Used) + 1
	size := words*int64(s.WordSize) + int64(s.Padding)
	s.samples, s.words, s.size = int(samples), int(words), int(size)
	s.tail = int(words*int64(s.Used) - samples*int64(s.bits))
	return s, max(samples, size) <= maxLine
}

// complete fills in the fields that a finder may leave zero.
func (l Layout) complete(page raster.Info) Layout {
	if l.Used == 0 {
		l.Used = 8 * l.WordSize
	}
	if l.Channels == nil {
		for c := range page.Channels {
			l.Channels = append(l.Channels, c)
		}
	}
	l.LineRows, l.Planar = max(l.LineRows, 1), l.Planar && page.Channels > 1
	return l
}

// rows returns the file's rows in so many pages.
func (s *shape) rows(pages int64) int64 { return pages * int64(s.page.Height) * int64(s.planes) }

// lines returns the lines in so many pages.
func (s *shape) lines(pages int64) int64 { return (s.rows(pages)-1)/int64(s.LineRows) + 1 }

// spareSize returns the bytes in a correction of a line's spare bits.
func (s *shape) spareSize() int {
	return int((int64(s.words)*int64(8*s.WordSize-s.Used)+int64(s.tail)+7)/8) + s.Padding
}

func (l Layout) write(w recipe.Writer) {
	flags := 0
	for bit, flag := range l.flags() {
		if *flag {
			flags |= 1 << bit
		}
	}
	for _, v := range append([]int{flags, l.WordSize, l.Used, l.Shift, l.LineRows, l.Padding}, l.Channels...) {
		w.Number(int64(v))
	}
}

// readShape returns nil after an error.
func readShape(r *recipe.Reader, page raster.Info) *shape {
	var l Layout
	flags := r.Int(1<<len(l.flags()) - 1)
	for bit, flag := range l.flags() {
		*flag = flags>>bit&1 != 0
	}
	for _, field := range []*int{&l.WordSize, &l.Used, &l.Shift, &l.LineRows} {
		*field = r.Int(64)
	}
	l.Padding = r.Int(math.MaxInt32)
	for range page.Channels {
		l.Channels = append(l.Channels, r.Int(raster.MaxChannels))
	}
	s, ok := newShape(l, page)
	if !ok || r.Err() != nil {
		_ = r.Reject("has a layout that does not fit its page")
		return nil
	}
	return s
}
