package wide

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
)

const (
	// Ladders are judged on so many squares of a channel, of so many keys a side.
	sampleSquares, sampleSide = 24, 12
	// levelBits is roughly what a model of pictures pays to list a level.
	levelBits = 0.7
)

// A fit is a mapping with the depth of its coarse samples, and a rough count of
// the bits that the channel would take.
type fit struct {
	mapping
	depth int
	bits  float64
}

// A square is rows of keys.
type square [][]int64

func (c channel) sample() (squares []square) {
	for i := range sampleSquares {
		// Multiples of two irrational numbers spread evenly over an area.
		t := c.tiles[i*len(c.tiles)/sampleSquares]
		width, height := min(sampleSide, t.Width), min(sampleSide, t.Height)
		x, y := (t.Width-width+1)*(i*618%1000)/1000, (t.Height-height+1)*((i*414+207)%1000)/1000
		s, part := make(square, height), t.Crop(x, y, width, height)
		for y := range s {
			s[y] = make([]int64, width)
			readKeys(s[y], part.Row(c.index, y), c.number, c.ranks)
		}
		squares = append(squares, s)
	}
	return squares
}

func (c channel) fitLadder() fit {
	f, squares := c.form(), c.sample()
	var m mapping
	var low, high int64
	m.specials, low, high, m.zeros = c.survey()
	best := fit{bits: math.Inf(1)}
	for _, m.ladder = range candidates(f, squares, low, high, len(m.specials)) {
		m.lowest = m.ladder.rung(low)
		levels := m.ladder.rung(high) - m.lowest + int64(1+len(m.specials))
		trial := fit{mapping: m, depth: bits.Len64(uint64(levels))}
		trial.bits = m.bitsPerKey(squares)*float64(c.count) + levelBits*min(float64(levels), float64(c.count)/2)
		if trial.bits < best.bits {
			best = trial
		}
	}
	best.chooseMode(squares, c.count)
	return best
}

// survey returns the keys that would stretch the ladder, the range of the others,
// and the low bits that are zero in all of those.
func (c channel) survey() (specials []int64, low, high int64, zeros int) {
	f, odd := c.form(), map[int64]int{}
	// The two least and the two greatest finite keys.
	ends := [4]int64{math.MaxInt64, math.MaxInt64, math.MinInt64, math.MinInt64}
	for keys := range c.rows {
		for _, key := range keys {
			if !f.finite(key) {
				if len(odd) < 256 || odd[key] > 0 {
					odd[key]++
				}
				continue
			}
			if key < ends[1] && key != ends[0] {
				ends[0], ends[1] = min(key, ends[0]), max(key, ends[0])
			}
			if key > ends[2] && key != ends[3] {
				ends[2], ends[3] = min(key, ends[3]), max(key, ends[3])
			}
		}
	}
	specials = slices.SortedFunc(maps.Keys(odd), func(a, b int64) int { return cmp.Or(odd[b]-odd[a], cmp.Compare(a, b)) })
	specials = specials[:min(len(specials), maxSpecials-2)]
	if low, high = ends[0], ends[3]; low > high {
		return specials, 0, 0, 0
	}
	if ends[1] < ends[2] {
		inner := f.value(ends[2]) - f.value(ends[1])
		if f.value(ends[1])-f.value(low) > inner/2 {
			specials, low = append(specials, low), ends[1]
		}
		if f.value(high)-f.value(ends[2]) > inner/2 {
			specials, high = append(specials, high), ends[2]
		}
	}
	used := uint64(1) << 63
	for keys := range c.rows {
		for _, key := range keys {
			if low <= key && key <= high {
				used |= magnitude(key)
			}
		}
		if used&1 == 1 {
			break
		}
	}
	return specials, low, high, bits.TrailingZeros64(used)
}

