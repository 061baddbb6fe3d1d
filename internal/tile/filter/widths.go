package filter

import (
	"math"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

const maxWidthRatio = 3

// fitWidths widens the levels that occur more than their neighbours do, if widths
// found in one half of the image save enough bits in the other.
func (l *levels) fitWidths(tiles []raster.Block, channel int) {
	if n := len(l.values); n < 32 || n*maxWidthRatio*residual.NominalWidth > residual.MaxPositions {
		return
	}
	halves, rowStep := l.busyCounts(tiles, channel)
	saving := widthSaving(widthsFor(halves[0]), halves[1]) + widthSaving(widthsFor(halves[1]), halves[0])
	for i, count := range halves[1] {
		halves[0][i] += count
	}
	uneven := levels{l.values, widthsFor(halves[0])}
	if saving*float64(rowStep) > uneven.bits()-l.bits() {
		*l = uneven
	}
}

// busyCounts counts levels in the two colours of a coarse chessboard. It skips
// flat areas, whose levels are common because of what the image shows.
func (l *levels) busyCounts(tiles []raster.Block, channel int) (halves [2][]float64, rowStep int) {
	busy := 3 * int(l.values[len(l.values)-1]-l.values[0]) / (len(l.values) - 1)
	counts := make([][2]uint32, 1<<tiles[0].Depth)
	// Half a million samples tell the widths well enough.
	rowStep = 1 + len(tiles)*(tiles[0].Width*tiles[0].Height>>10)>>9
	for _, t := range tiles {
		for y := 1; y < t.Height; y += rowStep {
			above, row := t.Row(channel, y-1), t.Row(channel, y)
			for x := 1; x+1 < len(row); x++ {
				across, down := int(row[x-1])-int(row[x+1]), int(row[x-1])-int(above[x])
				counts[row[x]][(x^y)>>7&1] += uint32(toBit(across*across+down*down >= busy*busy))
			}
		}
	}
	for _, v := range l.values {
		halves[0], halves[1] = append(halves[0], float64(counts[v][0])), append(halves[1], float64(counts[v][1]))
	}
	return halves, rowStep
}

// trend returns the count that its neighbours suggest for each level, by a local
// parabola through their logarithms. Near the ends it returns the counts.
func trend(counts []float64) []float64 {
	weights := [...]float64{-21, 14, 39, 54, 59, 54, 39, 14, -21}
	logs, smooth := make([]float64, len(counts)), make([]float64, len(counts))
	for i, count := range counts {
		logs[i], smooth[i] = math.Log(count+1), count+1
	}
	for i := len(weights)/2 + 1; i+len(weights)/2+1 < len(counts); i++ {
		sum := 0.0
		for d, weight := range weights {
			sum += weight / 231 * logs[i+d-len(weights)/2]
		}
		smooth[i] = math.Exp(sum)
	}
	return smooth
}

func widthsFor(counts []float64) []uint16 {
	widths := make([]uint16, len(counts))
	for i, expected := range trend(counts) {
		// Small counts are mostly sampling noise, and move a width little.
		ratio := math.Pow((counts[i]+1)/expected, expected/(expected+100))
		widths[i] = uint16(math.Round(min(max(ratio, 1.0/maxWidthRatio), maxWidthRatio) * residual.NominalWidth))
	}
	return widths
}

func widthSaving(widths []uint16, counts []float64) (bits float64) {
	for i, expected := range trend(counts) {
		ratio := float64(widths[i]) / residual.NominalWidth
		bits += (counts[i]*math.Log(ratio) - expected*(ratio-1)) / math.Ln2
	}
	return bits
}
