package png

import "github.com/mdlz/mdlz/internal/raster"

// A grid is the pixels from (x, y) on, at steps of (dx, dy).
type grid struct{ x, y, dx, dy int }

var (
	whole = []grid{{0, 0, 1, 1}}
	adam7 = []grid{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}
)

// A pass is one of the reduced images that a page is stored as.
type pass struct {
	grid
	width, height int
	depth         int
	rowSize       int  // packed, without the filter byte
	spare         byte // the bits of a row's last byte that hold no sample
	notes         []rowNote
	// stride, unless it is zero, has chooseFilter stand in for the notes.
	stride int

	rows    rowPair
	samples [][]uint16 // of a row, unless that is a whole row of the page
}

// passesOf leaves out passes without pixels. It allocates no rows yet.
func passesOf(info raster.Info, interlaced bool) (passes []*pass) {
	grids := whole
	if interlaced {
		grids = adam7
	}
	for _, g := range grids {
		if info.Width <= g.x || info.Height <= g.y {
			continue
		}
		p := &pass{grid: g, width: (info.Width-g.x-1)/g.dx + 1, height: (info.Height-g.y-1)/g.dy + 1, depth: info.Depth}
		p.rowSize = raster.PackedSize(p.width, info.Channels*info.Depth)
		p.spare = 1<<(-(p.width%8)*info.Channels*info.Depth&7) - 1
		passes = append(passes, p)
	}
	return passes
}

func (p *pass) allocate(channels int) {
	p.rows = newRowPair(p.rowSize, (channels*p.depth+7)/8)
	if p.dx > 1 {
		p.samples = raster.NewBlock(p.width, 1, channels, p.depth).Planes
	}
}

// plainSize returns the bytes that the pass takes in the zlib stream's contents.
func (p *pass) plainSize() int64 { return int64(p.height) * int64(1+p.rowSize) }

func (p *pass) has(y int) bool { return y%p.dy == p.y }

// unpack puts the samples of the packed row in their places in the page's row.
func (p *pass) unpack(page [][]uint16, packed []byte) {
	if p.samples == nil {
		raster.Unpack(page, packed, p.depth, raster.BigEndian)
		return
	}
	raster.Unpack(p.samples, packed, p.depth, raster.BigEndian)
	for c, row := range p.samples {
		for i, v := range row {
			page[c][p.x+i*p.dx] = v
		}
	}
}

// pack is the inverse of unpack.
func (p *pass) pack(packed []byte, page [][]uint16) {
	if p.samples != nil {
		for c, row := range p.samples {
			for i := range row {
				row[i] = page[c][p.x+i*p.dx]
			}
		}
		page = p.samples
	}
	raster.Pack(packed, page, p.depth, raster.BigEndian)
}
