package encode

import (
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

const (
	// A tile of half a megapixel lets adaptive models settle, and still gives a
	// photograph enough tiles for the cores.
	tileWidth, tileHeight = 1024, 512
	tileAlignment         = 32
	// bandSamples bounds a row of tiles, of which a few are in memory at once.
	bandSamples = 1 << 23
	// groupPixels bounds the tiles that share a dictionary, and so what the loss
	// of one takes with it: with a neighbouring tile, under 5% of 100 megapixels.
	groupPixels = 7 << 19
	groupTiles  = 1024
)

// newGrid cuts a page evenly into tiles of the area of tileWidth × height.
func newGrid(number int, info raster.Info, height int) *container.Page {
	area := tileWidth * height
	width := evenSide(info.Width, tileWidth)
	height = min(max(height, area/width), tile.MaxSide, max(bandSamples/(info.Width*info.Channels), 1))
	height = evenSide(info.Height, height)
	if 2*width*height <= area && info.Width > tileWidth {
		width = evenSide(info.Width, min(area/height, tile.MaxSide))
	}
	return &container.Page{Number: number, Info: info, TileWidth: width, TileHeight: height}
}

// evenSide returns the side of the fewest equal pieces, none over most, that
// cover length.
func evenSide(length, most int) int {
	if length <= most {
		return length
	}
	if most < tileAlignment {
		return most
	}
	pieces := ceilDiv(length, most/tileAlignment*tileAlignment)
	return ceilDiv(ceilDiv(length, pieces), tileAlignment) * tileAlignment
}

// groupLimit returns the most pixels of a page's kind that a group may have.
func groupLimit(p *container.Page) int64 { return groupPixels * 4 / int64(max(p.Channels, 4)) }

// endsGroup reports whether a tile is the last of a group. A page too large for
// one group is shared evenly among several, which have no tiles of other pages.
func endsGroup(p *container.Page, index int) bool {
	if p.Pixels() <= groupLimit(p) {
		return false
	}
	tiles := int64(p.Tiles())
	groups := ceilDiv(tiles, max(groupLimit(p)/int64(p.TileWidth*p.TileHeight), 1))
	return int64(index+1)*groups/tiles > int64(index)*groups/tiles
}

func ceilDiv[T int | int64](a, b T) T { return (a-1)/b + 1 }

func cellPixels(info raster.Info) int64 { return int64(info.Cell().X * info.Cell().Y) }
