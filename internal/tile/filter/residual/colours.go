package residual

import (
	"encoding/binary"
	"math/bits"

	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

const (
	// A window is the levels around the prediction whose slots are shared out again.
	windowLevels = 7
	colourBits   = 21
	// A count that is about to pass maxCount halves its window, so that recent colours weigh more.
	maxCount = 31
	// A level's class is the bit lengths of its window's total count and of its own.
	countClasses, totalClasses = 8, 9
	refitPeriod                = 256
	// oneSample is the unit of hits and expected.
	oneSample = 1 << 24
)

// Colours gives weight to the colours seen so far. Pictures that were once luma and
// chroma use few of the possible colours, so the earlier planes leave a sample only
// some of its levels. Its zero value is ready for Start.
type Colours struct {
	// Keep makes it keep the windows of the last run, for an Ideal.
	Keep bool

	// counts has a run of levels at the hash of each pair of earlier samples.
	counts []uint8
	// For each class, weights holds hits/expected: how much more often its levels
	// came than their distributions said.
	hits, expected, weights [totalClasses][countClasses]uint64
	untilRefit              int

	// These are by lane of the current run.
	references [2][]int16
	firsts     []int32
	rows       []uint32 // where the counts start
	edges      []uint32 // windowLevels+1 rows of slots
	stride     int      // of edges
	positions  []int16
	kept       []keptWindow
	prefetched uint8
}

type keptWindow struct {
	first   int
	weights [windowLevels]uint64
}

// Start begins a plane. It returns nil if the plane has too few levels to weigh.
func (c *Colours) Start(a *Alphabet) *Colours {
	if len(a.Centers) < windowLevels {
		return nil
	}
	if c.counts == nil {
		c.counts = make([]uint8, 1<<colourBits+MaxPositions+8)
	} else {
		clear(c.counts)
	}
	clear(c.hits[:])
	clear(c.expected[:])
	c.untilRefit = 0
	return c
}

// Refer gives the positions, in the two planes before, of the next run of samples.
func (c *Colours) Refer(last, earlier []int16) { c.references = [2][]int16{last, earlier} }

// openWindows finds each lane's window, the slots at its edges, and its counts.
func (c *Colours) openWindows(lanes int, predicted []int16, blocks []kernel.Block, a *Alphabet) {
	c.stride, c.kept = len(blocks)*kernel.BlockLanes, c.kept[:0]
	if len(c.firsts) < c.stride {
		c.firsts, c.rows = make([]int32, 2*c.stride), make([]uint32, 2*c.stride)
		c.positions, c.edges = make([]int16, 2*c.stride), make([]uint32, 2*c.stride*(windowLevels+1))
	}
	firsts, touched := c.firsts[:lanes], uint8(0)
	for lane := range firsts {
		first := min(max(a.Level(predicted[lane])-windowLevels/2, 0), len(a.Centers)-windowLevels)
		key := uint32(uint16(c.references[0][lane]))<<16 | uint32(uint16(c.references[1][lane]))
		firsts[lane], c.rows[lane] = int32(first), key*0x9e3779b1>>(32-colourBits)
		// Reading the counts here lets the cache misses of many lanes overlap.
		touched |= c.counts[int(c.rows[lane])+first]
	}
	c.prefetched = touched
	for j := 0; j < windowLevels; j += 2 {
		for lane, first := range firsts {
			c.positions[lane] = a.Centers[int(first)+j]
		}
		kernel.Intervals(c.edges[j*c.stride:], c.edges[(j+1)*c.stride:], c.positions, blocks, a.family.curves(), &a.axis)
	}
}

// A window is one sample's share-out: level first+j has the slots from edges[j] to edges[j+1].
type window struct {
	first  int
	edges  [windowLevels + 1]uint32
	row    int
	counts uint64 // a byte for each level
	total  int    // the class of their sum
	// shares holds each level's probability within the window, over its weight.
	shares [windowLevels]uint64
}

func (w *window) class(j int) int { return bits.Len8(uint8(w.counts>>(8*j&63))) % countClasses }

// weigh fills in a lane's window. With s the slots that the distribution gives a level,
// and S their sum over the window, the level now gets
//
//	1 + (S − 7)·s·weight / Σ s·weight
func (c *Colours) weigh(w *window, lane int) {
	if c.untilRefit--; c.untilRefit < 0 {
		c.refit()
	}
	const everyByte = 0x0001010101010101
	w.first, w.row = int(c.firsts[lane]), int(c.rows[lane])
	w.counts = binary.LittleEndian.Uint64(c.counts[w.row+w.first:]) & (0xff * everyByte)
	w.total = bits.Len8(uint8(w.counts * everyByte >> 48))
	for j := range w.edges {
		w.edges[j] = c.edges[j*c.stride+lane]
	}
	var weights [windowLevels]uint64
	sum, byClass := uint64(0), &c.weights[w.total]
	for j := range weights {
		weights[j], w.shares[j] = byClass[w.class(j)], uint64(w.edges[j+1]-w.edges[j])
		sum += w.shares[j] * weights[j]
	}
	inverse, spare, edge := 1<<60/sum, uint64(w.edges[windowLevels]-w.edges[0]-windowLevels), w.edges[0]
	for j, weight := range &weights {
		share := w.shares[j] * inverse >> 28
		w.shares[j], w.edges[j] = share, edge
		edge += 1 + uint32(share*weight*spare>>32)
	}
	if c.Keep {
		c.kept = append(c.kept, keptWindow{w.first, weights})
	}
}

// learn counts a sample's level.
func (c *Colours) learn(w *window, level int) {
	if j := level - w.first; j >= 0 && j < windowLevels {
		c.hits[w.total][w.class(j)] += oneSample
		expected := &c.expected[w.total]
		for j, share := range &w.shares {
			expected[w.class(j)] += share
		}
	}
	if count := &c.counts[w.row+level]; *count < maxCount {
		*count++
		return
	}
	for j, count := range c.counts[w.row+w.first:][:windowLevels] {
		c.counts[w.row+w.first+j] = count - count/2
	}
}

// refit sets weight = 256·(hits + 2)/(expected + 2), and lets both fade.
func (c *Colours) refit() {
	c.untilRefit = refitPeriod - 1
	for total := range c.weights {
		for class := range c.weights[total] {
			hits, expected := &c.hits[total][class], &c.expected[total][class]
			c.weights[total][class] = min(max((*hits+2*oneSample)<<8/(*expected+2*oneSample), 1), 1<<16-1)
			*hits, *expected = *hits-*hits>>6, *expected-*expected>>6
		}
	}
}
