package view

import (
	"encoding/binary"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/exif"
)

// A turn is what an orientation (TIFF 6.0, tag 274) does to the stored rows:
// the flips come first.
type turn struct{ mirror, upsideDown, transpose bool }

var turns = [...]turn{
	2: {true, false, false}, 3: {true, true, false}, 4: {false, true, false},
	5: {false, false, true}, 6: {false, true, true}, 7: {true, true, true}, 8: {true, false, true},
}

// turnUpright adds the steps that apply a page's orientation.
func (s *showing) turnUpright(o *output) {
	if o.meta.Orientation < 2 || o.meta.Orientation >= len(turns) {
		return
	}
	t, stored := turns[o.meta.Orientation], o.info
	o.meta.Orientation, o.meta.Exif, o.meta.XMP = 1, exif.Upright(o.meta.Exif), exif.UprightXMP(o.meta.XMP)
	o.then(func(rows raster.Rows) (raster.Rows, error) { return flipped(rows, stored, t), nil })
	if t.transpose {
		o.info.Width, o.info.Height, o.meta.DPIX, o.meta.DPIY = stored.Height, stored.Width, o.meta.DPIY, o.meta.DPIX
		o.then(func(rows raster.Rows) (raster.Rows, error) { return s.transposed(rows, stored) })
	}
}

func flipped(rows raster.Rows, info raster.Info, t turn) raster.Rows {
	out := info.NewBlock(info.Width, 1).Planes
	return func(y int) ([][]uint16, error) {
		if t.upsideDown {
			y = info.Height - 1 - y
		}
		in, err := rows(y)
		if err != nil || !t.mirror {
			return in, err
		}
		for c, row := range out {
			copy(row, in[c])
			slices.Reverse(row)
			for span, x := info.Span(c), 0; span > 1 && x < len(row); x += span {
				slices.Reverse(row[x : x+span])
			}
		}
		return out, nil
	}
}

// stripSamples bounds the memory that transposing takes.
const stripSamples = 1 << 22

// transposed turns strips of rows into the spool, column by column, so that a
// row of the result is one read from each strip.
func (s *showing) transposed(rows raster.Rows, info raster.Info) (raster.Rows, error) {
	if err := s.scratch.Reset(); err != nil {
		return nil, err
	}
	cellSize := 2 * info.CellSamples()
	stripRows := min(max(stripSamples/(info.Width*info.CellSamples()), 1), info.Height)
	strip := make([]byte, stripRows*info.Width*cellSize)
	for top := 0; top < info.Height; top += stripRows {
		height := min(stripRows, info.Height-top)
		for y := range height {
			in, err := rows(top + y)
			if err != nil {
				return nil, err
			}
			eachSample(info, in, 0, info.Width, height*cellSize, func(v *uint16, at int) {
				binary.LittleEndian.PutUint16(strip[y*cellSize+at:], *v)
			})
		}
		if _, err := s.scratch.Write(strip[:height*info.Width*cellSize]); err != nil {
			return nil, err
		}
	}
	out, spooled := info.NewBlock(info.Height, 1).Planes, s.scratch.Reader()
	return func(x int) ([][]uint16, error) {
		for top := 0; top < info.Height; top += stripRows {
			height := min(stripRows, info.Height-top)
			at := (int64(top)*int64(info.Width) + int64(x)*int64(height)) * int64(cellSize)
			if _, err := spooled.ReadAt(strip[:height*cellSize], at); err != nil {
				return nil, err
			}
			eachSample(info, out, top, height, cellSize, func(v *uint16, at int) { *v = binary.LittleEndian.Uint16(strip[at:]) })
		}
		return out, nil
	}, nil
}

// eachSample visits the samples of count cells from first on, with their places
// among interleaved cells that lie stride bytes apart.
func eachSample(info raster.Info, rows [][]uint16, first, count, stride int, visit func(v *uint16, at int)) {
	offset := 0
	for c, row := range rows {
		span := info.Span(c)
		for word := range span {
			for i := range count {
				visit(&row[(first+i)*span+word], i*stride+offset)
			}
			offset += 2
		}
	}
}
