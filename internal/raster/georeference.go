package raster

import (
	"image"
	"slices"
)

// A Georeference holds the fields of GeoTIFF 1.1, and GDAL's metadata.
type Georeference struct {
	PixelScale, Tiepoints, Transformation []float64
	Keys                                  []uint16
	Doubles                               []float64
	ASCII, GDALMetadata                   string
}

// Moved returns the georeference of a region whose corner was at origin.
func (g Georeference) Moved(origin image.Point) *Georeference {
	x, y := float64(origin.X), float64(origin.Y)
	g.Tiepoints, g.Transformation = slices.Clone(g.Tiepoints), slices.Clone(g.Transformation)
	// A tiepoint is a pixel's I, J, K and then the model's X, Y, Z.
	if t := g.Tiepoints; len(t) == 6 && len(g.PixelScale) >= 2 {
		t[3], t[4] = t[3]+x*g.PixelScale[0], t[4]-y*g.PixelScale[1]
	} else {
		for ; len(t) >= 6; t = t[6:] {
			t[0], t[1] = t[0]-x, t[1]-y
		}
	}
	for row := g.Transformation; len(row) >= 4; row = row[4:] {
		row[3] += x*row[0] + y*row[1]
	}
	return &g
}
