package main

import "github.com/mdlz/mdlz/codec"

type damage struct {
	Problems   []string      `json:"problems"`
	Tiles      []damagedTile `json:"damaged_tiles"`
	LostPixels int64         `json:"lost_pixels"`
	Pixels     int64         `json:"pixels"`
}

type damagedTile struct {
	Page   int `json:"page"`
	Tile   int `json:"tile"`
	X      int `json:"x"`
	Y      int `json:"y"`
	Width  int `json:"width"`
	Height int `json:"height"`
}

// describeDamage adds notices for all but the first problem, which is the error.
func (t *task) describeDamage(found *codec.Damage) *damage {
	d := &damage{Problems: found.Problems, Tiles: []damagedTile{}, LostPixels: found.LostPixels, Pixels: found.Pixels}
	t.notices = append(t.notices, found.Problems[1:]...)
	for _, lost := range found.Tiles {
		box := lost.Bounds
		d.Tiles = append(d.Tiles, damagedTile{lost.Page, lost.Index, box.Min.X, box.Min.Y, box.Dx(), box.Dy()})
		t.noticef("lost tile %d of page %d: region %d,%d,%d,%d", lost.Index, lost.Page, box.Min.X, box.Min.Y, box.Dx(), box.Dy())
	}
	if d.LostPixels > 0 {
		t.noticef("lost %d of %d pixels (%.2f%%)", d.LostPixels, d.Pixels, 100*float64(d.LostPixels)/float64(d.Pixels))
	}
	return d
}
