package reference

import (
	"math/bits"
	"slices"
)

// The symbols and codes of RFC 1951, and huffman of deflate.md.

// A zlibSymbol is of code 0, for literals and lengths, or of code 1, for
// distances. The symbols that spell a header have a code of their own.
type zlibSymbol struct{ code, value, extra, extraBits int64 }

// zlibLengthSymbol and zlibDistanceSymbol are the tables of section 3.2.5.
func zlibLengthSymbol(n int64) zlibSymbol {
	if n == 258 {
		return zlibSymbol{value: 285}
	}
	extraBits := max(bitLen(n-3)-3, 0)
	return zlibSymbol{0, 257 + 4*extraBits + (n-3)>>extraBits, n - 3, extraBits}
}

func zlibDistanceSymbol(d int64) zlibSymbol {
	extraBits := max(bitLen(d-1)-2, 0)
	return zlibSymbol{1, 2*extraBits + (d-1)>>extraBits, d - 1, extraBits}
}

type zlibCode struct{ lengths, codewords []int64 }

// newZlibCode is section 3.2.2.
func newZlibCode(lengths []int64) zlibCode {
	c, next := zlibCode{lengths, make([]int64, len(lengths))}, uint16(0)
	for n := int64(1); n <= 15; n, next = n+1, 2*next {
		for symbol, length := range lengths {
			if length == n {
				c.codewords[symbol] = int64(bits.Reverse16(next) >> (16 - n))
				next++
			}
		}
	}
	return c
}

// zlibFixedCodes is section 3.2.6.
func zlibFixedCodes() [2]zlibCode {
	repeat := func(length int64, n int) []int64 { return slices.Repeat([]int64{length}, n) }
	return [2]zlibCode{newZlibCode(slices.Concat(repeat(8, 144), repeat(9, 112), repeat(7, 24), repeat(8, 8))), newZlibCode(repeat(5, 32))}
}

func (c zlibCode) write(out *bitString, s zlibSymbol) {
	must(orZero(c.lengths, s.value) > 0, "a codeword for each symbol")
	out.put(c.codewords[s.value], c.lengths[s.value])
	out.put(s.extra, s.extraBits)
}

type zlibNode struct {
	weight, height, symbol int64
	parent                 *zlibNode
}

func (n *zlibNode) atMost(other *zlibNode) bool {
	return n.weight < other.weight || n.weight == other.weight && n.height <= other.height
}

func (n *zlibNode) depth() (d int64) {
	for ; n.parent != nil; n = n.parent {
		d++
	}
	return d
}

func zlibSink(heap []*zlibNode, i int) {
	for c := 2*i + 1; c < len(heap); i, c = c, 2*c+1 {
		if c+1 < len(heap) && heap[c+1].atMost(heap[c]) {
			c++
		}
		if heap[i].atMost(heap[c]) {
			return
		}
		heap[i], heap[c] = heap[c], heap[i]
	}
}

// zlibMerge builds the tree, and returns merged.
func zlibMerge(count []int64) (merged []*zlibNode) {
	var heap []*zlibNode
	var s int64
	for symbol, weight := range count {
		if weight > 0 {
			heap, s = append(heap, &zlibNode{weight: weight, symbol: int64(symbol)}), int64(symbol)+1
		}
	}
	for ; len(heap) < 2; s++ {
		heap = append(heap, &zlibNode{weight: 1, symbol: s * one(s < 3)})
	}
	for i := len(heap)/2 - 1; i >= 0; i-- {
		zlibSink(heap, i)
	}
	for len(heap) > 1 {
		a := heap[0]
		heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
		zlibSink(heap, 0)
		b := heap[0]
		heap[0] = &zlibNode{weight: a.weight + b.weight, height: 1 + max(a.height, b.height)}
		a.parent, b.parent = heap[0], heap[0]
		zlibSink(heap, 0)
		merged = append(merged, a, b)
	}
	return merged
}

func zlibHuffman(count []int64, most int64) []int64 {
	lengths, n := make([]int64, len(count)), make([]int64, most+1)
	var leaves []*zlibNode
	var over int64
	for _, node := range zlibMerge(count) {
		over += one(node.depth() > most)
		if node.height == 0 {
			leaves, lengths[node.symbol] = append(leaves, node), min(node.depth(), most)
			n[lengths[node.symbol]]++
		}
	}
	if over == 0 {
		return lengths
	}
	greatestUpTo := func(k int64) int64 {
		for n[k] <= 0 {
			k--
		}
		return k
	}
	for ; over > 0; over -= 2 {
		k := greatestUpTo(most - 1)
		n[k]--
		n[k+1] += 2
		n[most]--
	}
	for _, leaf := range leaves {
		lengths[leaf.symbol] = greatestUpTo(most)
		n[lengths[leaf.symbol]]--
	}
	return lengths
}
