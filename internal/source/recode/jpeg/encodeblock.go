package jpeg

import (
	"encoding/binary"
	"math/bits"

	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// Elements of an encodeTable.
const (
	elementEOB = symbolEOB >> 4
	elementZRL = symbolZRL >> 4
)

// maxZRLs is how many fit in a block.
const maxZRLs = 3

func (e *scanEncoder) encodeBlocks(s span) {
	for x := s.from; x < s.to; x++ {
		e.out.grow(e.unitBytes())
		for i := range e.slots {
			slot := &e.slots[i]
			b := slot.block(s.row, x, s.lineOffset)
			switch e.coding {
			case wholeBlocks:
				e.encodeDC(b, slot.component)
				e.encodeAC(b, i)
			case firstDC:
				e.encodeDC(b, slot.component)
			case refinedDC:
				e.out.put(uint64(b[0]>>e.shift&1), 1)
			case firstAC:
				e.encodeAC(b, i)
			default:
				e.refineAC(b)
			}
		}
	}
}

func (e *scanEncoder) encodeDC(b *block, component int) {
	v := int16(b[0]) >> e.shift
	e.out.putDifference(e.dc[component], v-e.predictors[component])
	e.predictors[component] = v
}

// encodeAC codes a block's band in a sequential or first scan (F.1.2.2, G.1.2.2).
func (e *scanEncoder) encodeAC(b *block, slot int) {
	t, support := e.ac[e.slots[slot].component], cosine.Support(b, e.shift)&e.band()
	if e.run > 0 && (support != 0 || e.extraZRLs[slot] > 0) {
		e.endRun()
	}
	if e.shift > 0 {
		var scaled block
		for m := support; m != 0; m &= m - 1 {
			i := cosine.Zigzag[bits.TrailingZeros64(m)&63] & 63
			v := int32(int16(b[i]))
			scaled[i] = uint16((v + v>>31&(1<<(e.shift&15)-1)) >> (e.shift & 15))
		}
		b = &scaled
	}
	k := e.out.putValues(b, t, support, e.first)
	for ; e.extraZRLs[slot] > 0; e.extraZRLs[slot]-- {
		e.out.putSymbol(t[elementZRL], 0)
		k += 16
	}
	switch {
	case k > e.last:
	case e.coding == wholeBlocks:
		e.out.putSymbol(t[elementEOB], 0)
	default:
		e.extendRun()
	}
}

// putValues writes the coefficients in a support, from k on, and returns the k
// after the last. It is putSymbol with the writer's state in registers.
func (w *bitWriter) putValues(b *block, t *encodeTable, support uint64, k int) int {
	at, recent := w.at, w.recent
	for support != 0 {
		next := bits.TrailingZeros64(support)
		element, value := t[elementZRL], uint64(0)
		if run := next - k; run < 16 {
			var size uint
			size, value = categorize(int32(int16(b[cosine.Zigzag[next&63]&63])))
			element, k, support = t[(size<<4+uint(run))&511], next+1, support&(support-1)
		} else {
			k += 16
		}
		if element == noCode {
			w.seen = noCode
		}
		n := uint(element & 63)
		recent = recent<<n | element>>8 | value
		binary.BigEndian.PutUint64(w.codes[at>>3:at>>3+8], recent<<(-(at&7+n)&63))
		at += n
	}
	w.at, w.recent = at, recent
	return k
}

func (e *scanEncoder) extendRun() {
	if e.run++; e.run == e.longestRun {
		e.endRun()
	}
}

// endRun writes the run of empty bands, if there is one.
func (e *scanEncoder) endRun() {
	if e.run == 0 {
		return
	}
	n, held := uint(bits.Len(uint(e.run))-1), &e.runBits
	e.out.grow(e.unitBytes() + int(held.at>>3))
	e.out.putSymbol(e.ac[e.slots[0].component][n], 0)
	e.out.put(uint64(e.run-1<<n), n)
	for at := uint(0); at < held.at; at += 32 {
		n := min(held.at-at, 32)
		e.out.put(peek(held.codes, at)>>(64-n), n)
	}
	e.run, held.at = 0, 0
}

// refineAC codes one more bit of a block's band (G.1.2.3).
func (e *scanEncoder) refineAC(b *block) {
	known := cosine.Support(b, e.shift+1) & e.band()
	zeros := e.band() &^ known
	fresh := cosine.Support(b, e.shift) & zeros
	if fresh != 0 {
		e.endRun()
	}
	for t := e.ac[e.slots[0].component]; fresh != 0; {
		passed := fresh ^ (fresh - 1)
		if run := bits.OnesCount64(zeros&passed) - 1; run < 16 {
			positive := ^b[cosine.Zigzag[bits.TrailingZeros64(fresh)&63]&63] >> 15
			e.out.putSymbol(t[1<<4|run&15], uint64(positive))
		} else {
			for range 15 {
				zeros &= zeros - 1
			}
			passed = zeros ^ (zeros - 1)
			e.out.putSymbol(t[elementZRL], 0)
		}
		e.out.putRefinements(b, known&passed, e.shift)
		known, zeros, fresh = known&^passed, zeros&^passed, fresh&^passed
	}
	if known|zeros != 0 {
		e.runBits.grow(8)
		e.runBits.putRefinements(b, known, e.shift)
		e.extendRun()
	}
}

// putRefinements writes one bit of the magnitude of each of some coefficients.
func (w *bitWriter) putRefinements(b *block, which uint64, shift uint) {
	for which != 0 {
		v, n := uint64(0), uint(0)
		for ; which != 0 && n < 56; which, n = which&(which-1), n+1 {
			c := int16(b[cosine.Zigzag[bits.TrailingZeros64(which)&63]&63])
			v = v<<1 | uint64(uint16(c^c>>15-c>>15)>>(shift&15)&1)
		}
		w.put(v, n)
	}
}
