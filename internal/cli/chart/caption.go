package chart

import "image"

// A caption is a point's label, in its place.
type caption struct {
	X, Y                int
	Anchor, Color, Text string
}

// The room that a letter and a mark take.
const letterWidth, letterHeight, markRadius = 6, 11, 5

// placeCaptions puts each label on the side of its point where it covers least.
func (l layout) placeCaptions() (captions []caption) {
	var taken []image.Rectangle
	for _, s := range l.Shapes {
		taken = append(taken, s.ink()...)
	}
	frame := image.Rect(l.Left, l.Top-letterHeight, l.Width, l.Bottom)
	for _, s := range l.Shapes {
		for i, text := range s.Labels {
			var best caption
			least := -1
			for _, c := range around(s.Line[i], text, s.Color) {
				cost := 4 * (area(c.box()) - area(c.box().Intersect(frame)))
				for _, box := range taken {
					cost += area(c.box().Intersect(box))
				}
				if least < 0 || cost < least {
					best, least = c, cost
				}
			}
			captions, taken = append(captions, best), append(taken, best.box())
		}
	}
	return captions
}

// ink returns boxes over a shape's marks, and smaller ones along its line.
func (s shape) ink() (boxes []image.Rectangle) {
	const steps = 24
	square := func(x, y float64, radius int) image.Rectangle {
		return image.Rect(int(x), int(y), int(x), int(y)).Inset(-radius)
	}
	for i, p := range s.Marks {
		boxes = append(boxes, square(p.X, p.Y, markRadius))
		for step := 1.0; i > 0 && step < steps; step++ {
			before := s.Marks[i-1]
			boxes = append(boxes, square(p.X+(before.X-p.X)*step/steps, p.Y+(before.Y-p.Y)*step/steps, 2))
		}
	}
	return boxes
}

func around(p Point, text, color string) (places []caption) {
	const gap = markRadius + 2
	x, level, above, below := int(p.X), int(p.Y)+letterHeight/2-1, int(p.Y)-gap, int(p.Y)+gap+letterHeight-2
	for _, y := range []int{level, above, below} {
		places = append(places, caption{x + gap, y, "start", color, text}, caption{x - gap, y, "end", color, text})
	}
	return append(places, caption{x, above, "middle", color, text}, caption{x, below, "middle", color, text})
}

func (c caption) box() image.Rectangle {
	length := letterWidth * len(c.Text)
	start := c.X - map[string]int{"middle": length / 2, "end": length}[c.Anchor]
	return image.Rect(start, c.Y-letterHeight+2, start+length, c.Y+2)
}

func area(r image.Rectangle) int { return r.Dx() * r.Dy() }
