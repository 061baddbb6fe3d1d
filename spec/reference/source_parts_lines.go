package reference

import (
	"iter"
	"slices"
)

// The layout and lines of bare samples in source-parts.md.

type partsLayout struct {
	pages                                  []*page
	little, lowFirst, planar, flip, extend bool
	wordSize, used, shift                  int64
	lineRows, padding                      int64
	order                                  []int64

	bits, above                        int64
	lineSamples, words, tail, lineSize int64
}

func readPartsLayout(r *recipe, pages []*page) *partsLayout {
	p := pages[0]
	l := &partsLayout{pages: pages, bits: p.numberBits()}
	must(p.kind != coefficientKind, "pictures or wide numbers for bare samples")
	for _, other := range pages {
		must(other.kind == p.kind && other.numberBits() == l.bits, "pages of one sort of number")
		must(other.width == p.width && other.height == p.height && other.channels == p.channels, "pages of one size")
	}

	flags := r.numberIn(0, 31, "a layout's flags")
	l.little, l.lowFirst, l.planar, l.flip, l.extend = flags&1 != 0, flags&2 != 0, flags&4 != 0, flags&8 != 0, flags&16 != 0
	l.wordSize = r.number()
	must(p.kind == wideKind && l.wordSize == l.bits/8 || p.kind == pixelKind && slices.Contains([]int64{1, 2, 4}, l.wordSize), "a known wordSize")
	l.used = r.numberIn(1, 8*l.wordSize, "used")
	must(l.used == l.bits || p.kind == pixelKind && !l.extend, "a field for each sample")
	l.shift = r.numberIn(0, 8*l.wordSize-l.used, "shift")
	l.lineRows, l.padding = r.numberIn(1, 32, "lineRows"), r.numberIn(0, 1<<16, "padding")
	for range p.channels {
		c := r.numberIn(0, p.channels-1, "a channel in the order")
		must(!slices.Contains(l.order, c), "each channel once")
		l.order = append(l.order, c)
	}

	if l.lineSamples = l.lineRows * p.width; !l.planar {
		l.lineSamples *= p.channels
	}
	l.above, l.words = 8*l.wordSize-l.shift-l.used, ceilDiv(l.lineSamples*l.bits, l.used)
	l.tail, l.lineSize = l.words*l.used-l.lineSamples*l.bits, l.words*l.wordSize+l.padding
	must(l.lineSamples <= 1<<26 && l.lineSize <= 1<<26, "at most 2^26 samples and bytes in a line")
	return l
}

// sample returns element i of the list in the order of the file, with its zeros.
func (l *partsLayout) sample(i int64) (v int64) {
	p := l.pages[0]
	pixels := p.width * p.height
	if number := i / (pixels * p.channels); number < size(l.pages) {
		c, pixel := i%p.channels, i/p.channels%pixels
		if l.planar {
			c, pixel = i/pixels%p.channels, i%pixels
		}
		v = l.pages[number].at(l.order[c], pixel%p.width, pixel/p.width)
	}
	return v ^ one(l.flip)<<(l.bits-1)
}

// lines yields the lines, as it reads the series of their spare bits.
func (l *partsLayout) lines(r *recipe) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		p, s := l.pages[0], series{recipe: r}
		spare := make([]byte, ceilDiv(l.words*(l.above+l.shift)+l.tail, 8)+l.padding)
		for first := int64(0); first < size(l.pages)*p.width*p.height*p.channels; first += l.lineSamples {
			if len(spare) > 0 && !s.guessIsRight() {
				spare = s.bytes(size(spare))
			}
			if !yield(l.line(first, spare)) {
				return
			}
		}
	}
}

func (l *partsLayout) line(first int64, spare []byte) (line []byte) {
	samples := bitString{lowFirst: l.lowFirst}
	for i := range l.lineSamples {
		samples.put(l.sample(first+i), l.bits)
	}
	samples.put(0, l.tail)

	var position int64
	next := func(n int64) int64 {
		position += n
		return bitsAt(spare, position-n, n)
	}
	for k := range l.words {
		field := samples.get(k*l.used, l.used)
		word := field << l.shift
		if l.extend && field>>(l.used-1)&1 == 1 {
			word |= (1<<l.above - 1) << (l.shift + l.used)
		}
		word ^= next(l.above) << (l.shift + l.used)
		word ^= next(l.shift)
		if k == l.words-1 {
			word ^= next(l.tail) << (l.shift + (l.used-l.tail)*one(l.lowFirst))
		}
		line = append(line, inBytes(word, l.wordSize, l.little)...)
	}
	return append(line, spare[size(spare)-l.padding:]...)
}
