package parts

import (
	"bytes"
	"crypto/subtle"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// spareBits keeps the bits of lines that hold no sample. Each line's are guessed
// to be those of the line before. A correction has them side by side, so that
// noise costs no more than its own bits, and none of it reaches the page.
type spareBits struct {
	*shape
	// difference is a line XOR what its samples pack to.
	difference, correction []byte
	any                    bool // whether there has been a correction

	scratch []uint16
	next    []byte
}

func newSpareBits(s *shape) *spareBits {
	if s.spareSize() == 0 {
		return nil
	}
	return &spareBits{shape: s, difference: make([]byte, s.size), correction: make([]byte, s.spareSize())}
}

// save records the spare bits of a line, given its samples.
func (b *spareBits) save(g *recipe.GuessWriter, line []byte, samples []uint16) {
	if b.next == nil {
		b.next = make([]byte, b.size)
	}
	b.scratch = append(b.scratch[:0], samples...)
	b.pack(b.next, b.scratch)
	subtle.XORBytes(b.next, b.next, line)
	if bytes.Equal(b.next, b.difference) {
		g.Hit()
		return
	}
	b.next, b.difference = b.difference, b.next
	clear(b.correction)
	b.eachRun(func(word, shift, count int, at int64) {
		v := uint64(b.word(b.difference, word)>>shift) & (1<<count - 1) << (64 - count - int(at%8))
		for i := at / 8; v != 0; i, v = i+1, v<<8 {
			b.correction[i] |= byte(v >> 56)
		}
	})
	copy(b.correction[len(b.correction)-b.Padding:], b.difference[b.size-b.Padding:])
	g.Miss()
	g.Raw(b.correction)
}

// restore puts the spare bits into a line that was packed from its samples.
func (b *spareBits) restore(g *recipe.GuessReader, line []byte) {
	if !g.Hit() {
		g.Raw(b.correction)
		clear(b.difference)
		b.eachRun(func(word, shift, count int, at int64) {
			var v uint64
			end := at + int64(count)
			for _, piece := range b.correction[at/8 : (end+7)/8] {
				v = v<<8 | uint64(piece)
			}
			b.putWord(b.difference, word, b.word(b.difference, word)|uint32(v>>(-end&7)&(1<<count-1))<<shift)
		})
		copy(b.difference[b.size-b.Padding:], b.correction[len(b.correction)-b.Padding:])
		b.any = true
	}
	if b.any {
		subtle.XORBytes(line, line, b.difference)
	}
}

// eachRun visits the runs of spare bits in a line's words, with the bit of the
// correction at which each starts.
func (b *spareBits) eachRun(visit func(word, shift, count int, at int64)) {
	var at int64
	run := func(word, shift, count int) {
		if count > 0 {
			visit(word, shift, count, at)
			at += int64(count)
		}
	}
	top := b.Shift + b.Used
	for word := range b.words {
		run(word, top, 8*b.WordSize-top)
		run(word, 0, b.Shift)
	}
	if b.LowFirst {
		run(b.words-1, top-b.tail, b.tail)
	} else {
		run(b.words-1, b.Shift, b.tail)
	}
}
