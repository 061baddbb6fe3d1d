package residual

import (
	"encoding/binary"
	"math/bits"

	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
)

const (
	// A window is the levels around the prediction whose slots are shared out again.
	windowLevels = 7
	colourBits   = 21
	// A count that is about to pass maxCount halves its window, so that recent colours weigh more.
	maxCount = 31
	// A level's class is the bit lengths of its window's total count and of its own.
	countClasses, totalClasses = 6, 9
	// The weights are fitted to one sample in tallyPeriod, and renewed every refitPeriod.
	tallyPeriod, refitPeriod = 4, 512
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
	hits, expected [totalClasses][countClasses]uint64
	weights        [totalClasses][maxCount + 1]uint16 // by count
	samples        uint

	// These are by lane of the current run.
	references   [2][]int16
	firsts       []int32
	rows         []uint32                   // where the counts start
	edges        [][windowLevels + 1]uint32 // as the distribution gives them
	starts, ends []uint32
	positions    []int16
	kept         []keptWindow
	prefetched   uint8
}

type keptWindow struct {
	first   int
	weights [windowLevels]uint16
}

// Start begins a plane. It returns nil if the plane has too few levels to weigh.
func (c *Colours) Start(a *Alphabet) *Colours {
	if len(a.Centers) < windowLevels {
		return nil
	}
	if c.counts == nil {
		c.counts = spool.Large[uint8](1<<colourBits + MaxPositions + 8)
	} else {
		clear(c.counts)
	}
	clear(c.hits[:])
	clear(c.expected[:])
	c.samples = 0
	return c
}

// Refer gives the positions, in the two planes before, of the next run of samples.
func (c *Colours) Refer(last, earlier []int16) { c.references = [2][]int16{last, earlier} }

// openWindows finds each lane's window, the slots at its edges, and its counts.
func (c *Colours) openWindows(lanes int, predicted []int16, blocks []kernel.Block, a *Alphabet) {
	c.kept = c.kept[:0]
	if n := len(blocks) * kernel.BlockLanes; len(c.firsts) < n {
		c.firsts, c.rows = make([]int32, 2*n), make([]uint32, 2*n)
		c.positions, c.edges = make([]int16, 2*n), make([][windowLevels + 1]uint32, 2*n)
		c.starts, c.ends = make([]uint32, 2*n), make([]uint32, 2*n)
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
		positions, centers := c.positions[:lanes], a.Centers[j:]
		for lane, first := range firsts {
			positions[lane] = centers[first]
		}
		kernel.Intervals(c.starts, c.ends, c.positions, blocks, a.family.curves(), &a.axis)
		edges, ends := c.edges[:lanes], c.ends[:lanes]
		for lane, start := range c.starts[:lanes] {
			edges[lane][j], edges[lane][j+1] = start, ends[lane]
		}
	}
}

// A window is one sample's share-out: level first+j has the slots from edges[j] to edges[j+1].
type window struct {
	first   int
	edges   [windowLevels + 1]uint32
	counts  *[windowLevels + 1]uint8 // the last is spare
	total   int                      // the class of their sum
	inverse uint64                   // 2^60 / Σ slots·weight
}

// weigh fills in a lane's window. With s the slots that the distribution gives a level,
// and S their sum over the window, the level now gets
//
//	1 + (S − 7)·s·weight / Σ s·weight
func (c *Colours) weigh(w *window, lane int) {
	if c.samples%refitPeriod == 0 {
		c.refit()
	}
	const everyByte = 0x0001010101010101
	w.first = int(c.firsts[lane])
	w.counts = (*[windowLevels + 1]uint8)(c.counts[int(c.rows[lane])+w.first:])
	w.total = bits.Len8(uint8(binary.LittleEndian.Uint64(w.counts[:]) * everyByte >> 48))
	edges, weights := &c.edges[lane], &c.weights[w.total]
	// These lines are the model's slowest, and the compiler does not unroll loops.
	weighed := func(j int) uint64 { return uint64(edges[j+1]-edges[j]) * uint64(weights[w.counts[j]&maxCount]) }
	below1 := weighed(0)
	below2 := below1 + weighed(1)
	below3 := below2 + weighed(2)
	below4 := below3 + weighed(3)
	below5 := below4 + weighed(4)
	below6 := below5 + weighed(5)
	w.inverse = 1 << 60 / (below6 + weighed(6))
	start, end := edges[0], edges[windowLevels]
	factor := w.inverse * uint64(end-start-windowLevels) >> 28
	edge := func(j uint32, below uint64) uint32 { return start + j + uint32(below*factor>>32) }
	w.edges[0], w.edges[1], w.edges[2], w.edges[3] = start, edge(1, below1), edge(2, below2), edge(3, below3)
	w.edges[4], w.edges[5], w.edges[6], w.edges[7] = edge(4, below4), edge(5, below5), edge(6, below6), end
	if c.Keep {
		kept := keptWindow{first: w.first}
		for j := range kept.weights {
			kept.weights[j] = weights[w.counts[j]]
		}
		c.kept = append(c.kept, kept)
	}
}

// learn counts a lane's level.
func (c *Colours) learn(w *window, lane, level int) {
	if j := level - w.first; c.samples%tallyPeriod == 0 && j >= 0 && j < windowLevels {
		c.tally(w, &c.edges[lane], j)
	}
	c.samples++
	if count := &c.counts[int(c.rows[lane])+level]; *count < maxCount {
		*count++
		return
	}
	for j, count := range w.counts[:windowLevels] {
		w.counts[j] = count - count/2
	}
}

// tally sets a hit against each level's probability within the window, over its weight.
func (c *Colours) tally(w *window, edges *[windowLevels + 1]uint32, hit int) {
	c.hits[w.total][bits.Len8(w.counts[hit])] += oneSample
	expected := &c.expected[w.total]
	for j, count := range w.counts[:windowLevels] {
		expected[bits.Len8(count)] += uint64(edges[j+1]-edges[j]) * w.inverse >> 28
	}
}

// refit sets weight = 256·(hits + 1)/(expected + 1), and lets both fade.
func (c *Colours) refit() {
	for total := range c.weights {
		for class := range min(total+1, countClasses) {
			hits, expected := &c.hits[total][class], &c.expected[total][class]
			weight := uint16(min(max((*hits+oneSample)<<8/(*expected+oneSample), 1), 1<<16-1))
			for count := 1 << class >> 1; count < 1<<class; count++ {
				c.weights[total][count] = weight
			}
			*hits, *expected = *hits-*hits>>6, *expected-*expected>>6
		}
	}
}
