package deflate

import (
	"slices"

	"github.com/mdlz/mdlz/internal/entropy"
)

// predict makes h the header that zlib writes for a block with these symbols.
func (h *header) predict(c *census) {
	*h = header{runs: h.runs[:0]}
	c.literals[endOfBlock] = 1
	h.literals = zlibLengths(h.lengths[:], c.literals[:], maxCodeLength)
	h.distances = zlibLengths(h.lengths[h.literals:], c.distances[:], maxCodeLength)
	h.runs = appendZlibRuns(appendZlibRuns(h.runs, h.literalLengths()), h.distanceLengths())
	h.runLengths = zlibRunLengths(h.runs)
	h.runCodes = usedRunCodes(&h.runLengths)
}

func zlibRunLengths(runs []run) (lengths [runSymbols]uint8) {
	var counts [runSymbols]int
	for _, r := range runs {
		counts[r.symbol]++
	}
	zlibLengths(lengths[:], counts[:], maxRunLength)
	return lengths
}

func usedRunCodes(lengths *[runSymbols]uint8) int {
	n := runSymbols
	for n > 4 && lengths[runOrder[n-1]] == 0 {
		n--
	}
	return n
}

// streak counts the lengths at the start that equal value.
func streak(lengths []uint8, value uint8) int {
	for i, n := range lengths {
		if n != value {
			return i
		}
	}
	return len(lengths)
}

func appendZlibRuns(runs []run, lengths []uint8) []run {
	for i := 0; i < len(lengths); {
		value := lengths[i]
		next := run{value, 1}
		if n := streak(lengths[i:], value); n >= minRun && value == 0 {
			next = zeroRun(min(n, maxZeros))
		} else if n >= minRun && i > 0 && lengths[i-1] == value {
			next = run{repeatPrevious, uint8(min(n, maxRepeat))}
		}
		runs = append(runs, next)
		i += int(next.count)
	}
	return runs
}

// A node is a subtree of a Huffman tree: from the top its weight, its height
// and its index. Nodes are ordered without regard to the index.
type node uint64

func newNode(weight, height, index int) node {
	return node(weight)<<32 | node(height)<<16 | node(index)
}

func (n node) weight() int            { return int(n >> 32) }
func (n node) height() int            { return int(uint16(n >> 16)) }
func (n node) index() int             { return int(uint16(n)) }
func (n node) atMost(other node) bool { return n>>16 <= other>>16 }

// sink restores a binary heap. How it breaks ties decides the code lengths.
func sink(heap []node, i int) {
	n := heap[i]
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].atMost(heap[child]) {
			child++
		}
		if n.atMost(heap[child]) {
			break
		}
		heap[i] = heap[child]
	}
	heap[i] = n
}

// appendLeaves appends the symbols in use, made up to two as zlib does, and
// returns one more than the highest.
func appendLeaves(heap []node, counts []int) (leaves []node, symbols int) {
	for symbol, count := range counts {
		if count > 0 {
			heap, symbols = append(heap, newNode(count, 0, symbol)), symbol+1
		}
	}
	for len(heap) < 2 {
		symbol := 0
		if symbols < 3 {
			symbol = symbols
			symbols++
		}
		heap = append(heap, newNode(1, 0, symbol))
	}
	return heap, symbols
}

// zlibLengths sets in zeroed lengths the code that zlib builds for counts, and
// returns one more than the highest symbol that has a codeword.
func zlibLengths(lengths []uint8, counts []int, limit uint8) int {
	var parent [2 * literalSymbols]uint16
	heap, symbols := appendLeaves(make([]node, 0, literalSymbols), counts)
	for i := len(heap)/2 - 1; i >= 0; i-- {
		sink(heap, i)
	}
	merged := make([]uint16, 0, len(parent)) // lightest first
	for index := symbols; len(heap) > 1; index++ {
		a := heap[0]
		heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
		sink(heap, 0)
		b := heap[0]
		heap[0] = newNode(a.weight()+b.weight(), max(a.height(), b.height())+1, index)
		sink(heap, 0)
		parent[a.index()], parent[b.index()] = uint16(index), uint16(index)
		merged = append(merged, uint16(a.index()), uint16(b.index()))
	}

	var depth [len(parent)]uint8
	tooDeep := 0
	for _, n := range slices.Backward(merged) {
		tooDeep += entropy.ToBit(depth[parent[n]] == limit)
		depth[n] = min(depth[parent[n]]+1, limit)
	}
	copy(lengths, depth[:symbols])
	if tooDeep > 0 {
		leaves := slices.DeleteFunc(merged, func(n uint16) bool { return int(n) >= symbols })
		rebalance(lengths, leaves, tooDeep, limit)
	}
	return symbols
}

// rebalance mends a code in which tooDeep nodes were raised to the limit.
func rebalance(lengths []uint8, leaves []uint16, tooDeep int, limit uint8) {
	var perLength [maxCodeLength + 1]int
	for _, symbol := range leaves {
		perLength[lengths[symbol]]++
	}
	for ; tooDeep > 0; tooDeep -= 2 {
		n := limit - 1
		for perLength[n] == 0 {
			n--
		}
		perLength[n]--
		perLength[n+1] += 2
		perLength[limit]--
	}
	for _, symbol := range leaves {
		for perLength[limit] == 0 {
			limit--
		}
		perLength[limit]--
		lengths[symbol] = limit
	}
}
