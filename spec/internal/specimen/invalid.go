package specimen

import (
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/spec/internal/craft"
)

// InvalidRecipes each break one rule.
func InvalidRecipes() (all []Recipe) {
	grey := func(p craft.Painter) source.Page { return noise(p, 3, 2, 1, 8) }
	bilevel := func(p craft.Painter) source.Page { return noise(p, 8, 2, 1, 1) }
	floats := func(p craft.Painter) source.Page { return Wide(p, 1, 3, 2, 1) }
	blocks := func(p craft.Painter) source.Page { return Coefficients(p, Frame(p, 16, 8, 0x11), 9) }
	add := func(id source.ID, name string, page func(craft.Painter) source.Page, recipe ...[]byte) {
		all = append(all, Recipe{name, id, func(p craft.Painter) ([]byte, []source.Page) { return join(recipe...), []source.Page{page(p)} }})
	}

	add(source.PNM, "pnm-cell-page", floats, numbers(5))

	strip := description{rows: 2}
	add(SecondTIFF, "tiff2-method", grey, tiffHead(0, description{method: 8, rows: 2}), end)
	add(SecondTIFF, "tiff2-shift", grey, tiffHead(0, description{shift: 3, rows: 2}), end)
	add(SecondTIFF, "tiff2-predictor-depth", bilevel, tiffHead(0, description{predictor: 1, rows: 2}), end)
	add(SecondTIFF, "tiff2-coefficients-uncompressed", blocks, tiffHead(0, strip), end)
	add(SecondTIFF, "tiff2-wide-jpeg", floats, tiffHead(0, description{method: losslessJPEG, rows: 2}), end)
	add(SecondTIFF, "tiff2-images", grey, numbers(0, 0), strip.bytes(), numbers(0, 0), end)
	add(SecondTIFF, "tiff2-excerpt", grey, tiffHead(0, strip), numbers(9), end)
	add(SecondTIFF, "tiff2-deep-pages", grey, tiffHead(0, strip), numbers(8, 0, 2, 1), end)
	add(SecondTIFF, "tiff2-fax-depth", grey, tiffHead(0, description{method: fax, rows: 2}), end)
	add(SecondTIFF, "tiff2-slices", grey, tiffHead(0, description{method: losslessJPEG, rows: 2, slices: 2, sliceWidth: 2}), end)
	add(SecondTIFF, "tiff2-jpeg-tiles", blocks, tiffHead(0, description{method: lossyJPEG, tileWidth: 3, rows: 1}), end)
	add(SecondTIFF, "tiff2-jpeg-pixels", grey, tiffHead(0, description{method: lossyJPEG, rows: 1}), end)
	add(SecondTIFF, "tiff2-fax-step", bilevel, tiffHead(0, description{method: fax, rows: 2}), nextSegment, numbers(2, 5), allAreRight, end)
	add(SecondTIFF, "tiff2-jpeg-samples", grey, tiffHead(0, description{method: losslessJPEG, rows: 2}), nextSegment, losslessFrame(8, 5, 1, 1, 0), end, end)

	oneScan, only := frame(sequential, 8, 16, 8, 1, 0x11), []int{0}
	add(JPEG, "jpeg-frame", blocks, frame(sequential, 8, 17, 8, 0, 0x11), end)
	add(JPEG, "jpeg-page-kind", grey, frame(sequential, 8, 24, 16, 0, 0x11), end)
	add(JPEG, "jpeg-scans", blocks, oneScan, end)
	add(JPEG, "jpeg-after-end", blocks, frame(sequential, 8, 16, 8, 0, 0x11), end, end)
	add(JPEG, "jpeg-no-table", blocks, oneScan, scan{members: only}.bytes(), end)
	add(JPEG, "jpeg-no-code", blocks, oneScan, standardTables, numbers(2, 4), text(make([]byte, 16)), scan{members: only}.bytes(), end)
	add(JPEG, "jpeg-too-many-codes", blocks, frame(sequential, 8, 16, 8, 0, 0x11), numbers(2, 0), text([]byte{0: 3, 18: 0}), end)
	add(JPEG, "jpeg-correction-unit", blocks, oneScan, standardTables, scan{members: only, corrections: [][]byte{correction(2, endRun)}}.bytes(), end)
	add(JPEG, "jpeg-lossless-steps", grey, losslessFrame(8, 3, 2, 1, 0), numbers(3, 0), end)
	all = append(all, Recipe{"jpeg-nesting", JPEG, func(p craft.Painter) ([]byte, []source.Page) { return nestedStreams(p, 3) }})

	add(Parts, "parts-record", grey, numbers(1, 1, 0, 1, 8, 0, 1, 0, 0, 0), numbers(6))
	add(Parts, "parts-page-unused", grey, numbers(0, 0))
	add(Parts, "parts-word-size", grey, numbers(1, 1, 0, 3, 24, 0, 1, 0, 0, 0))
	add(Parts, "parts-order", grey, numbers(1, 1, 0, 1, 8, 0, 1, 0, 1, 0))
	add(Parts, "parts-cut", grey, numbers(1, 1, 0, 1, 8, 0, 1, 0, 0, 4))
	add(Parts, "parts-coefficients", blocks, numbers(1, 1, 0, 2, 16, 0, 1, 0, 0, 0))
	add(Parts, "parts-in-parts", grey, nestedFile(Parts, 1, 0, numbers(0), numbers(1, 1, 0, 1, 8, 0, 1, 0, 0, 0)))
	add(Parts, "parts-gap-place", grey, nestedFile(source.PNM, 1, 0, numbers(1, 17, 0), numbers(5)))
	return all
}
