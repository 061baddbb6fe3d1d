package tiff

import "slices"

// search finds the directory that belongs at an offset beyond the excerpts.
func (r *recovery) search(offset int64) (d *directory, next int64) {
	if !r.adrift || offset < r.offset {
		return nil, 0
	}
	list, from, known := r.excerpts.list, r.at, r.offset
	lastExcerpt := list[len(list)-1]
	for at := from; at < len(r.pieces) && r.effort > 0; at, r.effort = at+1, r.effort-1 {
		size := r.imageDirectorySize(r.pieces[at:])
		if size == 0 {
			continue
		}
		start, end := r.enclosingBytes(from, at, size)
		if end == 0 {
			continue
		}
		start = at - int(min(int64(at-start), offset-known))
		r.offset = offset - int64(at-start)
		found := span{r.offset, int64(end - start)}
		r.keep(r.pieces[start:end])
		r.at, r.offset = end, found.end()
		r.walk()
		found.size = r.offset - found.offset
		if d, next = r.directory(offset); d != nil && r.belongs(d, found) {
			return d, next
		}
		list[len(list)-1] = lastExcerpt
		r.excerpts.list, r.at, r.offset, r.effort = list, from, known, r.effort-(r.at-start)
	}
	return nil, 0
}

// imageDirectorySize returns zero unless b starts as an image's directory does.
func (r *recovery) imageDirectorySize(b []byte) int {
	const fewestFields, mostFields = 4, 1 << 10
	if len(b) < r.countSize()+fewestFields*r.entrySize() {
		return 0
	}
	count := r.get(b[:r.countSize()])
	if count < fewestFields || count > mostFields {
		return 0
	}
	for i, want := 0, tagImageWidth; i < fewestFields; i++ {
		f := r.field(b[r.countSize()+i*r.entrySize():], 0)
		switch {
		case f.count != 1 || f.tag < tagNewSubfileType || f.tag > want:
			return 0
		case f.tag == tagImageLength:
			return r.countSize() + int(count)*r.entrySize() + r.offsetSize()
		case f.tag == tagImageWidth:
			want = tagImageLength
		}
	}
	return 0
}

// enclosingBytes returns the text of the piece of bytes that a directory starts in.
// Any byte may look like such a piece's start, so it takes the one that ends first.
func (r *recovery) enclosingBytes(from, directory, size int) (start, end int) {
	r.effort -= directory - from
	for at := from; at < directory; at++ {
		if op(r.pieces[at]) != opBytes {
			continue
		}
		c := cursor(r.pieces[at+1:])
		text := c.text()
		textEnd := len(r.pieces) - len(c)
		if text == nil || textEnd-len(text) > directory || textEnd <= directory || end > 0 && textEnd >= end {
			continue
		}
		next, step := op(c.number()), c.signed()
		follows := next == opEnd && textEnd == len(r.pieces)-1 || opSegment <= next && next <= opProfile && max(step, -step) <= 2
		if follows && (textEnd >= directory+size || r.inlineTable(textEnd) > 0) {
			start, end = textEnd-len(text), textEnd
		}
	}
	return start, end
}

// belongs tells a directory from a stale or later one, whose values would lie elsewhere.
func (r *recovery) belongs(d *directory, found span) bool {
	outside := slices.DeleteFunc(slices.Clone(d.fields), r.inline)
	return len(outside) == 0 || slices.ContainsFunc(outside, func(f field) bool {
		return found.offset <= f.data.end() && f.data.offset <= found.end()
	})
}
