package specimen

import (
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// The methods of source-tiff-2.md.
const (
	uncompressed = iota
	packBits
	lzw
	_
	_
	fax
	losslessJPEG
	lossyJPEG
)

const reversed, planar = 1, 2

type description struct{ repeat, method, flags, predictor, shift, tileWidth, rows, profile, slices, sliceWidth int }

func (d description) bytes() []byte {
	b := numbers(d.repeat, d.method, d.flags, d.predictor, d.shift, d.tileWidth, d.rows, d.profile)
	if d.method == losslessJPEG {
		b = append(b, numbers(d.slices, d.sliceWidth)...)
	}
	return b
}

// tiffHead has one image of all the pages, and no profile or excerpt.
func tiffHead(byteOrder int, descriptions ...description) []byte {
	head, pages := numbers(byteOrder, 0), 0
	for _, d := range descriptions {
		head, pages = append(head, d.bytes()...), pages+1+d.repeat
	}
	return append(head, numbers(1, 16, 2*pages, 0)...)
}

// These start a segment piece, or end a recipe or a series.
var (
	nextSegment      = numbers(3, 0, 2)
	onlyOfNextPage   = numbers(3, 2, 0)
	end, allAreRight = numbers(0), numbers(0)
)

func tiffPredictors(p craft.Painter) ([]byte, []source.Page) {
	pages := []source.Page{noise(p, 7, 2, 2, 8), noise(p, 7, 2, 1, 16), noise(p, 7, 2, 2, 16)}
	pages[2].Info.Signed = true
	for number := range WideTypes {
		pages = append(pages, Wide(p, number, 7, 2, 1+number%2))
	}
	var descriptions []description
	var pieces []byte
	for i := range pages {
		descriptions = append(descriptions, description{predictor: 2 - i%2, shift: i % 3, tileWidth: 9, rows: 3})
		start := onlyOfNextPage
		if i == 0 {
			start = nextSegment
		}
		pieces = join(pieces, start, text(numbers(1, 3-i%4, 0)))
	}
	return join(tiffHead(1, descriptions...), pieces, end), pages
}

func tiffDeepSegments(p craft.Painter) ([]byte, []source.Page) {
	var pages []source.Page
	for range 3 {
		pages = append(pages, noise(p, 7, 5, 1, 8))
	}
	pages = append(pages, Wide(p, 1, 3, 2, 1), Wide(p, 3, 3, 2, 1))
	previousTile := text(numbers(1, 1, 0))
	return join(
		tiffHead(0, description{repeat: 2, method: packBits, tileWidth: 4, rows: 4}, description{repeat: 1, method: lzw, predictor: 1, rows: 2}),
		numbers(8, 0, 2, 2), allAreRight,
		nextSegment, previousTile, allAreRight,
		numbers(8, 0, 2, 1), previousTile, text(numbers(1, 2, 0)), allAreRight,
		numbers(4, 0, 3, 0), numbers(5, 2, 1, 0),
		numbers(8, 6, 3, 1), allAreRight, end,
	), pages
}

func tiffExcerpts(p craft.Painter) ([]byte, []source.Page) {
	return join(
		numbers(1, 1), text([]byte("profile")), description{flags: reversed, rows: 2, profile: 1}.bytes(),
		numbers(3, 600, 0), text([]byte("unknown compression")), numbers(99, 3), numbers(2, 1), text(nil),
		numbers(3, 0), text([]byte("II*\x00")), numbers(6), text([]byte("directory")), numbers(500), text([]byte("unused")),
		numbers(9), nextSegment, numbers(9, 7, 0), end,
	), []source.Page{noise(p, 3, 2, 1, 8)}
}

func tiffFaxHabits(p craft.Painter) ([]byte, []source.Page) {
	const strips, rows, width = 12, 5, 72
	bitString := func(n int) []byte { return append(numbers(n), p.Bytes((n+7)/8)...) }
	recipe := tiffHead(0, description{method: fax, rows: rows})
	for habits := range strips {
		lead := join(numbers(1, habits, habits%4, 40*p.IntN(3)), bitString(p.IntN(12)))
		spelledStep := join(numbers(1, 4), bitString(p.IntN(20)), numbers(2+p.IntN(2*width)))
		recipe = join(recipe, nextSegment, lead, spelledStep, numbers(1, habits/3), allAreRight)
	}
	// The last strip is one row, which is spelled out and followed by another ending.
	recipe = join(recipe, nextSegment, numbers(2, 4), bitString(9), numbers(1), numbers(1), bitString(13), end)
	return recipe, []source.Page{Picture(p.Paint(craft.Bilevel, width, strips*rows+1, 1, 1))}
}

// tiffFaxRuns has every code of both colours.
func tiffFaxRuns(craft.Painter) ([]byte, []source.Page) {
	const width = 42 * 64
	b := raster.NewBlock(width, 64, 1, 1)
	for y := range b.Height {
		for x := y%42*64 + y; x < width; x++ {
			b.Row(0, y)[x] = 1
		}
	}
	return join(tiffHead(0, description{method: fax, rows: 64}), nextSegment, numbers(1, 0, 1, 0, 0), allAreRight, end), []source.Page{Picture(b)}
}

func tiffLosslessJPEG(p craft.Painter) ([]byte, []source.Page) {
	stream := func(precision, width, height int) []byte {
		return join(losslessFrame(precision, width, height, 2, 1), everySymbol(0), scan{members: []int{0, 1}, ss: 6}.bytes(), end)
	}
	pages := []source.Page{noise(p, 10, 4, 1, 14), noise(p, 5, 3, 1, 16)}
	pages[1].Info.Signed = true
	return join(
		tiffHead(1, description{method: losslessJPEG, rows: 4, slices: 2, sliceWidth: 3}, description{method: losslessJPEG, tileWidth: 6, rows: 4}),
		nextSegment, text(allAreRight), stream(14, 4, 5), onlyOfNextPage, text(numbers(1, 3, 0)), stream(16, 3, 4), end,
	), pages
}

func tiffPlanarJPEG(p craft.Painter) ([]byte, []source.Page) {
	recipe := tiffHead(0, description{method: lossyJPEG, flags: planar, tileWidth: 2, rows: 1})
	for segment := range 6 {
		recipe = join(recipe, nextSegment, frame(sequential, 8, 15, 7, 1, 0x11), numbers(3, segment), standardTables, scan{members: []int{0}}.bytes(), end)
	}
	return join(recipe, numbers(5, 0, 1, 0), end), []source.Page{Coefficients(p, Frame(p, 30, 8, 0x11, 0x11, 0x11), 9)}
}
