package reference

import "math/bits"

// The pieces of source-tiff.md and source-tiff-2.md.

type tiffWriter struct {
	out                         *output
	r                           *recipe
	secondEdition, littleEndian bool
	profiles                    [][]byte
	excerpts                    map[int64][]byte
	pages                       []*tiffPage

	latestPage, latestIndex int64
	previousTile            []byte // the filled rows of the latest segment piece, if they count

	packBits packBitsCoder
	lzw      lzwCoder
	zlib     *zlibSequence
	fax      *faxHabits
}

func rebuildTIFF(out *output, r *recipe, pages []*page, secondEdition bool) {
	w := &tiffWriter{
		out: out, r: r, secondEdition: secondEdition, latestIndex: -1,
		lzw: lzwCoder{limit: 4094, watching: true}, zlib: newZlibSequence(), fax: newFaxHabits(),
	}
	w.readHead(pages)
	for {
		switch op := r.numberIn(0, 7+2*one(secondEdition), "op"); op {
		case 0:
			return
		case 1:
			out.write(r.text())
		case 2:
			out.repeat(0, r.number())
		case 9:
			excerpt, exists := w.excerpts[size(out.bytes)]
			must(exists, "an excerpt at this offset")
			out.write(excerpt)
		default:
			w.pieceOfPage(op, inRange(w.latestPage+r.signed(), 0, size(pages)-1, "a piece's page"))
		}
	}
}

func (w *tiffWriter) pieceOfPage(op, number int64) {
	t := w.pages[number]
	switch op {
	case 3, 8:
		w.segmentPiece(number, op == 8)
	case 4:
		w.table(t.offsets, t.guessOffset)
	case 5:
		w.table(t.sizes, t.guessSize)
	case 6:
		for c := range 3 {
			for _, entry := range t.palette {
				w.out.write(inBytes(entry[c], 2, w.littleEndian))
			}
		}
	case 7:
		must(t.profile != 0, "a page with a profile")
		w.out.write(w.profiles[t.profile-1])
	}
}

func (w *tiffWriter) segmentPiece(number int64, deep bool) {
	t := w.pages[number]
	i := inRange(w.latestIndex+w.r.signed(), 0, t.count-1, "a segment's index")
	if number != w.latestPage {
		w.previousTile = nil
	}
	w.latestPage, w.latestIndex = number, i

	var coded []byte
	switch {
	case deep:
		coded = w.code(t, w.deepPlainBytes(number, i))
	case t.method == tiffLossyJPEG:
		coded = w.lossyJPEG(t, t.segment(i))
		w.previousTile = nil
	default:
		coded = w.code(t, w.plainBytes(t, t.segment(i), w.readPadding(t, i, 1)[0]))
	}
	t.offsets[i], t.sizes[i] = size(w.out.bytes), size(coded)
	w.out.write(coded)
	if t.reversed {
		for at := t.offsets[i]; at < size(w.out.bytes); at++ {
			w.out.bytes[at] = bits.Reverse8(w.out.bytes[at])
		}
	}
}

func (w *tiffWriter) deepPlainBytes(number, i int64) (plain []byte) {
	t := w.pages[number]
	must(t.method <= tiffDeflate, "a method from 0 to 4 for a deep segment")
	count := 1 + w.r.numberIn(0, min(255, size(w.pages)-1-number), "more")
	for k, padding := range w.readPadding(t, i, count) {
		u := w.pages[number+int64(k)]
		must(u.tiffDescription == t.tiffDescription, "one description for a deep segment")
		must(u.width == t.width && u.height == t.height && u.channels == t.channels, "pages of one size")
		must(u.numberBits() == t.numberBits() && u.kind == t.kind && u.signed == t.signed, "pages of one sort of number")
		w.previousTile = nil
		plain = append(plain, w.plainBytes(u, t.segment(i), padding)...)
		if size(plain) > maxBytes {
			fail(ErrLimit, "a deep segment of more than 2^30 bytes")
		}
	}
	w.previousTile = nil
	return plain
}

func (w *tiffWriter) code(t *tiffPage, plain []byte) []byte {
	s := &series{recipe: w.r}
	switch t.method {
	case tiffPackBits:
		return w.packBits.code(plain, t.rowSize, s)
	case tiffLZW, tiffOldLZW:
		return w.lzw.code(plain, t.method == tiffOldLZW, s)
	case tiffDeflate:
		return w.zlib.rebuild(append(plain, w.r.textUpTo(1<<28, "the surplus")...), &w.r.fields)
	case tiffFax:
		return w.fax.code(plain, t.segmentColumns, s, w.out.another())
	case tiffLosslessJPEG:
		return w.losslessJPEG(t, plain)
	}
	return plain
}

func (w *tiffWriter) table(values []int64, guess func(i int64) int64) {
	entrySize, s := 1+w.r.numberIn(0, 7, "a table's n"), series{recipe: w.r}
	for i := range size(values) {
		if s.guessIsRight() {
			values[i] = guess(i)
		} else {
			values[i] = orZero(values, i-1) + s.signed()
		}
		w.out.write(inBytes(values[i], entrySize, w.littleEndian))
	}
}

func (t *tiffPage) guessOffset(i int64) int64 {
	switch {
	case t.offsets[i] != 0 || i == 0:
		return t.offsets[i]
	case t.sizes[i-1] != 0:
		return t.offsets[i-1] + t.sizes[i-1]
	}
	return t.offsets[i-1] + t.plainSize(i-1)
}

func (t *tiffPage) guessSize(i int64) int64 {
	switch {
	case t.sizes[i] != 0:
		return t.sizes[i]
	case t.method != tiffUncompressed && t.offsets[i] != 0 && orZero(t.offsets, i+1) != 0:
		return t.offsets[i+1] - t.offsets[i]
	}
	return t.plainSize(i)
}
