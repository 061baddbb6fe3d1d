package reference

// source-jpeg.md, and the frame and records of jpeg-codes.md.

func rebuildJPEG(out *output, r *recipe, pages []*page) {
	var rebuildStream func(nesting int) []byte
	rebuildStream = func(nesting int) []byte {
		must(len(pages) > 0, "a page for each stream")
		p, s := pages[0], readJPEGFrame(r, out.another())
		pages = pages[1:]
		if s.process == jpegLossless {
			must(p.kind == pixelKind && p.width == s.width && p.height == s.height && p.channels == size(s.components), "a picture that fits the frame")
			s.rows = p.samples
		} else {
			s.supplyCells(p.samples, p.components)
			s.steps = p.components
		}
		if nesting < 2 {
			s.inner = func() []byte { return rebuildStream(nesting + 1) }
		}
		s.records()
		return s.out.bytes
	}
	out.write(rebuildStream(0))
	must(len(pages) == 0, "a stream for each page")
	r.end()
}

// The processes.
const (
	jpegSequential = iota
	jpegProgressive
	jpegLossless
)

type jpegStream struct {
	r                  *recipe
	out                *output
	process, precision int64
	width, height      int64
	components         []component
	scansLeft          int64

	// These are supplied after the frame is read.
	rows  Page
	steps []component
	inner func() []byte

	slots                     [8]*jpegTable
	correctionRoom, textsRoom int64
}

func readJPEGFrame(r *recipe, out *output) *jpegStream {
	s := &jpegStream{r: r, out: out, correctionRoom: 1 << 20, textsRoom: 1 << 24}
	s.process, s.precision = r.numberIn(0, 2, "process"), r.numberIn(2, 16, "precision")
	must(s.process == jpegLossless || s.precision == 8 || s.precision == 12, "a precision of 8 or 12")
	s.width, s.height = r.numberIn(1, 65535, "a frame's width"), r.numberIn(1, 65535, "a frame's height")
	for range r.numberIn(1, 4, "components") {
		c := readFactors(r.number())
		must(s.process != jpegLossless || c.h*c.v == 1, "no subsampling in a lossless frame")
		s.components = append(s.components, c)
	}
	s.scansLeft = r.numberIn(0, 256, "scans")
	return s
}

func (s *jpegStream) supplyCells(cells Page, components []component) {
	must(s.process != jpegLossless && len(components) == len(s.components), "coefficients for the frame's components")
	for i, c := range components {
		must(c.h == s.components[i].h && c.v == s.components[i].v, "the frame's H and V")
	}
	hMax, vMax := largestFactors(components)
	must(cells.Width == ceilDiv(s.width, 8*hMax) && cells.Height == ceilDiv(s.height, 8*vMax), "the frame's number of cells")
	s.rows = cells
}

func (s *jpegStream) records() {
	for {
		switch s.r.numberIn(0, 5, "a JPEG record") {
		case 0:
			must(s.scansLeft == 0, "as many scans as the frame says")
			return
		case 1:
			s.out.write(s.r.text())
		case 2:
			s.tableRecord()
		case 3:
			number := s.r.numberIn(0, 2*size(s.steps)-1, "a steps record's number")
			for _, place := range zigzag {
				s.out.write(bigEndian(s.steps[number/2].steps[place], 1+number%2))
			}
		case 4:
			s.scansLeft--
			must(s.scansLeft >= 0, "as many scans as the frame says")
			s.readScan().write()
		case 5:
			must(s.inner != nil, "no inner record here")
			length, inner := s.r.number(), s.inner()
			must(size(inner) == length, "an inner stream of its stated length")
			s.out.write(inner)
		}
	}
}
