package raster

import "github.com/mdlz/mdlz/internal/spool"

// A Recycler reuses the samples of blocks that are finished with. Unlike a
// sync.Pool it survives collections, which keeps peak memory steady. It is not
// safe for concurrent use.
type Recycler struct {
	free [][]uint16
}

// Get returns a block for that many cells of a page. Its samples are arbitrary.
func (r *Recycler) Get(page Info, width, height int) Block {
	size := width * height * page.CellSamples()
	var samples []uint16
	if last := len(r.free) - 1; last >= 0 {
		samples, r.free[last], r.free = r.free[last], nil, r.free[:last]
	}
	if cap(samples) < size || cap(samples) > 4*size {
		samples = spool.Large[uint16](size)
	}
	b := page.emptyBlock(width, height)
	for c := range b.Planes {
		b.Planes[c] = samples[:width*height*b.Span(c)]
		samples = samples[len(b.Planes[c]):cap(samples)]
	}
	return b
}

// Put takes back a block that Get returned.
func (r *Recycler) Put(b Block) { r.free = append(r.free, b.Planes[0]) }
