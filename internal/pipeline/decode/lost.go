package decode

import "image"

// A LostTile is a tile that is missing or cannot be decoded.
type LostTile struct {
	Page   int // from 1
	Index  int
	Bounds image.Rectangle
}

// maxLostTiles bounds the list for a small file that claims many tiles.
const maxLostTiles = 1 << 16

// Lost returns the tiles that are known to be lost, and their area.
func (a *Archive) Lost() (tiles []LostTile, pixels int64) {
	for _, page := range a.Pages {
		pixels += page.Pixels()
		next := 0
		listUpTo := func(end int) {
			for ; next < end && len(tiles) < maxLostTiles; next++ {
				tiles = append(tiles, LostTile{page.Number + 1, next, page.PixelsOf(page.TileBounds(next))})
			}
		}
		for _, t := range a.PageTiles(page.Number) {
			if a.failed[tileKey{t.Page, t.Index}] == nil {
				listUpTo(t.Index)
				next = t.Index + 1
				size := page.PixelsOf(page.TileBounds(t.Index)).Size()
				pixels -= int64(size.X * size.Y)
			}
		}
		listUpTo(page.Tiles())
	}
	return tiles, pixels
}

// Failures describes the tiles that passed their checksums and still could not
// be decoded.
func (a *Archive) Failures() (lines []string) {
	for _, t := range a.Tiles {
		if err := a.failed[tileKey{t.Page, t.Index}]; err != nil {
			lines = append(lines, err.Error())
		}
	}
	return lines
}
