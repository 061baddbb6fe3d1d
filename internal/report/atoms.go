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

// AtomsPicture draws atoms in a grid, each scaled to its own largest value.
// Pixel atoms are grey. Predictors, which have cells that are no part of them,
// run from blue for negative weights to red for positive ones.
func AtomsPicture(atoms []codec.Atom) image.Image {
	const targetWidth, targetAspect, gap = 1100, 1.8, 4
	cell := image.Pt(1, 1)
	for _, a := range atoms {
		cell = image.Pt(max(cell.X, a.Width), max(cell.Y, a.Height))
	}
	count := max(len(atoms), 1)
	columns := min(count, int(math.Ceil(math.Sqrt(targetAspect*float64(count*cell.Y)/float64(cell.X)))))
	rows := (count + columns - 1) / columns
	zoom := min(max(targetWidth/(columns*(cell.X+1)), 2), 16)
	pitch := cell.Mul(zoom).Add(image.Pt(max(gap, zoom), max(gap, zoom)))
	margin := pitch.Sub(cell.Mul(zoom))

	picture := image.NewRGBA(image.Rect(0, 0, columns*pitch.X+margin.X, rows*pitch.Y+margin.Y))
	fill(picture, picture.Rect, color.RGBA{0x2b, 0x31, 0x3c, 0xff})
	for i, a := range atoms {
		drawAtom(picture, margin.Add(image.Pt(i%columns*pitch.X, i/columns*pitch.Y)), zoom, a)
	}
	return picture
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
		if !isNaN(v) {
			at := corner.Add(image.Pt(i%a.Width, i/a.Width).Mul(zoom))
			fill(picture, image.Rect(0, 0, zoom, zoom).Add(at), colors.at(float64(v/peak+1)/2))
		}
	}
}

func isPredictor(a codec.Atom) bool { return slices.ContainsFunc(a.Values, isNaN) }

func isNaN(v float32) bool { return math.IsNaN(float64(v)) }

func fill(picture *image.RGBA, area image.Rectangle, c color.RGBA) {
	draw.Draw(picture, area, image.NewUniform(c), image.Point{}, draw.Src)
}
