package png

import (
	"bufio"
	"errors"
	"hash/crc32"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
)

const (
	chunkHead     = 8 // length and type
	chunkOverhead = chunkHead + 4
	sequenceSize  = 4 // of the number that starts an fcTL or fdAT chunk
)

// A chunk is a place in a file.
type chunk struct {
	name   string
	offset int64 // of its length field
	size   int64 // of its body
}

func (c chunk) end() int64 { return c.offset + chunkOverhead + c.size }

func (c chunk) body(file io.ReaderAt) *io.SectionReader {
	return io.NewSectionReader(file, c.offset+chunkHead, c.size)
}

// A scanner goes through the chunks of a file, and checks their CRCs.
type scanner struct {
	file *io.SectionReader
	in   *bufio.Reader
	chunk
	// start holds the chunk's body, or as much of it as a palette would take.
	start []byte
}

func newScanner(file *io.SectionReader) (*scanner, error) {
	s := &scanner{file: file, in: bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), bufferSize)}
	head := make([]byte, len(signature))
	if _, err := io.ReadFull(s.in, head); err != nil {
		return nil, cutShort(err)
	}
	if string(head) != signature {
		return nil, fault.Invalid("PNG signature is damaged, as by a transfer in text mode")
	}
	s.offset = int64(len(signature)) - chunkOverhead
	return s, nil
}

func cutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.Invalid("PNG file is cut short")
	}
	return err
}

func (s *scanner) next() error {
	var field [chunkHead]byte
	if _, err := io.ReadFull(s.in, field[:]); err != nil {
		return cutShort(err)
	}
	s.chunk = chunk{string(field[4:]), s.end(), int64(be.Uint32(field[:]))}
	if s.size > math.MaxInt32 {
		return fault.Invalid("PNG chunk %q has an impossible length", s.name)
	}
	crc := crc32.ChecksumIEEE(field[4:])
	s.start = s.start[:0]
	for left := s.size; left > 0; {
		part, err := s.in.Peek(int(min(left, bufferSize/2)))
		if err != nil {
			return cutShort(err)
		}
		if left == s.size {
			s.start = append(s.start, part[:min(len(part), 3*maxPalette)]...)
		}
		crc = crc32.Update(crc, crc32.IEEETable, part)
		_, _ = s.in.Discard(len(part))
		left -= int64(len(part))
	}
	if _, err := io.ReadFull(s.in, field[:4]); err != nil {
		return cutShort(err)
	}
	if be.Uint32(field[:]) != crc {
		return fault.Invalid("PNG chunk %q fails its CRC check", s.name)
	}
	return nil
}

// A chunkWriter writes chunks. Its first error is kept by out.
type chunkWriter struct {
	out      *bufio.Writer
	crc      uint32
	sequence uint32 // of the next fcTL or fdAT chunk
}

// begin starts a chunk whose body, written next, has size bytes.
func (w *chunkWriter) begin(name string, size int) {
	w.writeWord(uint32(size))
	w.crc = 0
	_, _ = w.Write([]byte(name))
}

// beginNumbered starts an APNG chunk that has size bytes after its number.
func (w *chunkWriter) beginNumbered(name string, size int) {
	w.begin(name, sequenceSize+size)
	w.writeWord(w.sequence)
	w.sequence++
}

// beginData starts a chunk of compressed rows.
func (w *chunkWriter) beginData(page, size int) {
	if page == 0 {
		w.begin("IDAT", size)
	} else {
		w.beginNumbered("fdAT", size)
	}
}

func (w *chunkWriter) Write(b []byte) (int, error) {
	w.crc = crc32.Update(w.crc, crc32.IEEETable, b)
	return w.out.Write(b)
}

func (w *chunkWriter) writeWord(v uint32) { _, _ = w.Write(be.AppendUint32(nil, v)) }

func (w *chunkWriter) end() { w.writeWord(w.crc) }

// finish writes the rest of the body and ends the chunk.
func (w *chunkWriter) finish(body []byte) {
	_, _ = w.Write(body)
	w.end()
}

func (w *chunkWriter) chunk(name string, body []byte) {
	w.begin(name, len(body))
	w.finish(body)
}
