package bmp

import (
	"bufio"
	"cmp"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Split implements source.Format. These files have no compression to drop, so
// it always keeps every byte.
func (Format) Split(file *io.SectionReader, sink source.Sink, _ source.Options) error {
	p, err := readPrefix(file)
	if err != nil {
		return err
	}
	l, err := p.parse()
	if err != nil {
		return err
	}
	start, size := int64(len(p)), int64(l.rowSize())*int64(l.info.Height)
	if start+size > file.Size() {
		return fault.Invalid("BMP is cut short: too few bytes for %dx%d pixels", l.info.Width, l.info.Height)
	}
	pixels := io.NewSectionReader(file, start, size)
	if err := l.findExtras(pixels); err != nil {
		return err
	}
	if err := l.sendSamples(pixels, sink); err != nil {
		return err
	}
	w := recipe.NewWriter(sink.Recipe())
	l.write(w, p)
	if err := l.savePadding(w, pixels); err != nil {
		return err
	}
	_, err = io.Copy(w, io.NewSectionReader(file, start+size, file.Size()-start-size))
	return cmp.Or(err, w.Flush())
}

func readPrefix(file *io.SectionReader) (prefix, error) {
	p := make(prefix, min(longestHeader, file.Size()))
	if _, err := io.ReadFull(io.NewSectionReader(file, 0, file.Size()), p); err != nil {
		return nil, err
	}
	size := int64(p.uint32(atPixelOffset))
	switch {
	case !(Format{}).Sniff(p):
		return nil, fault.Invalid("BMP has no known header")
	case size > file.Size():
		return nil, fault.Invalid("BMP is cut short before its pixels")
	case size > maxPrefix:
		return nil, fault.Unsupported("BMP has more than %d bytes before its pixels", maxPrefix)
	}
	p = make(prefix, size)
	_, err := io.ReadFull(io.NewSectionReader(file, 0, size), p)
	return p, err
}

func fromStart(pixels *io.SectionReader) *bufio.Reader {
	return bufio.NewReaderSize(io.NewSectionReader(pixels, 0, pixels.Size()), bufferSize)
}

// findExtras looks for data in the bits that no mask covers. It comes before the
// sink has applied its limits, and so holds no whole row.
func (l *layout) findExtras(pixels *io.SectionReader) error {
	if l.unused() == 0 {
		return nil
	}
	in, size := fromStart(pixels), l.bitCount/8
	anyPixel, everyPixel := uint32(0), ^uint32(0)
	for range l.info.Height {
		for left := l.info.Width; left > 0; {
			count := min(left, bufferSize/size)
			part, err := in.Peek(count * size)
			if err != nil {
				return err
			}
			for x := range count {
				v := l.pixel(part, x)
				anyPixel, everyPixel = anyPixel|v, everyPixel&v
			}
			_, _ = in.Discard(len(part))
			left -= count
		}
		if _, err := in.Discard(l.rowSize() - l.info.Width*size); err != nil {
			return err
		}
	}
	return l.addExtras(anyPixel^everyPixel, everyPixel)
}

func (l *layout) sendSamples(pixels *io.SectionReader, sink source.Sink) error {
	if err := sink.BeginPage(l.info); err != nil {
		return err
	}
	row := make([]byte, l.rowSize())
	for y := range l.info.Height {
		rows, err := sink.NextRow()
		if err != nil {
			return err
		}
		if n, err := pixels.ReadAt(row, int64(l.flip(y))*int64(len(row))); n < len(row) {
			return err
		}
		l.unpack(rows, row)
	}
	return nil
}

// paddingSize returns how many bytes of a row have padding in them.
func (l *layout) paddingSize() int64 { return int64(l.rowSize()) - l.sampleBits()/8 }

func (l *layout) savePadding(w recipe.Writer, pixels *io.SectionReader) error {
	if l.paddingSize() == 0 {
		return nil
	}
	in, row := fromStart(pixels), make([]byte, l.rowSize())
	padding, guesses := recipe.NewPadding(l.sampleBits(), len(row)), &recipe.GuessWriter{Writer: w}
	for range l.info.Height {
		if _, err := io.ReadFull(in, row); err != nil {
			return err
		}
		padding.Save(guesses, row)
	}
	guesses.End()
	return nil
}
