package specimen

import (
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// The flags of a layout in source-parts.md that bear on its sizes.
const planarFlag, extendFlag = 4, 16

// samplesRecord takes pages like this one, in a layout that is otherwise random.
func samplesRecord(p craft.Painter, page source.Page, count, flags, wordSize, used int) []byte {
	bits, channels := page.Info.Depth*page.Info.Span(0), page.Info.Channels
	shift, lineRows, padding := p.IntN(8*wordSize-used+1), 1+p.IntN(3), p.IntN(3)
	lineSamples := lineRows * page.Info.Width
	if flags&planarFlag == 0 {
		lineSamples *= channels
	}
	words := (lineSamples*bits + used - 1) / used
	spareSize := (8*words*wordSize-lineSamples*bits+7)/8 + padding

	record := join(numbers(1, count, flags, wordSize, used, shift, lineRows, padding), numbers(p.Perm(channels)...), numbers(p.IntN(words*wordSize+padding+1)))
	if spareSize > 0 {
		record = join(record, numbers(2), p.Bytes(spareSize), allAreRight)
	}
	return record
}

func partsLayouts(p craft.Painter) (recipe []byte, pages []source.Page) {
	for flags := range 32 {
		wordSize, depth, channels, count := 1<<p.IntN(3), 1+p.IntN(16), 1+p.IntN(3), 1+flags%3/2
		used := 1 + p.IntN(8*wordSize)
		if flags&extendFlag != 0 {
			depth = min(depth, 8*wordSize)
			used = depth
		}
		for range count {
			pages = append(pages, noise(p, 3, 7, channels, depth))
		}
		recipe = join(recipe, samplesRecord(p, pages[len(pages)-1], count, flags, wordSize, used))
	}
	return recipe, pages
}

func partsWide(p craft.Painter) (recipe []byte, pages []source.Page) {
	for number := range WideTypes {
		page := Wide(p, number, 2, 7, 1+number%2)
		size := 2 * page.Info.Span(0)
		recipe, pages = join(recipe, samplesRecord(p, page, 1, p.IntN(32), size, 8*size)), append(pages, page)
	}
	return recipe, pages
}

func partsPackBits(p craft.Painter) ([]byte, []source.Page) {
	recipe := join(numbers(2, planarFlag|extendFlag, 2, 12, 1, 1, 0, 1, 0), numbers(3), p.Bytes(5), allAreRight)
	for segment := range 4 {
		recipe = join(recipe, text(p.Bytes(segment)), text(numbers(2+segment, p.IntN(5), 1, 128, 1, 255, 0, 99)))
	}
	recipe = join(recipe, numbers(2, 1, 2, 16, 0, 1, 0, 0), text(nil), text(allAreRight), text(nil), text(allAreRight))
	return recipe, []source.Page{Picture(p.Paint(craft.Sparse, 10, 6, 2, 12)), Wide(p, 0, 5, 2, 1)}
}

func nestedFile(id source.ID, count, flip int, gaps, recipe []byte) []byte {
	return join(numbers(3, int(id), count, flip), gaps, text(recipe))
}

func partsNested(p craft.Painter) ([]byte, []source.Page) {
	note := func(key int, s string) []byte { return join(numbers(4, key), text([]byte(s))) }
	gaps := join(numbers(3, 0), text([]byte("first")), numbers(4), text([]byte("<")), numbers(0), text([]byte(">")))
	jpeg, pages := jpegInner(p)
	firstTIFF := numbers(0, 0, 0, packBits, 0, 0, 2, 0, 0, 0, 3, 0, 2, 0, 0)
	return join(
		note(0, "bundle"), numbers(0), text([]byte("start")), note(1, "17 a name"), note(6, "no number"), note(99, "unknown"),
		nestedFile(JPEG, len(pages), 1, gaps, jpeg),
		numbers(5), text(join([]byte("SIMPLE\n\n"), make([]byte, 80), []byte("\nEND"))),
		note(3, "only stored"), note(4, ""), nestedFile(source.PNM, 2, 1, numbers(0), numbers(5, 6)),
		nestedFile(source.TIFF, 1, 0, gaps, firstTIFF),
	), append(pages, noise(p, 3, 2, 1, 5), noise(p, 2, 2, 3, 12), noise(p, 3, 2, 1, 8))
}
