package tiff

import (
	"encoding/binary"
	"slices"
)

// A recovery makes excerpts from the pieces of a first-edition recipe, without the
// samples. A compressed segment hides both where the next piece starts and its
// offset in the file. So the recovery then searches the recipe for the next image
// directory, takes it to be the one that the chain points to, and goes on from there.
type recovery struct {
	*parser
	head   *head
	maps   []segmentMap
	pieces []byte
	// at is the place of the next piece, and offset that of its output.
	at     int
	offset int64
	// last is the latest segment, until one is compressed and the recovery is adrift.
	last   piece
	adrift bool
	// fields has those of the directories so far by their values' offsets, to give
	// the size of a piece whose page is not known.
	fields map[int64]field
	// effort bounds the search.
	effort int
}

// recoverExcerpts returns a parser for what it finds, or nil if that is nothing.
func recoverExcerpts(e *excerpts, h *head, maps []segmentMap, pieces []byte) *parser {
	r := &recovery{
		parser: &parser{excerpts: e}, head: h, maps: maps, pieces: pieces, last: piece{index: -1},
		fields: map[int64]field{}, effort: 16*len(pieces) + 1<<16,
	}
	r.walk()
	if r.parser = e.parser(); r.parser == nil {
		return nil
	}
	r.budget += maxFieldReuse * int64(len(pieces))
	seen := map[int64]bool{0: true}
	// wanted is in descending order, so that the file is followed front to back.
	for wanted := []int64{r.firstDirectory()}; len(wanted) > 0 && r.err == nil && r.effort > 0; {
		offset := wanted[len(wanted)-1]
		if wanted = wanted[:len(wanted)-1]; seen[offset] {
			continue
		}
		seen[offset] = true
		d, next := r.directory(offset)
		if d == nil {
			d, next = r.search(offset)
		}
		if d == nil {
			continue
		}
		for _, f := range d.fields {
			r.fields[f.data.offset] = f
		}
		r.walk()
		wanted = append(append(wanted, next), r.integers(d.field(tagSubIFDs), 1<<10)...)
		slices.Sort(wanted)
		slices.Reverse(wanted)
		r.effort -= len(wanted)
	}
	return e.parser()
}

// A cursor reads the numbers of a recipe. After the end they are all -1.
type cursor []byte

func (c *cursor) number() int64 {
	v, n := binary.Uvarint(*c)
	if n <= 0 || v > maxValue {
		*c = nil
		return -1
	}
	*c = (*c)[n:]
	return int64(v)
}

func (c *cursor) signed() int64 {
	v := c.number()
	return v>>1 ^ -(v & 1)
}

func (c *cursor) text() []byte {
	size := c.number()
	if size < 0 || size > int64(len(*c)) {
		*c = nil
		return nil
	}
	text := (*c)[:size]
	*c = (*c)[size:]
	return text
}

// table passes the rest of a table piece, and returns its size.
func (c *cursor) table(count int64) int64 {
	size := (c.number() + 1) & 15 * count
	for count > 0 {
		run := c.number()
		if count -= run; run <= 0 || count < 0 {
			break
		}
		c.number()
	}
	return size
}

// walk adds the bytes of pieces to the excerpts, until it cannot size a piece.
func (r *recovery) walk() {
	for r.offset < maxValue {
		c, size := cursor(r.pieces[r.at:]), int64(-1)
		var data []byte
		switch op := op(c.number()); {
		case op == opBytes:
			data = c.text()
			size = int64(len(data))
		case op == opZeros:
			size = c.number()
		case opSegment <= op && op <= opProfile && !r.adrift:
			size = r.pagePiece(op, &c)
		case opOffsets <= op && op <= opProfile:
			size = r.fieldPiece(op, &c)
		}
		if size < 0 || c == nil {
			return
		}
		if data == nil && size <= 8 { // a table may lie within its entry
			data = make([]byte, size)
		}
		r.keep(data)
		r.at, r.offset = len(r.pieces)-len(c), r.offset+size
	}
}

// keep adds bytes at the current offset to the excerpts.
func (r *recovery) keep(data []byte) {
	e := r.excerpts
	x := excerpt{span{r.offset, int64(len(data))}, e.bytes.Size()}
	if _, err := e.bytes.Write(data); err != nil || len(data) == 0 {
		return
	}
	if n := len(e.list); n > 0 && e.list[n-1].end() == x.offset && e.list[n-1].held+e.list[n-1].size == x.held {
		e.list[n-1].size += x.size
	} else {
		e.list = append(e.list, x)
	}
}

// pagePiece passes a piece whose page is known, and returns its size or -1.
func (r *recovery) pagePiece(op op, c *cursor) int64 {
	page := int64(r.last.page) + c.signed()
	if page < 0 || page >= int64(len(r.maps)) {
		return -1
	}
	l := r.maps[page].layout
	switch op {
	case opOffsets, opSizes:
		return c.table(int64(l.count()))
	case opPalette:
		return 6 * int64(len(l.info.Palette))
	case opProfile:
		if number := r.head.run(int(page)).profile; number > 0 {
			return int64(len(r.head.profiles[number-1]))
		}
		return -1
	}
	index := int64(r.last.index) + c.signed()
	if r.adrift = l.method != uncompressed || index < 0 || index >= int64(l.count()); r.adrift {
		return -1
	}
	if r.last = (piece{page: int(page), index: int(index)}); l.padded(l.segment(r.last.index)) {
		c.text()
	}
	return l.plainSize(r.last.index)
}

// fieldPiece passes a piece that is the value of a field, and returns its size or -1.
func (r *recovery) fieldPiece(op op, c *cursor) int64 {
	c.signed()
	f, isTable := r.fields[r.offset], op == opOffsets || op == opSizes
	switch count := r.inlineTable(r.at); {
	case isTable && count > 0:
		return c.table(count)
	case isTable && isTableTag(f.tag):
		return c.table(min(f.count, maxSegments))
	case op == opPalette && f.tag == tagColorMap, op == opProfile && f.tag == tagICCProfile:
		return f.data.size
	}
	return -1
}

func isTableTag(t tag) bool {
	return t == tagStripOffsets || t == tagStripByteCounts || t == tagTileOffsets || t == tagTileByteCounts
}

// inlineTable returns the count of a table whose entry, but for its value, ends at
// a place in the recipe. It returns zero if there is none.
func (r *recovery) inlineTable(end int) int64 {
	start := end - r.entrySize() + r.offsetSize()
	if start < 0 || end+r.offsetSize() > len(r.pieces) {
		return 0
	}
	if f := r.field(r.pieces[start:], 0); isTableTag(f.tag) && f.count > 1 && f.data.size > 0 && r.inline(f) {
		return f.count
	}
	return 0
}
