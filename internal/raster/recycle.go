package raster

// A Recycler reuses the samples of blocks that are finished with. Unlike a
// sync.Pool it survives collections, which keeps peak memory steady. It is not
// safe for concurrent use.
type Recycler struct {
	free [][]uint16
}

// Get returns a block whose samples are arbitrary.
func (r *Recycler) Get(width, height, channels, depth int) Block {
	area := width * height
	var samples []uint16
	if last := len(r.free) - 1; last >= 0 {
		samples, r.free[last], r.free = r.free[last], nil, r.free[:last]
	}
	if cap(samples) < area*channels || cap(samples) > 4*area*channels {
		samples = make([]uint16, area*channels)
	}
	b := Block{Width: width, Height: height, Depth: depth, Stride: width}
	for c := range channels {
		b.Planes = append(b.Planes, samples[c*area:(c+1)*area])
	}
	return b
}

// Put takes back a block that Get returned.
func (r *Recycler) Put(b Block) { r.free = append(r.free, b.Planes[0]) }
