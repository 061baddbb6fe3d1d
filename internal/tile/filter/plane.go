package filter

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

// A plane is a channel and its predictor, made ready for coding.
type plane struct {
	channel  int
	alphabet *residual.Alphabet
	*predictor
	// positionTable maps sample values to positions, for the encoder.
	positionTable func() []int16

	baseFilter  []int16
	atomFilters [][]int16
	network     *network
	denseLayers []kernel.DenseLayer
	weights     []int16
}

func newPlane(c channel, predictor *predictor, family *residual.Family) *plane {
	p := &plane{channel: c.index, alphabet: residual.NewAlphabet(c.levels.values, c.levels.widths, family), predictor: predictor}
	p.positionTable = sync.OnceValue(func() []int16 {
		table := make([]int16, 1<<bits.Len16(slices.Max(c.levels.values)))
		for level, value := range c.levels.values {
			table[value] = p.alphabet.Centers[level]
		}
		return table
	})
	return p
}

func (p *plane) compileFilters() {
	p.baseFilter, p.atomFilters = p.taps.expand(p.base, unitGain), nil
	for _, atom := range p.atoms {
		p.atomFilters = append(p.atomFilters, p.taps.expand(atom, 0))
	}
}

// startPosition is what the first sample's neighbours hold.
func (p *plane) startPosition() int16 { return p.alphabet.Centers[len(p.alphabet.Centers)/2] }

// skewedRows holds 8 rows of a plane, each shifted right by slope from the one above,
// so that its columns are the steps of a row of patches.
type skewedRows struct {
	width, stride int
	cells         []int16
}

func newSkewedRows(width int) skewedRows {
	stride := roundUp(width+slope*(patchSide-1), patchSide)
	return skewedRows{width, stride, make([]int16, patchSide*stride)}
}

func (b skewedRows) row(y int) []int16 { return b.cells[y%patchSide*(b.stride+slope):][:b.width] }

// load copies the plane's samples from src to the n-th positions field of g.
func (p *plane) load(g *grid, n int, src raster.Block) {
	b, table := newSkewedRows(src.Width), p.positionTable()
	for top := 0; top < src.Height; top += patchSide {
		for y := top; y < min(top+patchSide, src.Height); y++ {
			positions := b.row(y)
			for x, v := range src.Row(p.channel, y)[:len(positions)] {
				positions[x] = table[v]
			}
		}
		kernel.Transpose(g.cells[g.positions(n)+g.index(0, top):], b.cells, g.stride, patchSide*g.stride, b.stride, patchSide, b.stride/patchSide)
	}
	g.wholeBorder(g.positions(n), p.startPosition())
}

// store is the inverse of load.
func (p *plane) store(dst raster.Block, g *grid, n int) {
	b := newSkewedRows(dst.Width)
	for top := 0; top < dst.Height; top += patchSide {
		kernel.Transpose(b.cells, g.cells[g.positions(n)+g.index(0, top):], b.stride, patchSide, g.stride, patchSide*g.stride, b.stride/patchSide)
		for y := top; y < min(top+patchSide, dst.Height); y++ {
			p.alphabet.Values(dst.Row(p.channel, y), b.row(y))
		}
	}
}
