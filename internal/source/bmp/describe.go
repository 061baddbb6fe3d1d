package bmp

import (
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Colour spaces of the later headers.
const (
	calibrated      = 0
	linkedProfile   = 'L'<<24 | 'I'<<16 | 'N'<<8 | 'K'
	embeddedProfile = 'M'<<24 | 'B'<<16 | 'E'<<8 | 'D'
)

// Describe implements source.Format.
func (Format) Describe(from io.Reader, pages source.Shapes) (source.Contents, error) {
	meta, err := readMetadata(from, pages.Info(0))
	return source.Contents{Images: []source.Image{{Metadata: meta}}}, err
}

func readMetadata(from io.Reader, info raster.Info) (raster.Metadata, error) {
	const metresPerInch = 0.0254
	r := recipe.NewReader(from)
	l, p, err := readLayout(r, info)
	if err != nil {
		return raster.Metadata{}, err
	}
	var meta raster.Metadata
	if x, y := int32(p.field(atResolution)), int32(p.field(atResolution+4)); x > 0 && y > 0 {
		meta.DPIX, meta.DPIY = metresPerInch*float64(x), metresPerInch*float64(y)
	}
	switch space := p.field(atColorSpace); {
	case p.headerSize() < v4Header:
	case space == embeddedProfile:
		meta.ICCProfile = l.profile(r, p)
	case space == linkedProfile:
		meta.Other = []string{"link to an ICC profile"}
	case space == calibrated && p.field(atColorSpace+4) != 0:
		p.readCalibration(&meta)
	}
	return meta, r.Err()
}

// readCalibration reads the X, Y and Z of each primary, with 30 fraction bits,
// and then the gammas, with 16. White is the primaries' sum.
func (p prefix) readCalibration(meta *raster.Metadata) {
	var colors [4][3]float64
	for i := range 9 {
		v := float64(p.field(atColorSpace + 4 + 4*i))
		colors[1+i/3][i%3], colors[0][i%3] = v, colors[0][i%3]+v
	}
	if gamma := p.field(atColorSpace + 44); gamma != 0 { // green's
		meta.Gamma = (1 << 16) / float64(gamma)
	}
	for i, c := range colors {
		sum := c[0] + c[1] + c[2]
		// Many writers store each primary's x, y and z, which say nothing of white.
		if sum == 0 || i == 0 && math.Abs(sum/(3<<30)-1) < 0.001 {
			meta.Chromaticities[0], meta.Chromaticities[1] = 0.3127, 0.3290 // D65
			continue
		}
		meta.Chromaticities[2*i], meta.Chromaticities[2*i+1] = c[0]/sum, c[1]/sum
	}
}

// profile returns an ICC profile that lies wholly before or after the pixels.
func (l *layout) profile(r *recipe.Reader, p prefix) []byte {
	start, size := atHeaderSize+int64(p.field(atProfile)), int64(p.field(atProfile+4))
	if start+size <= int64(len(p)) {
		return p[start:][:size]
	}
	start -= int64(len(p)) + int64(l.rowSize())*int64(l.info.Height)
	if start < 0 || size > maxPrefix {
		return nil
	}
	if l.paddingSize() > 0 {
		r.Skip(int64(l.info.Height), func() { r.Copy(io.Discard, l.paddingSize()) })
	}
	// A file may name a profile that it lacks, which is no fault of the recipe.
	_, _ = io.CopyN(io.Discard, r.Rest(), start)
	if profile, _ := io.ReadAll(io.LimitReader(r.Rest(), size)); int64(len(profile)) == size {
		return profile
	}
	return nil
}
