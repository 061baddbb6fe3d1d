package chart

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
)

func labels(ticks []tick) (list []string) {
	for _, t := range ticks {
		list = append(list, t.Label)
	}
	return list
}

func TestTicksAreRoundAndCoverTheData(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		log       bool
		want      string
	}{
		{5.31, 5.68, false, "5.30 5.35 5.40 5.45 5.50 5.55 5.60 5.65 5.70"},
		{0, 53, false, "0 10 20 30 40 50 60"},
		{0, 150000, true, "1 10 100 1k 10k 100k 1M"},
	} {
		l := Chart{LogY: c.log, Series: []Series{{Points: []Point{{0, c.low}, {1, c.high}}}}}.layOut()
		if got := strings.Join(labels(l.YTicks), " "); got != c.want {
			t.Errorf("%v to %v has ticks %s, want %s", c.low, c.high, got, c.want)
		}
	}
}

func TestBarsStandOnZero(t *testing.T) {
	bars := Chart{Series: []Series{{Style: Bars, Points: []Point{{0, 20}, {1, 40}}}}}.layOut().Shapes[0].Bars
	if got, want := []float64{bars[0].Height, bars[1].Height}, []float64{((usualHeight - bottomMargin) - top) / 2, (usualHeight - bottomMargin) - top}; !slices.Equal(got, want) {
		t.Errorf("heights are %v, want %v", got, want)
	}
}

func TestAnyChartIsWellFormed(t *testing.T) {
	for _, points := range [][]Point{nil, {{3, 3}}, {{-1, 0}, {1, 0}}} {
		for _, style := range []Style{Line, MarkedLine, Bars} {
			svg, err := Chart{Title: `"<&`, Series: []Series{{Name: "<a", Style: style, Points: points}}}.SVG()
			if err == nil {
				err = xml.Unmarshal([]byte(svg), new(struct{}))
			}
			if err != nil || strings.Contains(string(svg), "NaN") {
				t.Errorf("%v: %v in %s", points, err, svg)
			}
		}
	}
}

func TestLabelsOfCrowdedPointsStayApartAndInside(t *testing.T) {
	points := Series{Style: MarkedLine, Points: []Point{{10, 9}, {500, 8}, {505, 8}, {510, 8}}, Labels: []string{"first", "second", "third", "the last one"}}
	l := Chart{LogX: true, Series: []Series{points}}.layOut()
	if len(l.Captions) != 4 || len(l.XTicks) != 6 {
		t.Fatalf("got %v and %v", l.Captions, l.XTicks)
	}
	for i, c := range l.Captions {
		for _, earlier := range l.Captions[:i] {
			if c.box().Overlaps(earlier.box()) || c.box().Max.X > width {
				t.Errorf("%v is badly placed beside %v", c, earlier)
			}
		}
	}
}
