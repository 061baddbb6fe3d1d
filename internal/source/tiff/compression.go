package tiff

import (
	"bufio"
	"errors"
	"io"
	"math/bits"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/ccitt"
	"github.com/mdlz/mdlz/internal/source/recode/deflate"
	"github.com/mdlz/mdlz/internal/source/recode/lzw"
	"github.com/mdlz/mdlz/internal/source/recode/packbits"
)

const bufferSize = 1 << 15

// A method names a compression. The values are stored.
type method int

const (
	uncompressed method = iota
	packBits
	standardLZW
	oldLZW
	deflated
	fax // this and those below are new in the second edition
	losslessJPEG
	lossyJPEG
	methods
)

// A compression is a way of storing a segment's plain bytes.
type compression interface {
	// suits reports whether a page can be stored this way.
	suits(l *layout) bool
	// leastSize returns the fewest bytes that could hold a segment.
	leastSize(l *layout, index int) int64
	// newDecoder returns a reader of one segment after another.
	newDecoder() decoder
	// analyze writes what it takes to compress a segment as the source did, and
	// returns how many of its bytes that rebuilds. rest is what its decoder's finish wrote.
	analyze(h *habits, w recipe.Writer, s storedSegment, rest *io.SectionReader) (int64, error)
	// rebuild reads what analyze wrote, and compresses the plain bytes.
	rebuild(h *habits, w *bufio.Writer, r *recipe.Reader, s plainSegment) error
}

func (m method) compression() compression {
	return [methods]compression{
		plainCodes{}, packBitsCodes{}, lzwCodes{style: lzw.Standard}, lzwCodes{style: lzw.Old}, deflateCodes{},
		faxCodes{}, losslessCodes{}, coefficientCodes{},
	}[m]
}

// habits are what each compression has learned of the file's writer, from one
// segment to the next. The zero value is ready.
type habits struct {
	packBits  packbits.Model
	lzw       *lzw.Model
	analyzer  deflate.Analyzer
	rebuilder deflate.Rebuilder
	fax       ccitt.Model

	// These are only kept to be used again.
	stored, plain *bufio.Reader
	decoders      decoders
}

// A decoder reads the plain bytes of one segment after another.
type decoder interface {
	open(s storedSegment) error
	io.Reader
	// finish follows the last plain byte. It writes to rest what analyze would
	// otherwise have to decode the segment again for.
	finish(rest *remainder) error
}

// A remainder takes what a decoder has learned of a segment besides its plain bytes.
type remainder struct {
	io.Writer
	// inflatable is how many bytes may yet be inflated beyond the samples.
	inflatable int64
	// damaged counts the segments that could be decoded only in part.
	damaged int
}

// A storedSegment is a segment as the source has it.
type storedSegment struct {
	file  io.ReaderAt
	page  *page
	index int
}

func (s storedSegment) section() *io.SectionReader {
	at := s.page.segments[s.index]
	return io.NewSectionReader(s.file, at.offset, at.size)
}

// open returns the segment's bytes with their bits in the usual order, through a
// buffer that it makes if there is none.
func (s storedSegment) open(buffer **bufio.Reader) *bufio.Reader {
	if s.page.reversed {
		return resetBuffer(buffer, reversingReader{s.section()})
	}
	return resetBuffer(buffer, s.section())
}

func resetBuffer(buffer **bufio.Reader, r io.Reader) *bufio.Reader {
	if *buffer == nil {
		*buffer = bufio.NewReaderSize(nil, bufferSize)
	}
	(*buffer).Reset(r)
	return *buffer
}

// A plainSegment is a segment as Join makes it from the pages.
type plainSegment struct {
	io.Reader
	*layout
	index int
}

type reversingReader struct{ io.Reader }

func (r reversingReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	reverseBits(p[:n])
	return n, err
}

func reverseBits(b []byte) {
	for i, v := range b {
		b[i] = bits.Reverse8(v)
	}
}

// decoders has a decoder for each method that has been needed.
type decoders [methods]decoder

func (all *decoders) open(s storedSegment) (decoder, error) {
	d := &all[s.page.method]
	if *d == nil {
		*d = s.page.method.compression().newDecoder()
	}
	return *d, endsEarly((*d).open(s))
}

// fill reads plain bytes that the segment must have.
func fill(d decoder, p []byte) error {
	_, err := io.ReadFull(d, p)
	return endsEarly(err)
}

func endsEarly(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.Invalid("TIFF strip or tile ends early")
	}
	return err
}

// A rowReader turns a maker of rows into a reader of their bytes.
type rowReader struct {
	makeRow      func(row []byte) error
	rowsLeft     int
	row, pending []byte
}

func (r *rowReader) begin(rows, rowSize int, makeRow func(row []byte) error) {
	if cap(r.row) < rowSize {
		r.row = make([]byte, rowSize)
	}
	*r = rowReader{makeRow: makeRow, rowsLeft: rows, row: r.row[:rowSize]}
}

func (r *rowReader) Read(p []byte) (int, error) {
	if len(r.pending) == 0 {
		if r.rowsLeft == 0 {
			return 0, io.EOF
		}
		r.rowsLeft--
		if err := r.makeRow(r.row); err != nil {
			return 0, err
		}
		r.pending = r.row
	}
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}
