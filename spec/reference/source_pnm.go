package reference

import (
	"bytes"
	"fmt"
	"strconv"
)

func rebuildPNM(out *output, r *recipe, pages []*page) {
	gaps := pnmGaps{table: map[[3]int64]string{}}
	for _, p := range pages {
		number := r.numberIn(1, 15, "a PNM kind")
		kind := inRange(number%8, 1, 7, "a PNM kind")
		must(kind != 1 && kind != 4 || p.channels == 1 && p.depth == 1, "one bit a pixel in PBM")
		var header []byte
		if number > 8 {
			header = r.textUpTo(1<<24, "a PNM header")
		}
		if len(header) == 0 {
			header = pnmHeader(p, kind)
		}
		out.write(header)

		padding, gapSeries := rowPadding{series: series{recipe: r}}, series{recipe: r}
		for y := range p.height {
			switch {
			case kind <= 3:
				gaps.writeRow(out, &gapSeries, p, y)
			case kind == 4:
				out.write(padding.pad(p.packRow(y, 0, 1, 1), ceilDiv(p.width, 8)))
			default:
				out.write(p.packRow(y, 0, 1, 8*ceilDiv(p.depth, 8)).bytes)
			}
		}
	}
	out.write(r.rest)
}

func pnmHeader(p *page, kind int64) []byte {
	if kind == 1 || kind == 4 {
		return fmt.Appendf(nil, "P%d\n%d %d\n", kind, p.width, p.height)
	}
	if kind != 7 {
		return fmt.Appendf(nil, "P%d\n%d %d\n%d\n", kind, p.width, p.height, p.maxValue)
	}
	tupleType := "GRAYSCALE"
	switch {
	case p.colour == rgbColour:
		tupleType = "RGB"
	case p.colour == cmykColour:
		tupleType = "CMYK"
	case p.maxValue == 1:
		tupleType = "BLACKANDWHITE"
	}
	if p.alpha != 0 {
		tupleType += "_ALPHA"
	}
	return fmt.Appendf(nil, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n", p.width, p.height, p.channels, p.maxValue, tupleType)
}

// pnmGaps guesses the white space of plain rows.
type pnmGaps struct {
	recent           [10]string
	table            map[[3]int64]string // by rule, position and shape
	position, misses [2]int64
}

func (g *pnmGaps) writeRow(out *output, s *series, p *page, y int64) {
	for i := range p.width * p.channels {
		digits := strconv.AppendInt(nil, p.at(i%p.channels, i/p.channels, y), 10)
		out.write(g.next(s, size(digits), i == 0))
		out.write(digits)
	}
}

func (g *pnmGaps) next(s *series, digits int64, startsRow bool) []byte {
	shape := digits - 1 + 5*one(startsRow)
	keys := [2][3]int64{{0, g.position[0], shape}, {1, g.position[1], shape}}
	var by [2]string
	for rule, key := range keys {
		var isSet bool
		if by[rule], isSet = g.table[key]; !isSet {
			by[rule] = g.recent[shape]
		}
	}
	gap := []byte(by[one(g.misses[1] < g.misses[0])])
	if !s.guessIsRight() {
		gap = s.textUpTo(1<<24, "a gap")
	}

	for rule, key := range keys {
		g.misses[rule] += one(by[rule] != string(gap))
		if len(gap) <= 16 {
			g.recent[shape], g.table[key] = string(gap), string(gap)
		}
	}
	lineStart := bytes.LastIndexAny(gap, "\n\r") + 1
	if lineStart > 0 {
		g.position = [2]int64{}
	}
	g.position[0] = min(g.position[0]+1, 4095)
	g.position[1] = min(g.position[1]+size(gap[lineStart:])+digits, 4095)
	return gap
}
