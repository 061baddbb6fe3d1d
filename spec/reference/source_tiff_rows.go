package reference

import "slices"

// The plain bytes of a segment in source-tiff.md and source-tiff-2.md.

// pixelsInside counts the pixels of a segment's row that lie inside the page.
func (t *tiffPage) pixelsInside(s tiffSegment, row int64) int64 {
	return min(t.segmentColumns, t.width-s.x) * one(s.y+row < t.height)
}

func (t *tiffPage) pixelBits() int64 { return t.segmentChannels * t.numberBits() }

// readPadding returns a series for each of count pages, or nils if segment i is not padded.
func (w *tiffWriter) readPadding(t *tiffPage, i, count int64) []*series {
	all, room := make([]*series, count), int64(1<<28)
	if s := t.segment(i); t.pixelsInside(s, s.rows-1)*t.pixelBits() < 8*t.rowSize {
		for k := range all {
			text := w.r.textUpTo(room, "a padding series")
			all[k], room = &series{recipe: newRecipe(text)}, room-size(text)
		}
	}
	return all
}

func (w *tiffWriter) plainBytes(t *tiffPage, s tiffSegment, padding *series) []byte {
	filled := w.filledRows(t, s, padding)
	if w.previousTile = nil; t.tileColumns != 0 && size(filled) <= 1<<24 {
		w.previousTile = slices.Clone(filled)
	}
	if t.predictor != 0 {
		for row := range slices.Chunk(filled, int(t.rowSize)) {
			w.predict(t, row)
		}
	}
	return filled
}

func (w *tiffWriter) filledRows(t *tiffPage, s tiffSegment, padding *series) []byte {
	filled := allocate(s.rows * t.rowSize)
	var guess int64
	for y := range s.rows {
		start, samples := y*t.rowSize, w.packRow(t, s, y)
		row, bits := filled[start:][:t.rowSize], samples.length
		copy(row, samples.bytes)
		if bits == 8*t.rowSize {
			continue
		}
		filler := guess
		if !padding.guessIsRight() {
			filler = padding.numberIn(0, 4, "a filler")
		}
		switch pixelSize := t.pixelBits() / 8; {
		case filler == 1 && w.previousTile != nil:
			copy(row[ceilDiv(bits, 8):], w.previousTile[start+ceilDiv(bits, 8):])
		case filler == 2 && y > 0:
			copyAfterBits(row, bits, filled[start-t.rowSize+bits/8:start])
		case filler == 3 && bits > 0 && t.pixelBits()%8 == 0:
			for i := bits / 8; i < t.rowSize; i++ {
				row[i] = row[i-pixelSize]
			}
		case filler == 4:
			copyAfterBits(row, bits, padding.bytes(t.rowSize-bits/8))
		}
		if filler != 4 {
			guess = filler
		}
	}
	return filled
}

// isLittleEndian says whether numbers of that many bits start with their low byte.
func (w *tiffWriter) isLittleEndian(bits int64) bool { return w.littleEndian && bits >= 16 }

func (w *tiffWriter) packRow(t *tiffPage, s tiffSegment, y int64) *bitString {
	bits := t.numberBits()
	row := &bitString{lowFirst: w.isLittleEndian(bits)}
	for x := range t.pixelsInside(s, y) {
		for c := range t.segmentChannels {
			row.put(t.at(s.firstChannel+c, s.x+x, s.y+y)^one(t.signed)<<(bits-1), bits)
		}
	}
	return row
}

func (w *tiffWriter) predict(t *tiffPage, row []byte) {
	numberSize, step := t.numberBits()/8, t.segmentChannels<<t.shift
	var numbers []int64
	for b := range slices.Chunk(row, int(numberSize)) {
		numbers = append(numbers, fromBytes(b, w.littleEndian))
	}
	if t.predictor == 1 {
		for i := range size(numbers) {
			copy(row[i*numberSize:], inBytes(numbers[i]-orZero(numbers, i-step), numberSize, w.littleEndian))
		}
		return
	}
	for i := range size(row) {
		row[i] = byte(numbers[i%size(numbers)] >> (8 * (numberSize - 1 - i/size(numbers))))
	}
	for i := size(row) - 1; i >= step; i-- {
		row[i] -= row[i-step]
	}
}
