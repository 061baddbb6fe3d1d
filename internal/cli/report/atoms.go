package report

import (
	"context"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"

	"github.com/mdlz/mdlz/codec"
)

// Atoms returns the atoms of all of a file's dictionaries.
func Atoms(ctx context.Context, f *codec.File, info *codec.Info) ([]codec.Atom, error) {
	var all []codec.Atom
	for i := range info.Dictionaries {
		atoms, err := f.Atoms(ctx, i)
		if err != nil {
			return nil, err
		}
		all = append(all, atoms...)
	}
	return all, nil
}

// AtomsPicture draws atoms in rows, each scaled to its own largest value. Pixel
// atoms are grey. Predictors, which have cells that are no part of them, run
// from blue for negative weights to red for positive ones.
func AtomsPicture(atoms []codec.Atom) image.Image {
	const targetWidth, leastZoom, mostZoom = 1100, 2, 16
	corners, size := arrange(atoms)
	zoom := min(max(targetWidth/size.X, leastZoom), mostZoom)
	picture := image.NewRGBA(image.Rectangle{Max: size.Mul(zoom)})
	fill(picture, picture.Rect, backdrop)
	for i, a := range atoms {
		drawAtom(picture, corners[i].Mul(zoom), zoom, a)
	}
	return picture
}

var (
	backdrop  = color.RGBA{0x22, 0x27, 0x31, 0xff}
	emptyCell = color.RGBA{0x45, 0x4d, 0x5c, 0xff}
)

// arrange places atoms one cell apart, in a rectangle wider than it is tall.
// Where their shape changes, a new row starts.
func arrange(atoms []codec.Atom) (corners []image.Point, size image.Point) {
	const aspect = 1.9
	area := 0
	for _, a := range atoms {
		area += (a.Width + 1) * (a.Height + 1)
	}
	width := int(math.Sqrt(aspect * float64(area)))
	at, size := image.Pt(1, 1), image.Pt(1, 1)
	for i, a := range atoms {
		if at.X > width || i > 0 && a.Width != atoms[i-1].Width {
			at = image.Pt(1, size.Y)
		}
		corners = append(corners, at)
		at.X += a.Width + 1
		size = image.Pt(max(size.X, at.X), max(size.Y, at.Y+a.Height+1))
	}
	return corners, size
}

func drawAtom(picture *image.RGBA, corner image.Point, zoom int, a codec.Atom) {
	colors := greyRamp
	if isPredictor(a) {
		colors = signedRamp
	}
	peak := float32(math.SmallestNonzeroFloat32)
	for _, v := range a.Values {
		if !isNaN(v) {
			peak = max(peak, v, -v)
		}
	}
	for i, v := range a.Values {
		c := emptyCell
		if !isNaN(v) {
			c = colors.at(float64(v/peak+1) / 2)
		}
		at := corner.Add(image.Pt(i%a.Width, i/a.Width).Mul(zoom))
		fill(picture, image.Rect(0, 0, zoom, zoom).Add(at), c)
	}
}

func isPredictor(a codec.Atom) bool { return slices.ContainsFunc(a.Values, isNaN) }

func isNaN(v float32) bool { return math.IsNaN(float64(v)) }

func fill(picture *image.RGBA, area image.Rectangle, c color.RGBA) {
	draw.Draw(picture, area, image.NewUniform(c), image.Point{}, draw.Src)
}