// candidates returns ladders that have room for the keys from low to high: at each
// precision the finest, and those with rungs near the size of the data's steps.
func candidates(f form, squares []square, low, high int64, specials int) (all []ladder) {
	fits := func(l ladder) bool { return l.rung(high)-l.rung(low) < 1<<raster.MaxDepth-1-int64(specials) }
	maxKnee, maxKeep := ladder{form: f}.limits()
	if exact := (ladder{f, 0, maxKeep}); fits(exact) && f.fraction == 0 {
		return []ladder{exact}
	}
	step := typicalStep(f, squares)
	for keep := maxKeep; keep >= 0; keep-- {
		if keep < maxKeep && (keep > 24 || keep%2 == 1) {
			continue
		}
		finest := sort.Search(maxKnee+1, func(knee int) bool { return fits(ladder{f, knee, keep}) })
		near := step
		if f.fraction > 0 {
			near += f.bias() + keep - 1
		}
		for _, knee := range []int{near - 7, near - 4, near - 2, near} {
			if l := (ladder{f, min(max(knee, finest), maxKnee), keep}); fits(l) && !slices.Contains(all, l) {
				all = append(all, l)
			}
		}
	}
	return all
}

// typicalStep returns the exponent of a small difference between neighbours.
func typicalStep(f form, squares []square) int {
	steps := []int{0}
	for _, s := range squares {
		for _, row := range s {
			for x := 1; x < len(row); x++ {
				if d := math.Abs(f.value(row[x]) - f.value(row[x-1])); d > 0 && d < math.MaxFloat64 {
					steps = append(steps, math.Ilogb(d))
				}
			}
		}
	}
	slices.Sort(steps)
	return steps[len(steps)/3]
}

// bitsPerKey estimates the cost of plain remainders, and of coarse samples under a
// Laplacian about the mean of two neighbours, whose scale follows recent errors.
func (m *mapping) bitsPerKey(squares []square) float64 {
	total, count := 0.0, 0
	for _, s := range squares {
		above, scale := make([]float64, len(s[0])), -1.0
		for y, row := range s {
			for x, key := range row {
				sample := m.coarse(key, raster.MaxDepth)
				v := float64(sample)
				miss := math.Abs(v - (above[x]+above[max(x-1, 0)])/2)
				if above[x] = v; x == 0 && len(row) > 1 || y == 0 && len(s) > 1 {
					continue
				}
				if scale < 0 {
					scale = miss
				}
				// The log of the ratio stands in for the ratio, as the real models' tails are heavy.
				total += math.Log2((1+2*scale)*(1+miss/(scale+0.25))*(1+miss/(scale+0.25))) + m.freeBits(key, sample)
				scale, count = scale+(miss-scale)/4, count+1
			}
		}
	}
	return total / float64(count)
}

func (m *mapping) freeBits(key int64, sample uint16) float64 {
	switch rung := magnitude(m.ladder.rung(key)); {
	case sample == 0:
		return float64(m.ladder.bits)
	case int(sample) <= len(m.specials), magnitude(key) == 0 && m.ladder.lowOctaves() > 0:
		return 0
	default:
		_, free := m.ladder.start(rung)
		return float64(max(free-m.zeros, 0) + 2*entropy.ToBit(rung == 0 && m.ladder.lowOctaves() > 0))
	}
}

// chooseMode codes the squares' remainders in each mode, and takes what the best
// saves off the estimate.
func (f *fit) chooseMode(squares []square, count int) {
	var sizes [lastMode + 1]float64
	keys := 0
	for f.mode = range lastMode + 1 {
		s := &stream{Stream: entropy.NewWriter()}
		r, coarse := newRemainderCoder(s, &f.mapping, sampleSide), make([]uint16, sampleSide)
		keys = 0
		for _, square := range squares {
			for y, row := range square {
				copy(r.nextRow(), row)
				for x, key := range row {
					coarse[x] = f.coarse(key, f.depth)
				}
				// The first rows and columns have no true neighbours to predict from.
				skip := min(border+1, len(row)-1)
				r.codeRow(coarse[:skip])
				before := s.Position()
				if r.codeFrom(skip, coarse[:len(row)]); y >= min(border+1, len(square)-1) {
					sizes[f.mode], keys = sizes[f.mode]+s.Position()-before, keys+len(row)-skip
				}
			}
		}
	}
	f.mode = mode(slices.Index(sizes[:], slices.Min(sizes[:])))
	f.bits -= (sizes[plain] - sizes[f.mode]) / float64(keys) * float64(count)
}
