package png

import (
	"bufio"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A run is consecutive IDAT or fdAT chunks with equally many bytes of data.
type run struct {
	count, size int
	gap         []byte // whole chunks of other types, before the run
}

// A layout says how an image's zlib stream is spread over chunks.
type layout struct {
	runs []run
	// The rest is known only when splitting.
	start, end int64 // in the file
	prefix     int   // bytes of a body before its data
	size       int64 // of all the data
	gaps       int64
}

// add notes the next chunk of the image.
func (l *layout) add(file io.ReaderAt, c chunk) error {
	if len(l.runs) == 0 {
		l.start, l.end = c.offset, c.offset
	}
	next, gap := run{count: 1, size: int(c.size) - l.prefix}, c.offset-l.end
	if l.gaps += gap; l.gaps > maxGaps || len(l.runs) == maxRuns {
		return fault.Unsupported("PNG image data is scattered over too many chunks")
	}
	if gap > 0 {
		next.gap = make([]byte, gap)
		if _, err := file.ReadAt(next.gap, l.end); err != nil {
			return err
		}
	}
	l.end, l.size = c.end(), l.size+int64(next.size)
	if last := len(l.runs) - 1; last >= 0 && gap == 0 && l.runs[last].size == next.size && l.runs[last].count < math.MaxInt32 {
		l.runs[last].count++
	} else {
		l.runs = append(l.runs, next)
	}
	return nil
}

func (l *layout) save(w recipe.Writer) {
	w.Number(int64(len(l.runs)))
	for _, r := range l.runs {
		w.Text(r.gap)
		w.Number(int64(r.count - 1))
		w.Number(int64(r.size))
	}
}

func readRuns(r *recipe.Reader) (runs []run) {
	gaps := 0
	for n := r.Int(maxRuns); n > 0 && r.Err() == nil; n-- {
		gap := r.Text(maxGaps - gaps)
		gaps += len(gap)
		runs = append(runs, run{gap: gap, count: 1 + r.Int(math.MaxInt32-1), size: r.Int(math.MaxInt32 - sequenceSize)})
	}
	return runs
}

// A cursor steps through the chunks of a layout.
type cursor struct {
	runs []run
	used int // chunks of runs[0]
	left int // bytes of data in the current chunk
}

// advance moves to the next chunk, and returns what precedes it.
func (c *cursor) advance() (gap []byte, ok bool) {
	if len(c.runs) > 0 && c.used == c.runs[0].count {
		c.runs, c.used = c.runs[1:], 0
	}
	if len(c.runs) == 0 {
		return nil, false
	}
	if c.used == 0 {
		gap = c.runs[0].gap
	}
	c.used, c.left = c.used+1, c.runs[0].size
	return gap, true
}

// A dataReader reads the data of an image's chunks as one stream.
type dataReader struct {
	cursor
	in      *bufio.Reader
	prefix  int
	trailer int // of the current chunk
}

func (l *layout) open(file io.ReaderAt) *dataReader {
	in := bufio.NewReaderSize(io.NewSectionReader(file, l.start, l.end-l.start), int(min(l.end-l.start, bufferSize)))
	return &dataReader{cursor: cursor{runs: l.runs}, in: in, prefix: l.prefix}
}

func (d *dataReader) Read(b []byte) (int, error) {
	for d.left == 0 {
		gap, ok := d.advance()
		if !ok {
			return 0, io.EOF
		}
		if _, err := d.in.Discard(d.trailer + len(gap) + chunkHead + d.prefix); err != nil {
			return 0, err
		}
		d.trailer = chunkOverhead - chunkHead
	}
	n, err := d.in.Read(b[:min(len(b), d.left)])
	d.left -= n
	return n, err
}

var errLayout = fault.Invalid("recipe's chunks do not match the size of its image data")

// A dataWriter spreads a stream over the chunks of a layout.
type dataWriter struct {
	cursor
	chunks *chunkWriter
	page   int
}

// seek starts the next chunk that takes data, after any empty ones.
func (d *dataWriter) seek() error {
	for d.left == 0 {
		gap, ok := d.advance()
		if !ok {
			return nil
		}
		if _, err := d.chunks.Write(gap); err != nil {
			return err
		}
		if d.chunks.beginData(d.page, d.left); d.left == 0 {
			d.chunks.end()
		}
	}
	return nil
}

func (d *dataWriter) Write(b []byte) (int, error) {
	for rest := b; len(rest) > 0; {
		if err := d.seek(); err != nil {
			return 0, err
		}
		if d.left == 0 {
			return 0, errLayout
		}
		n, err := d.chunks.Write(rest[:min(len(rest), d.left)])
		if err != nil {
			return 0, err
		}
		if rest, d.left = rest[n:], d.left-n; d.left == 0 {
			d.chunks.end()
		}
	}
	return len(b), nil
}

func (d *dataWriter) close() error {
	if err := d.seek(); err != nil || d.left == 0 {
		return err
	}
	return errLayout
}
