package reference

import "slices"

// The two JPEG methods of source-tiff-2.md.

func (w *tiffWriter) losslessJPEG(t *tiffPage, plain []byte) []byte {
	var samples []uint16
	for row := range slices.Chunk(plain, int(t.rowSize)) {
		packed := bitString{bytes: row, lowFirst: w.isLittleEndian(t.depth)}
		for i := range t.segmentColumns * t.segmentChannels {
			samples = append(samples, uint16(packed.get(i*t.depth, t.depth)))
		}
	}
	if t.slices != 0 {
		samples = t.inSlices(samples)
	}

	s := readJPEGFrame(w.r, w.out.another())
	n := size(s.components)
	must(s.process == jpegLossless && s.width*n*s.height == size(samples), "a lossless frame of the segment's samples")
	s.rows = blankPage(s.width, s.height, n, t.depth)
	for i := range size(samples) {
		s.rows.Channels[i%n][i/n] = samples[i]
	}
	s.records()
	return s.out.bytes
}

func (t *tiffPage) inSlices(samples []uint16) (sliced []uint16) {
	for i := range t.slices + 1 {
		left, right := i*t.sliceWidth, (i+1)*t.sliceWidth
		if i == t.slices {
			right = t.width
		}
		for row := range slices.Chunk(samples, int(t.width)) {
			sliced = append(sliced, row[left:right]...)
		}
	}
	return sliced
}

func (w *tiffWriter) lossyJPEG(t *tiffPage, segment tiffSegment) []byte {
	cells := Page{Width: t.segmentColumns, Height: segment.rows, Spans: t.spans[segment.firstChannel:][:t.segmentChannels]}
	for c, span := range cells.Spans {
		var samples []uint16
		for y := range cells.Height {
			samples = append(samples, t.samples.row(int(segment.firstChannel)+c, segment.y+y)[segment.x*span:][:cells.Width*span]...)
		}
		cells.Channels = append(cells.Channels, samples)
	}
	s := readJPEGFrame(w.r, w.out.another())
	s.supplyCells(cells, t.components[segment.firstChannel:][:t.segmentChannels])
	s.steps = t.components
	s.records()
	return s.out.bytes
}
