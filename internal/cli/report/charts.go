package report

import (
	"slices"

	"github.com/mdlz/mdlz/internal/cli/chart"
)

const (
	barColor   = "#7aa5d8"
	curveColor = "#c8402c"
)

// atomsChart returns the histogram of atoms per patch and its mean, or nil if
// no patch has any.
func atomsChart(patches []int) (c *chart.Chart, mean float64) {
	const leastBars = 5
	bars := chart.Series{Color: barColor, Style: chart.Bars}
	var count, atoms float64
	for n, p := range patches {
		count += float64(p)
		atoms += float64(n) * float64(p)
	}
	if atoms == 0 {
		return nil, 0
	}
	for n, p := range slices.Concat(patches, make([]int, max(leastBars-len(patches), 0))) {
		bars.Points = append(bars.Points, chart.Point{X: float64(n), Y: 100 * float64(p) / count})
	}
	return &chart.Chart{Title: "Atoms per patch", XLabel: "atoms in the patch", YLabel: "% of patches", Series: []chart.Series{bars}}, atoms / count
}

// residualChart returns the residual's histogram under the model's curve, as
// far out as any residual was seen, or nil if none was.
func residualChart(observed, expected []float64) *chart.Chart {
	const leastReach = 4
	zero, reach := len(observed)/2, -1
	for i, count := range observed {
		if count > 0 {
			reach = max(reach, i-zero, zero-i, min(leastReach, zero))
		}
	}
	if reach < 0 {
		return nil
	}
	bars := chart.Series{Name: "observed", Color: barColor, Style: chart.Bars}
	curve := chart.Series{Name: "expected by the model", Color: curveColor}
	for e := -reach; e <= reach; e++ {
		bars.Points = append(bars.Points, chart.Point{X: float64(e), Y: observed[zero+e]})
		curve.Points = append(curve.Points, chart.Point{X: float64(e), Y: expected[zero+e]})
	}
	return &chart.Chart{Title: "Histogram of the residual", XLabel: "residual, in levels", YLabel: "samples", LogY: true, Series: []chart.Series{bars, curve}}
}
