package encode

import (
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

const (
	tileWidth, tileHeight = 1024, tile.UsualHeight
	tileAlignment         = 32
	// Fewer tiles than this get another row if they are an odd number, since the
	// last would leave one of two threads idle for too much of the time. Models that
	// ask for tall tiles would lose too many bytes by that.
	manyTiles = 8
	// bandSamples bounds a row of tiles, of which a few are in memory at once.
	bandSamples = 1 << 23
	// groupPixels bounds the tiles that share a dictionary, and so what the loss
	// of one takes with it: with a neighbouring tile, under 5% of 100 megapixels.
	groupPixels = 7 << 19
	groupTiles  = 1024
)

// newGrid cuts a page evenly into tiles of the area of tileWidth × height pixels.
func newGrid(number int, info raster.Info, height int) *container.Page {
	cell := info.Cell()
	across, down := axis{info.Width, max(tileAlignment/cell.X, 1)}, axis{info.Height, max(tileAlignment/cell.Y, 1)}
	tall := height > tileHeight
	usualWidth, height := tileWidth/cell.X, height/cell.Y
	area := usualWidth * height
	width := across.evenSide(usualWidth)
	height = down.evenSide(min(max(height, area/width), tile.MaxSide, max(bandSamples/(info.Width*info.CellSamples()), 1)))
	if 2*width*height <= area && info.Width > usualWidth {
		width = across.evenSide(min(area/height, tile.MaxSide))
	}
	p := &container.Page{Number: number, Info: info, TileWidth: width, TileHeight: height}
	if tiles := p.Tiles(); tiles%2 == 1 && 1 < tiles && tiles < manyTiles && !tall {
		p.TileHeight = min(down.side(tiles/p.Columns()+1), height)
	}
	return p
}

// An axis is a side of a page, and what a tile's side should be a multiple of.
type axis struct{ length, alignment int }

// evenSide returns the side of the fewest equal pieces, none over most, that
// cover the axis.
func (a axis) evenSide(most int) int {
	if a.length <= most {
		return a.length
	}
	if most < a.alignment {
		return most
	}
	return a.side(ceilDiv(a.length, most/a.alignment*a.alignment))
}

// side returns the side of that many equal pieces, but for alignment.
func (a axis) side(pieces int) int {
	return ceilDiv(ceilDiv(a.length, pieces), a.alignment) * a.alignment
}

// groupLimit returns the most pixels of a page's sort that a group may have.
func groupLimit(p *container.Page) int64 {
	return groupPixels * 4 / max(int64(p.CellSamples())/p.CellPixels(), 4)
}

// endsGroup reports whether a tile is the last of a group. A page too large for
// one group is shared evenly among several, which have no tiles of other pages.
func endsGroup(p *container.Page, index int) bool {
	if p.Pixels() <= groupLimit(p) {
		return false
	}
	tiles := int64(p.Tiles())
	groups := ceilDiv(tiles, max(groupLimit(p)/p.CellPixels()/int64(p.TileWidth*p.TileHeight), 1))
	return int64(index+1)*groups/tiles > int64(index)*groups/tiles
}

func ceilDiv[T int | int64](a, b T) T { return (a-1)/b + 1 }
