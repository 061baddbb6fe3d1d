package wide

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/raster"
)

// Render implements raster.Kind. The least finite value in the region's colours
// becomes 0 and the greatest 65535, with a straight line between. Each further
// channel has a line of its own, which for alpha in floats runs from 0 to 1.
func (n Number) Render(r raster.Rendering) (raster.Rows, string, error) {
	noData := n.noData(r.Metadata.NoData)
	value := func(row []uint16, x int) float64 {
		if v := n.Value(n.Bits(row, x)); v != noData {
			return v
		}
		return math.NaN()
	}
	lines, err := n.fitLines(r, value)
	if err != nil {
		return nil, "", err
	}
	pixels := raster.NewBlock(r.Held.Dx(), 1, r.Page.Channels, raster.MaxDepth).Planes
	note := fmt.Sprintf("the exact %s values: %.7g to %.7g are mapped linearly to 0 to 65535, and gaps to 0", names[n], lines[0].low, lines[0].high)
	return func(y int) ([][]uint16, error) {
		rows, err := r.Cells(y)
		for c, row := range rows {
			for x := range pixels[c] {
				pixels[c][x] = lines[c].level(value(row, x))
			}
		}
		return pixels, err
	}, note, nil
}

// noData returns the value that marks a gap, as these numbers hold it, or NaN.
func (n Number) noData(text string) float64 {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	switch {
	case err != nil:
		return math.NaN()
	case n == Float32:
		// GDAL prints the largest float32 with digits that round past it.
		return float64(float32(max(min(v, math.MaxFloat32), -math.MaxFloat32)))
	}
	return v
}

// A line maps low to 0 and high to 65535.
type line struct{ low, high float64 }

func (l *line) level(v float64) uint16 {
	// Halving first keeps the widest range of float64 finite.
	share := (v/2 - l.low/2) / (l.high/2 - l.low/2)
	if !(share > 0) {
		return 0
	}
	return uint16(float64(min(share, 1)*math.MaxUint16) + 0.5)
}

func (n Number) fitLines(r raster.Rendering, value func(row []uint16, x int) float64) ([]*line, error) {
	lines, colors := make([]*line, r.Page.Channels), r.Page.Color.Channels()
	for c := range lines {
		if lines[c] = lines[0]; c == 0 || c >= colors {
			lines[c] = &line{math.Inf(1), math.Inf(-1)}
		}
	}
	for y := range r.Held.Dy() {
		rows, err := r.Cells(y)
		if err != nil {
			return nil, err
		}
		for c, row := range rows {
			for x := range r.Held.Dx() {
				if v := value(row, x); !math.IsNaN(v) && !math.IsInf(v, 0) {
					lines[c].low, lines[c].high = min(lines[c].low, v), max(lines[c].high, v)
				}
			}
		}
	}
	for _, l := range lines {
		if l.low > l.high {
			*l = line{}
		}
	}
	if r.Page.Alpha != raster.NoAlpha {
		if *lines[colors] = (line{0, lines[colors].high}); n.IsFloat() {
			lines[colors].high = 1
		}
	}
	return lines, nil
}
