package reference

// The parameters of coefficient-pages.md.

// zigzag gives the place of each coefficient, by its number in zigzag order.
var zigzag = [64]int64{
	0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
	35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
}

// standardSteps are the luminance and the chrominance table.
var standardSteps = [2][64]int64{{
	16, 11, 10, 16, 24, 40, 51, 61,
	12, 12, 14, 19, 26, 58, 60, 55,
	14, 13, 16, 24, 40, 57, 69, 56,
	14, 17, 22, 29, 51, 87, 80, 62,
	18, 22, 37, 56, 68, 109, 103, 77,
	24, 35, 55, 64, 81, 104, 113, 92,
	49, 64, 78, 87, 103, 121, 120, 101,
	72, 92, 95, 98, 112, 100, 103, 99,
}, {
	17, 18, 24, 47, 99, 99, 99, 99,
	18, 21, 26, 66, 99, 99, 99, 99,
	24, 26, 56, 99, 99, 99, 99, 99,
	47, 66, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
}}

// A component has h by v blocks in a cell. Its steps are by place.
type component struct {
	h, v  int64
	steps [64]int64
}

// readCoefficientParameters returns the pixels in a cell.
func (p *page) readCoefficientParameters(f *fields) (area int64) {
	inRange(p.channels, 1, 4, "the number of components")
	width, height := f.ranged(1, 1<<28, "a picture's width"), f.ranged(1, 1<<28, "a picture's height")
	b := f.unsigned(1)
	must(b>>4 == 8 || b>>4 == 12, "a precision of 8 or 12")
	transform := inRange(b&15, 0, 3, "transform")
	must(p.channels == []int64{p.channels, 3, 4, 4}[transform], "the components that the transform needs")

	p.components = readComponents(f, p.channels)
	for _, c := range p.components {
		p.spans = append(p.spans, 64*c.h*c.v)
	}
	hMax, vMax := largestFactors(p.components)
	inRange(p.width-ceilDiv(width, 8*hMax), 0, 8192, "the number of spare cells across")
	inRange(p.height-ceilDiv(height, 8*vMax), 0, 8192, "the number of spare cells down")
	return 64 * hMax * vMax
}

func largestFactors(components []component) (hMax, vMax int64) {
	for _, c := range components {
		hMax, vMax = max(hMax, c.h), max(vMax, c.v)
	}
	return hMax, vMax
}

func readFactors(b int64) component {
	return component{h: inRange(b>>4, 1, 4, "H"), v: inRange(b&15, 1, 4, "V")}
}

func readComponents(f *fields, count int64) (components []component) {
	for earlier := range count {
		c := readFactors(f.unsigned(1))
		form := inRange(f.unsigned(1), 0, 200+earlier, "form")
		if form == 0 {
			for _, place := range zigzag {
				c.steps[place] = f.ranged(0, 65535, "a step")
			}
		} else {
			c.steps = stepsOfForm(form, components)
		}
		for higher := form + 1; higher <= 200+earlier; higher++ {
			must(stepsOfForm(higher, components) != c.steps, "the highest form that gives the steps")
		}
		components = append(components, c)
	}
	return components
}

func stepsOfForm(form int64, earlier []component) (steps [64]int64) {
	if form > 200 {
		return earlier[form-201].steps
	}
	quality := (form-1)%100 + 1
	scale := 200 - 2*quality
	if quality < 50 {
		scale = 5000 / quality
	}
	for place, t := range standardSteps[(form-1)/100] {
		steps[place] = clamp((t*scale+50)/100, 1, 255)
	}
	return steps
}
