package craft

import (
	"bytes"
	"math"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/networks"
	"github.com/mdlz/mdlz/spec/reference"
)

// The models whose payloads hold coefficients.
const (
	CoefficientModel tile.ID = 8
	OnceJPEGModel    tile.ID = 9
)

// StandardFrame returns a frame with the standard tables of a quality. Each factor is 16·H + V.
func StandardFrame(width, height, quality int, factors ...int) *cosine.Frame {
	f := &cosine.Frame{Width: width, Height: height, Precision: 8}
	for c, hv := range factors {
		steps := cosine.StandardSteps(min(c, 1)*cosine.Qualities + quality - 1)
		f.Components = append(f.Components, cosine.Component{H: hv >> 4, V: hv & 15, Steps: steps})
	}
	return f
}

// eachBlock returns a frame's page, filled a block at a time.
func eachBlock(f *cosine.Frame, fill func(block *[cosine.BlockSize]uint16, c, x, y int)) raster.Block {
	page := f.Page()
	b := page.NewBlock(page.Width, page.Height)
	for c, component := range f.Components {
		for y := range b.Height * component.V {
			for x := range b.Width * component.H {
				fill(f.Block(b, c, x, y), c, x, y)
			}
		}
	}
	return b
}

// Transformed returns the coefficients of a picture. Later components are fainter, as chroma is.
func (p Painter) Transformed(look Look, f *cosine.Frame) raster.Block {
	page, cell := f.Page(), f.Cell()
	picture := p.Paint(look, page.Width*cell.X, page.Height*cell.Y, len(f.Components), 8)
	var basis [8][8]float64
	for i := range 64 {
		frequency, at := i/8, i%8
		basis[frequency][at] = math.Cos(float64((2*at+1)*frequency)*math.Pi/16) / math.Sqrt(float64(4+4*toBit(frequency == 0)))
	}
	return eachBlock(f, func(block *[cosine.BlockSize]uint16, c, x, y int) {
		component := f.Components[c]
		var sums [cosine.BlockSize]float64
		for i := range 64 {
			sample := picture.Row(c, (8*y+i/8)*cell.Y/(8*component.V))[(8*x+i%8)*cell.X/(8*component.H)]
			for k := range sums {
				sums[k] += (float64(sample) - 128) * basis[k/8][i/8] * basis[k%8][i%8]
			}
		}
		for k, sum := range sums {
			block[k] = uint16(int(math.Round(sum / float64(1+3*min(c, 1)) / float64(max(component.Steps[k], 1)))))
		}
	})
}

// WildCoefficients gives a frame steps, and returns coefficients, that no picture has.
func (p Painter) WildCoefficients(f *cosine.Frame) raster.Block {
	for c := range f.Components {
		bits := p.IntN(17)
		for k := range cosine.BlockSize {
			f.Components[c].Steps[k] = uint16(p.IntN(1 << p.IntN(1+bits)))
		}
	}
	return eachBlock(f, func(block *[cosine.BlockSize]uint16, _, _, _ int) {
		bits, rarity := min(p.IntN(20), 16), 1<<p.IntN(6)
		for _, k := range cosine.Zigzag[:p.IntN(1+cosine.BlockSize)] {
			if p.IntN(rarity) == 0 {
				block[k] = uint16(p.IntN(1<<bits) - 1<<bits>>1)
			}
		}
	})
}

// NoCorrections is a stream of the range coder that decodes to many bits of 0.
var NoCorrections = append([]byte("\xff\xff\xff\xff\xff\xff\xff\xfe"), bytes.Repeat([]byte{0xff}, 24)...)

// A OnceJPEG is the fields of a payload of that model.
type OnceJPEG struct {
	Left, Top, Repeats int
	// Coefficients has the frame as its Kind.
	Coefficients raster.Block
	Corrections  []byte
}

// Layer returns the payload, and a blank picture of the tile's shape.
func (j OnceJPEG) Layer(effort tile.Effort) (raster.Block, Layer, error) {
	f := j.Coefficients.Kind.(*cosine.Frame)
	inner, err := Encode(CoefficientModel, nil, j.Coefficients, effort)
	head := cosine.AppendComponents([]byte{byte(16*j.Left + j.Top), byte(j.Repeats)}, f.Components)
	payload := slices.Concat(head, Numbers(len(inner.Payload)), inner.Payload, j.Corrections)
	return raster.NewBlock(f.Width-j.Left, f.Height-j.Top, inner.Channels, 8), Layer{OnceJPEGModel, inner.Channels, nil, payload}, err
}

// Picture returns what the reference decoder makes of the payload.
func (j OnceJPEG) Picture() (raster.Block, error) {
	shape, layer, err := j.Layer(tile.Fast)
	if err != nil {
		return shape, err
	}
	return layer.Samples(shape)
}

// Samples returns what the reference decoder makes of a layer of pixels.
func (l Layer) Samples(shape raster.Block) (raster.Block, error) {
	pages, err := reference.Decode(Unhashed(shape, l), networks.Text)
	if err == nil {
		shape.Planes = pages[0].Channels
	}
	return shape, err
}
