// Package chart draws small bar and line charts as SVG.
package chart

import (
	"cmp"
	_ "embed"
	"html/template"
	"math"
	"strings"
	"sync"
)

// The picture and its plotting area, in SVG units.
const (
	width, usualHeight = 560, 280
	left, right        = 60, width - 14
	top, bottomMargin  = 28, 42
)

// A Style is a way of drawing a series.
type Style int

// The styles. Bars are one unit of x apart.
const (
	Line Style = iota
	MarkedLine
	Bars
)

// A Point is one datum.
type Point struct{ X, Y float64 }

// A Series is a set of points in order of X. Without a name it has no legend.
type Series struct {
	Name   string
	Color  string
	Style  Style
	Points []Point
	// Labels, if any, has one for each point.
	Labels []string
}

// A Chart is some series on one pair of axes.
type Chart struct {
	Title          string // for screen readers
	XLabel, YLabel string
	// LogY draws whole decades from 1 upwards, and anything less on the axis.
	LogY bool
	// LogX spans the points, which must be at least 1, with room for their labels.
	LogX bool
	// Height is in SVG units, of which the width is 560. Zero means 280.
	Height int
	Series []Series
}

//go:embed chart.svg.tmpl
var source string

var svgTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("chart").Parse(source))
})

// SVG returns the chart as an element that also stands alone as a file.
func (c Chart) SVG() (template.HTML, error) {
	var out strings.Builder
	err := svgTemplate().Execute(&out, c.layOut())
	return template.HTML(out.String()), err
}

type layout struct {
	Chart
	Width, Left, Right, Top, Bottom int
	Middle                          Point
	XTicks, YTicks                  []tick
	Shapes                          []shape
	Captions                        []caption
}

type shape struct {
	Series
	LegendX     int
	Bars        []bar
	Line, Marks []Point
}

type bar struct{ X, Y, Width, Height float64 }

func (c Chart) layOut() layout {
	c.Height = cmp.Or(c.Height, usualHeight)
	bottom := c.Height - bottomMargin
	x, y := c.axes()
	l := layout{
		Chart: c, Width: width, Left: left, Right: right, Top: top, Bottom: bottom,
		Middle: Point{(left + right) / 2, float64((top + bottom) / 2)}, XTicks: x.ticks(), YTicks: y.ticks(),
	}
	if c.LogX {
		l.XTicks = x.logTicks()
	}
	legendX := left
	for _, s := range c.Series {
		l.Shapes = append(l.Shapes, s.place(x, y, legendX))
		legendX += 36 + 7*len(s.Name)
	}
	l.Captions = l.placeCaptions()
	return l
}

func (c Chart) axes() (x, y axis) {
	x = axis{low: math.Inf(1), high: math.Inf(-1), from: left, to: right, whole: true, log: c.LogX}
	y = axis{low: math.Inf(1), high: math.Inf(-1), from: float64(c.Height - bottomMargin), to: top, log: c.LogY}
	for _, s := range c.Series {
		for _, p := range s.Points {
			x.cover(p.X)
			y.cover(p.Y)
			if s.Style == Bars {
				x.cover(p.X - 0.5)
				x.cover(p.X + 0.5)
				y.cover(0)
			}
		}
	}
	x.widenIfEmpty()
	y.widenIfEmpty()
	if c.LogX {
		x.pad(0.1)
		y.pad(0.04)
	}
	y.roundOut()
	return x, y
}

func (s Series) place(x, y axis, legendX int) shape {
	const barWidth = 0.8
	placed := shape{Series: s, LegendX: legendX}
	for _, p := range s.Points {
		at := Point{x.position(p.X), y.position(p.Y)}
		if s.Style != Bars {
			placed.Line = append(placed.Line, at)
			continue
		}
		edge := x.position(p.X - barWidth/2)
		placed.Bars = append(placed.Bars, bar{edge, at.Y, tenths(2 * (at.X - edge)), tenths(y.from - at.Y)})
	}
	if s.Style == MarkedLine {
		placed.Marks = placed.Line
	}
	return placed
}
