package reference

import "slices"

// The records of source-parts.md.

type partsWriter struct {
	out      *output
	r        *recipe
	pages    []*page // those not yet taken
	packBits packBitsCoder
}

func rebuildParts(out *output, r *recipe, pages []*page) {
	w := &partsWriter{out: out, r: r, pages: pages}
	for len(r.rest) > 0 {
		switch r.numberIn(0, 5, "a record of parts") {
		case 0:
			out.write(r.text())
		case 1:
			w.samples()
		case 2:
			w.packedSamples()
		case 3:
			w.nestedFile()
		case 4:
			r.number()
			r.textUpTo(1<<20, "a note")
		case 5:
			w.cards()
		}
	}
	must(len(w.pages) == 0, "every page to be taken")
}

func (w *partsWriter) take(count int64) []*page {
	taken := w.pages[:inRange(count, 1, size(w.pages), "the number of pages taken")]
	w.pages = w.pages[count:]
	return taken
}

func (w *partsWriter) cards() {
	start := size(w.out.bytes)
	for _, b := range w.r.text() {
		if b == '\n' {
			w.out.repeat(' ', 80-(size(w.out.bytes)-start)%80)
		} else {
			w.out.repeat(b, 1)
		}
	}
}

func (w *partsWriter) samples() {
	l := readPartsLayout(w.r, w.take(w.r.number()))
	cut := w.r.numberIn(0, l.lineSize, "cut")
	var latest []byte
	for line := range l.lines(w.r) {
		w.out.write(latest)
		latest = line
	}
	w.out.write(latest[:l.lineSize-cut])
}

func (w *partsWriter) packedSamples() {
	l := readPartsLayout(w.r, w.take(1))
	p := l.pages[0]
	must(l.used == l.bits && l.lineRows == 1 && l.padding == 0 && (l.planar || p.channels == 1), "a word for each sample, in planes")
	pixels := p.width * p.height
	must(pixels*p.channels*l.wordSize <= 1<<26, "at most 2^26 bytes for PackBits")
	all := slices.Concat(slices.Collect(l.lines(w.r))...)
	for j := range p.channels * l.wordSize {
		plain := make([]byte, pixels)
		for i := range pixels {
			plain[i] = all[(j/l.wordSize*pixels+i)*l.wordSize+j%l.wordSize]
		}
		w.out.write(w.r.text())
		w.out.write(w.packBits.code(plain, p.width, &series{recipe: newRecipe(w.r.text())}))
	}
}

func (w *partsWriter) nestedFile() {
	source := w.r.numberIn(pngSource, 255, "a nested file's source")
	must(source != partsSource, "no parts in parts")
	pages := w.take(w.r.number())
	if w.r.numberIn(0, 1, "flip") == 1 {
		for _, p := range pages {
			p.flip()
		}
	}
	type gap struct {
		after int64
		text  []byte
	}
	var gaps []gap
	for range w.r.numberIn(0, 1<<16-1, "gaps") {
		gaps = append(gaps, gap{w.r.number(), w.r.textUpTo(255, "a gap")})
	}
	nested := w.out.another()
	rebuild(nested, source, newRecipe(w.r.text()), pages)

	left := fields{nested.bytes}
	for _, g := range gaps {
		must(g.after < size(left.rest), "a gap inside the nested file")
		w.out.write(left.bytes(g.after))
		w.out.write(g.text)
	}
	w.out.write(left.rest)
}

// flip changes a picture for good, as no other record takes it.
func (p *page) flip() {
	if p.kind == pixelKind {
		for _, channel := range p.samples.Channels {
			for i := range channel {
				channel[i] ^= 1 << (p.depth - 1)
			}
		}
	}
}
