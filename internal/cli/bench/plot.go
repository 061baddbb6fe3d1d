package bench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/internal/cli/chart"
)

var programColors = map[string]string{
	"mdlz": "#c8402c", "cjxl": "#2a6ebb", "cwebp": "#2e8540", "opj_compress": "#7b4fa6", "optipng": "#8a6d1a",
}

// otherModelColor is for mdlz with a model that auto did not choose.
const otherModelColor = "#6b7280"

// Plot draws size against decoding time, with a point for each tool and a line
// through each one's efforts. It sums the files that every tool coded, and takes
// JPEG files only if there are no others. On one thread it shows processor time,
// which a busy machine disturbs less.
func Plot(files [][]Row, threads int) (chart.Chart, error) {
	files = comparableFiles(files)
	if len(files) == 0 {
		return chart.Chart{}, errors.New("no file was coded by every program, so there is nothing to plot")
	}
	c := chart.Chart{Title: "Size against decoding time", YLabel: "bits per pixel", LogX: true, Height: 380}
	c.XLabel = fmt.Sprintf("milliseconds to decode a megapixel, whole process on %d threads", threads)
	if threads == 1 {
		c.XLabel = "processor milliseconds to decode a megapixel, whole process on one thread"
	}
	rows := slices.DeleteFunc(total("", files), func(r Row) bool { return r.DecodeSeconds == 0 })
	slices.SortStableFunc(rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Program, b.Program), cmp.Compare(a.Model, b.Model), cmp.Compare(b.Size, a.Size))
	})
	var last Row
	for _, r := range rows {
		if r.Program != last.Program || r.Model != last.Model {
			c.Series = append(c.Series, chart.Series{Color: r.color(), Style: chart.MarkedLine})
		}
		seconds, series := r.DecodeSeconds, &c.Series[len(c.Series)-1]
		if threads == 1 {
			seconds = r.DecodeCPUSeconds
		}
		series.Points = append(series.Points, chart.Point{X: 1e9 * seconds / float64(r.Pixels), Y: r.BPP})
		series.Labels, last = append(series.Labels, r.label()), r
	}
	return c, nil
}

func comparableFiles(files [][]Row) [][]Row {
	isJPEG := func(rows []Row) bool { return rows[0].Input == JPEG }
	if others := slices.DeleteFunc(slices.Clone(files), isJPEG); len(others) > 0 {
		files = others
	}
	if len(files) == 0 {
		return nil
	}
	sums := total("", files)
	return slices.DeleteFunc(slices.Clone(files), func(rows []Row) bool {
		for i, r := range rows {
			// A tool that coded nothing is left out, in place of every file.
			if r.Error != "" && sums[i].Files > 0 {
				return true
			}
		}
		return false
	})
}

func (r Row) color() string {
	if r.Model != "" && r.Model != "auto" {
		return otherModelColor
	}
	return programColors[r.Program]
}

func (r Row) label() string {
	if r.Model == "auto" {
		return "mdlz " + r.Effort
	}
	return strings.TrimSuffix(r.Name, " default")
}
