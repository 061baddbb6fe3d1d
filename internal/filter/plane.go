package filter

import (
	"github.com/mdlz/mdlz/internal/filter/residual"
	"github.com/mdlz/mdlz/internal/raster"
)

// A plane is a channel and its predictor, made ready for coding.
type plane struct {
	channel  int
	values   []uint16 // by level
	alphabet *residual.Alphabet
	*predictor

	baseFilter  []int16
	atomFilters [][]int16
	network     *network
	layers      []denseLayer
}

func newPlane(c channel, p *predictor) *plane {
	return &plane{channel: c.index, values: c.levels.values, alphabet: c.levels.alphabet(), predictor: p}
}

func (p *plane) compileFilters() {
	p.baseFilter, p.atomFilters = p.taps.expand(p.base, unitGain), nil
	for _, atom := range p.atoms {
		p.atomFilters = append(p.atomFilters, p.taps.expand(atom, 0))
	}
}

// startPosition is what the first sample's neighbours hold.
func (p *plane) startPosition() int16 { return p.alphabet.Centers[len(p.values)/2] }

// positionTable maps sample values to positions.
func (p *plane) positionTable(depth int) []int16 {
	table := make([]int16, 1<<depth)
	for level, value := range p.values {
		table[value] = p.alphabet.Centers[level]
	}
	return table
}

// load copies the plane's samples from src to the n-th positions field of g.
func (p *plane) load(g *grid, n int, src raster.Block, table []int16) {
	for y := range src.Height {
		at := g.positions(n) + g.index(0, y)
		for _, v := range src.Row(p.channel, y) {
			g.cells[at] = table[v]
			at += g.stride
		}
	}
	g.wholeBorder(g.positions(n), p.startPosition())
}

// store is the inverse of load.
func (p *plane) store(dst raster.Block, g *grid, n int) {
	for y := range dst.Height {
		at, row := g.positions(n)+g.index(0, y), dst.Row(p.channel, y)
		for x := range row {
			row[x] = p.values[p.alphabet.Level(g.cells[at])]
			at += g.stride
		}
	}
}
