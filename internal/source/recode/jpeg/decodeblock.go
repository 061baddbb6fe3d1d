package jpeg

import (
	"math"
	"math/bits"

	"github.com/mdlz/mdlz/internal/raster/cosine"
)

// decodeBlocks decodes a span, and reports whether all its units were sound.
func (d *scanDecoder) decodeBlocks(s span) bool {
	for x := s.from; x < s.to; x++ {
		if d.runLeft == 0 {
			if d.safeUnit, d.in.safe = d.unit, d.in.at; d.exhausted() {
				return false
			}
		}
		if d.in.at >= d.in.refillAt {
			d.in.refill()
		}
		for i := range d.slots {
			slot := &d.slots[i]
			b, ok := slot.block(s.row, x, s.lineOffset), true
			switch d.coding {
			case wholeBlocks:
				ok = d.decodeDC(b, slot.component) && d.decodeAC(b, i)
			case firstDC:
				ok = d.decodeDC(b, slot.component)
			case refinedDC:
				b[0] |= uint16(peek(d.in.codes, d.in.at)>>63) << d.shift
				d.in.at++
			case firstAC:
				if d.runLeft > 0 {
					d.runLeft--
				} else {
					ok = d.decodeAC(b, i)
				}
			default:
				ok = d.refineAC(b)
			}
			if !ok || d.in.overrun() {
				return false
			}
		}
		d.unit++
	}
	return true
}

// difference decodes the DC or lossless difference at the top of w, modulo 2^16
// (F.2.2.1, H.1.2.2). It takes no bits if there is none.
func (t *decodeTable) difference(w uint64) (v int, bits uint) {
	e := t.lookup(w)
	switch symbol := e.symbol(); {
	case uint(symbol-1) < 15:
		v = e.value(w)
	case symbol == 16:
		v = 1 << 15
	case symbol > 16:
		return 0, 0
	}
	return v, e.bits()
}

func (d *scanDecoder) decodeDC(b *block, component int) bool {
	difference, n := d.dc[component].difference(peek(d.in.codes, d.in.at))
	v := d.predictors[component] + int16(difference)
	if n == 0 || v<<d.shift>>d.shift != v {
		return false
	}
	d.in.at += n
	d.predictors[component], b[0] = v, uint16(v<<d.shift)
	return true
}

// decodeValues decodes coefficients from k on, until the band is full or a symbol
// has no value. It returns the next k and place, and the last symbol.
//
// The next symbol is looked up in what is left of w while w is loaded afresh, which
// keeps the load out of the chain from symbol to symbol.
func decodeValues(b *block, t *decodeTable, codes []byte, at uint, k, last int) (int, uint, entry) {
	w := peek(codes, at)
	e := t.lookup(w)
	for e.size() != 0 {
		if k += e.run(); k > last {
			return k, at, 0
		}
		b[cosine.Zigzag[k&63]&63] = uint16(e.value(w))
		at += e.bits()
		if k++; k > last {
			break
		}
		e = t.lookup(w << e.bits())
		w = peek(codes, at)
	}
	return k, at, e
}

// decodeAC decodes a block's band in a sequential or first scan (F.2.2.2, G.1.2.2).
func (d *scanDecoder) decodeAC(b *block, slot int) bool {
	t, k, zeroRuns := d.ac[d.slots[slot].component], d.first, 0
	for k <= d.last {
		next, at, e := decodeValues(b, t, d.in.codes, d.in.at, k, d.last)
		if next > k {
			zeroRuns = 0
		}
		k, d.in.at = next, at
		if e.size() != 0 {
			d.runOpen = false
			break
		}
		d.in.at += e.bits()
		if e == 0 {
			k = math.MaxInt
		} else if e.symbol() == symbolZRL {
			k, zeroRuns, d.runOpen = k+16, zeroRuns+1, false
		} else {
			if d.coding == firstAC {
				d.beginRun(e.run(), k == d.first)
			} else if e.symbol() != symbolEOB {
				return false
			}
			break
		}
	}
	for range zeroRuns {
		d.note(correction{unit: d.unit, kind: extraZRL, value: slot})
	}
	return (d.shift == 0 || d.scaleBand(b)) && k <= d.last+1
}

// scaleBand undoes the point transform. A value that would overflow is dropped.
func (d *scanDecoder) scaleBand(b *block) (fits bool) {
	fits = true
	for m := cosine.Support(b, 0) & d.band(); m != 0; m &= m - 1 {
		c := &b[cosine.Zigzag[bits.TrailingZeros64(m)&63]&63]
		v := int(int16(*c)) << d.shift
		if v > math.MaxInt16 || v < -math.MaxInt16 {
			v, fits = 0, false
		}
		*c = uint16(v)
	}
	return fits
}

// band has a bit for each of the scan's AC coefficients, in zigzag order.
func (p *plan) band() uint64 { return uint64(2)<<(p.last&63) - uint64(1)<<(p.first&63) }

// beginRun reads the length of a run of empty bands, whose symbol has just been read.
func (d *scanDecoder) beginRun(lengthBits int, wholeBand bool) {
	if wholeBand && d.runOpen {
		d.note(correction{unit: d.unit, kind: endRun})
	}
	length := 1<<lengthBits + int(peek(d.in.codes, d.in.at)>>1>>(63-lengthBits))
	d.in.at += uint(lengthBits)
	d.runLeft, d.runOpen = length-1, length < d.longestRun
}

// refineAC decodes one more bit of a block's band (G.1.2.3).
func (d *scanDecoder) refineAC(b *block) bool {
	known := cosine.Support(b, 0) & d.band()
	if d.runLeft > 0 {
		d.runLeft--
		d.refineKnown(b, known)
		return true
	}
	t, zeros := d.ac[d.slots[0].component], d.band()&^known
	for wholeBand, afterZRL := true, false; zeros|known != 0; wholeBand = false {
		w := peek(d.in.codes, d.in.at)
		e := t.lookup(w)
		if d.in.at += e.bits(); e == 0 || e.size() > 1 {
			return false
		}
		if e.size() == 0 && e.symbol() != symbolZRL {
			d.beginRun(e.run(), wholeBand)
			d.refineKnown(b, known)
			return !afterZRL
		}
		for range e.run() {
			zeros &= zeros - 1
		}
		if zeros == 0 {
			return false
		}
		passed := zeros ^ (zeros - 1)
		d.refineKnown(b, known&passed)
		if afterZRL = e.size() == 0; !afterZRL {
			b[cosine.Zigzag[bits.TrailingZeros64(zeros)&63]&63] = uint16(e.value(w) << d.shift)
		}
		if zeros, known, d.runOpen = zeros&^passed, known&^passed, false; afterZRL && zeros == 0 {
			return false
		}
	}
	return true
}

// refineKnown reads a bit for the magnitude of each of some nonzero coefficients.
func (d *scanDecoder) refineKnown(b *block, which uint64) {
	at := d.in.at
	for ; which != 0; which &= which - 1 {
		c := &b[cosine.Zigzag[bits.TrailingZeros64(which)&63]&63]
		bit, sign := uint16(d.in.codes[at>>3]>>(^at&7)&1)<<(d.shift&15), uint16(int16(*c)>>15)
		*c += bit ^ sign - sign
		at++
	}
	d.in.at = at
}
