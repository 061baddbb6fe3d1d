package reference

import (
	"bytes"
	"compress/zlib"
	"hash/crc32"
	"slices"
)

const (
	pngInterlaced = 1
	pngPixelsOnly = 2
)

type pngWriter struct {
	out            *output
	r              *recipe
	pages          []*page
	mode           int64
	next, sequence int64
	streams        *zlibSequence
}

func rebuildPNG(out *output, r *recipe, pages []*page) {
	for _, p := range pages {
		pngColourType(p)
	}
	w := &pngWriter{out: out, r: r, pages: pages, mode: r.numberIn(0, 2, "a PNG mode"), streams: newZlibSequence()}
	first := pages[0]
	out.write([]byte("\x89PNG\r\n\x1a\n"))
	w.chunk("IHDR", pngSize(first), []byte{byte(first.depth), pngColourType(first), 0, 0, byte(one(w.mode == pngInterlaced))})
	for {
		switch r.numberIn(0, 5, "a PNG record") {
		case 0:
			must(w.next == size(pages), "every page to be written")
			w.chunk("IEND")
			out.write(r.rest)
			return
		case 1:
			w.chunk(string(r.bytes(4)), r.textUpTo(maxNumber, "a chunk"))
		case 2:
			w.image(w.nextPage())
			w.next++
		case 3:
			var body []byte
			for _, entry := range first.palette {
				body = append(body, byte(entry[0]>>8), byte(entry[1]>>8), byte(entry[2]>>8))
			}
			w.chunk("PLTE", body)
		case 4:
			body := pngTransparency(first)
			w.chunk("tRNS", body[:r.numberIn(0, size(body), "the length of tRNS")])
		case 5:
			w.chunk("fcTL", w.sequenceNumber(), pngSize(w.nextPage()), r.bytes(14))
		}
	}
}

func pngColourType(p *page) byte {
	type kind struct{ colour, alpha, channels int64 }
	colourType, known := map[kind]byte{
		{greyColour, 0, 1}: 0, {rgbColour, 0, 3}: 2, {indexedColour, 0, 1}: 3, {greyColour, 1, 2}: 4, {rgbColour, 1, 4}: 6,
	}[kind{p.colour, p.alpha, p.channels}]
	must(known, "a page of a PNG colour type")
	must(p.depth&(p.depth-1) == 0 && (p.depth >= 8 || p.channels == 1) && (p.depth <= 8 || colourType != 3), "a depth of that colour type")
	return colourType
}

func pngSize(p *page) []byte { return append(bigEndian(p.width, 4), bigEndian(p.height, 4)...) }

func pngTransparency(p *page) (body []byte) {
	for _, entry := range p.palette {
		body = append(body, byte(entry[3]>>8))
	}
	for _, sample := range p.transparent {
		body = append(body, bigEndian(sample, 2)...)
	}
	return body
}

func (w *pngWriter) nextPage() *page {
	must(w.next < size(w.pages), "a next page")
	return w.pages[w.next]
}

func (w *pngWriter) sequenceNumber() []byte {
	w.sequence++
	return bigEndian(w.sequence-1, 4)
}

func (w *pngWriter) chunk(kind string, parts ...[]byte) {
	body := append([]byte(kind), slices.Concat(parts...)...)
	w.out.write(slices.Concat(bigEndian(size(body)-4, 4), body, bigEndian(int64(crc32.ChecksumIEEE(body)), 4)))
}

func (w *pngWriter) dataChunk(data []byte) {
	if w.next == 0 {
		w.chunk("IDAT", data)
	} else {
		w.chunk("fdAT", w.sequenceNumber(), data)
	}
}

func (w *pngWriter) image(p *page) {
	if w.mode == pngPixelsOnly {
		var data bytes.Buffer
		z := zlib.NewWriter(&data)
		_, _ = z.Write(pngPassBytes(p, pngWholePass, func() int64 { return pngChosenNote })) // a buffer never fails
		_ = z.Close()
		w.dataChunk(data.Bytes())
	} else {
		w.exactImage(p)
	}
}

func (w *pngWriter) exactImage(p *page) {
	type run struct {
		gap         []byte
		count, size int64
	}
	var runs []run
	gapRoom := int64(1 << 20)
	for range w.r.numberIn(0, 1<<20, "the number of runs") {
		gap := w.r.textUpTo(gapRoom, "a gap")
		gapRoom -= size(gap)
		runs = append(runs, run{gap, 1 + w.r.numberIn(0, 1<<31-2, "count"), w.r.numberIn(0, 1<<31-5, "size")})
	}
	data := fields{w.imageData(p)}
	for _, run := range runs {
		w.out.write(run.gap)
		for range run.count {
			w.dataChunk(data.bytes(run.size))
		}
	}
	data.end()
}

// imageData reads the fields after the runs.
func (w *pngWriter) imageData(p *page) []byte {
	var plain, corrections []byte
	for _, pass := range pngPasses(p, w.mode == pngInterlaced) {
		plain = append(plain, pngPassBytes(p, pass, w.readNotes())...)
	}
	plain = append(plain, w.r.textUpTo(1<<24, "the surplus")...)
	for more := true; more; {
		text := w.r.textUpTo(maxNumber, "corrections")
		corrections, more = append(corrections, text...), len(text) > 0
	}
	unread := &fields{corrections}
	stream := w.streams.rebuild(plain, unread)
	unread.end()
	return append(stream, w.r.text()...)
}

// readNotes returns what gives the note of each row of a pass in turn.
func (w *pngWriter) readNotes() func() int64 {
	read := func() int64 { return w.r.numberIn(0, 639, "a note") }
	note := int64(pngChosenNote)
	switch w.r.numberIn(0, 2, "the form of notes") {
	case 0:
		return read
	case 1:
		note = read()
	}
	return func() int64 { return note }
}
