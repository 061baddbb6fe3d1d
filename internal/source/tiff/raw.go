package tiff

import (
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// holdsRawWords reports whether a mosaic's strips have just two bytes a sample.
// Cameras store 12 and 14 bits so, whatever depth and compression their tags give.
func (p *parser) holdsRawWords(d *directory) bool {
	if p.photometric(d, 1) != mosaic || d.has(tagTileWidth) || p.integer(d.field(tagSamplesPerPixel), 1) != 1 {
		return false
	}
	depth, size := p.integer(d.field(tagBitsPerSample), 1), 0.0
	for _, strip := range p.integers(d.field(tagStripByteCounts), maxSegments) {
		size += float64(strip)
	}
	pixels := float64(p.integer(d.field(tagImageWidth), 0)) * float64(p.integer(d.field(tagImageLength), 0))
	return 8 < depth && depth <= raster.MaxDepth && size == 2*pixels
}

func (p *parser) widenRawSamples(pg *page) error {
	// Packed rows of a few samples can have that size too.
	if pg.method == uncompressed && pg.rowSize() < 2*pg.columns() && p.holdsRawWords(pg.dir) {
		pg.info.Depth = raster.MaxDepth
	}
	return nil
}

func isCanonRaw(d *directory) bool { return d.has(tagCanonRaw, tagCanonSlices) }

// fitCanonMosaic shapes a CR2's sensor data, whose components are neighbours in a
// row. Its tag of slices has their number, their width, and the width of one more.
func (p *parser) fitCanonMosaic(pg *page, stream *jpeg.Layout) error {
	width := int64(stream.Width * len(stream.Sampling))
	if v := p.integers(pg.dir.field(tagCanonSlices), 3); len(v) == 3 && min(v[0], v[1]) > 0 && slices.Max(v) <= math.MaxInt16 {
		pg.slices, pg.sliceWidth, width = int(v[0]), int(v[1]), v[0]*v[1]+v[2]
	}
	samples := streamSamples(stream)
	if samples%width != 0 || samples/width > math.MaxInt32 {
		return errJPEGMisfit
	}
	pg.info = raster.Info{Width: int(width), Height: int(samples / width), Channels: 1, Depth: stream.Precision}
	return nil
}
