package specimen

import (
	"slices"

	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// The processes of jpeg-codes.md.
const (
	sequential = iota
	progressive
	lossless
)

// The kinds of correction.
const (
	endRun = iota
	extra
	padding
	marker
	skipInterval
	skipScan
)

func frame(process, precision, width, height, scans int, factors ...int) []byte {
	return join(numbers(process, precision, width, height, len(factors)), numbers(factors...), numbers(scans))
}

func losslessFrame(precision, width, height, components, scans int) []byte {
	return frame(lossless, precision, width, height, scans, slices.Repeat([]int{0x11}, components)...)
}

// standardTables fills the four slots that have one, and writes the first two.
var standardTables = numbers(2, 8, 2, 8+4, 2, 24+1, 2, 24+5)

// everySymbol is a table record with codes of 8 and 9 bits.
func everySymbol(slot int) []byte {
	definition := []byte{7: 128, 8: 128, 15: 0}
	for symbol := range 256 {
		definition = append(definition, byte(255-symbol))
	}
	return join(numbers(2, slot), text(definition))
}

type scan struct {
	members                            []int
	selector, ss, se, ah, al, interval int
	corrections                        [][]byte
}

func (s scan) bytes() []byte {
	b := numbers(4, len(s.members))
	for _, c := range s.members {
		b = append(b, byte(1+c), byte(s.selector))
	}
	b = append(b, byte(s.ss), byte(s.se), byte(16*s.ah+s.al))
	return join(b, numbers(s.members...), numbers(s.interval, len(s.corrections)), join(s.corrections...))
}

func correction(gap, kind int, field ...byte) []byte { return append(numbers(8*gap+kind), field...) }

func jpegCorrections(p craft.Painter) ([]byte, []source.Page) {
	oneMore := correction(0, extra, 2)
	interleaved := scan{members: []int{1, 0}, selector: 0x55, ss: 9, se: 3, al: 2, interval: 1, corrections: [][]byte{
		correction(0, extra, 0), correction(1, padding, 0x2A), oneMore, oneMore, oneMore, oneMore,
		correction(1, marker, text([]byte("\xff\xff\xd7"))...), correction(1, marker, 0), correction(1, endRun),
		correction(1, skipInterval), correction(0, padding, 0), correction(5, skipScan), correction(1, marker, 1, 1),
	}}
	single := scan{members: []int{2}, interval: 4, corrections: [][]byte{correction(1, skipInterval), correction(1, padding, 0), correction(3, extra, 0)}}
	return join(
		frame(sequential, 8, 57, 20, 2, 0x21, 0x11, 0x11), numbers(1), text([]byte("\xff\xd8")), numbers(3, 0, 3, 3, 3, 4), standardTables,
		interleaved.bytes(), single.bytes(), numbers(1), text([]byte("\xff\xd9 after")), end,
	), []source.Page{Coefficients(p, Frame(p, 57, 20, 0x21, 0x11, 0x11), 9)}
}

func jpegProgressive(p craft.Painter) ([]byte, []source.Page) {
	f := Frame(p, 30, 33, 0x31, 0x14)
	f.Precision = 12
	early := [][]byte{correction(2, endRun), correction(1, extra, 0), correction(2, endRun)}
	// This table's longestRun is 3, and it lists a symbol twice.
	shortRuns := join(numbers(2, 6), text(join([]byte{2: 2, 4: 18, 15: 0}, []byte("\x00\x10\xf0\x00\x01\x11\x21\x31\x41\x51\x61\x71\x81\x91\xa1\xb1\xc1\xd1\xe1\xf1"))))
	return join(
		frame(progressive, 12, 30, 33, 7, 0x31, 0x14), everySymbol(0), everySymbol(4), shortRuns,
		scan{members: []int{0, 1}, al: 2, interval: 3}.bytes(),
		scan{members: []int{1}, selector: 0x33, ah: 2, al: 1}.bytes(),
		scan{members: []int{0}, ss: 1, se: 40, al: 2, corrections: early}.bytes(),
		scan{members: []int{1}, ss: 41, se: 63, al: 13}.bytes(),
		scan{members: []int{1}, ss: 1, se: 63, interval: 4}.bytes(),
		scan{members: []int{0}, ss: 1, se: 63, ah: 2, al: 1, corrections: early}.bytes(),
		scan{members: []int{1}, selector: 2, ss: 2, se: 60, ah: 1}.bytes(), end,
	), []source.Page{Coefficients(p, f, 15)}
}

func jpegLossless(p craft.Painter) ([]byte, []source.Page) {
	page := noise(p, 5, 6, 2, 16)
	page.Samples.Planes[1][0] = 0 // 32768 from its prediction
	recipe := join(losslessFrame(16, 5, 6, 2, 7), everySymbol(0))
	for predictor := 1; predictor <= 7; predictor++ {
		recipe = join(recipe, scan{members: []int{1, 0}[:1+predictor%2], ss: predictor, al: predictor / 3, interval: predictor % 4 * 5}.bytes())
	}
	return join(recipe, end), []source.Page{page}
}

// nestedStreams returns a stream with that many streams nested inside it, each of one pixel.
func nestedStreams(p craft.Painter, depth int) ([]byte, []source.Page) {
	recipe := join(losslessFrame(8, 1, 1, 1, 0), numbers(1), text([]byte("x")))
	pages := []source.Page{noise(p, 1, 1, 1, 8)}
	if depth > 0 {
		inner, innerPages := nestedStreams(p, depth-1)
		recipe, pages = join(recipe, numbers(5, depth), inner), append(pages, innerPages...)
	}
	return join(recipe, end), pages
}

func jpegInner(p craft.Painter) ([]byte, []source.Page) {
	first, pages := nestedStreams(p, 1)
	second := join(frame(sequential, 8, 9, 9, 0, 0x22), numbers(3, 1), end)
	outer := join(frame(sequential, 8, 8, 8, 1, 0x11), numbers(5, 2), first, standardTables, scan{members: []int{0}}.bytes(), numbers(5, 128), second, end)
	return outer, slices.Concat([]source.Page{Coefficients(p, Frame(p, 8, 8, 0x11), 9)}, pages, []source.Page{Coefficients(p, Frame(p, 16, 16, 0x22), 9)})
}
