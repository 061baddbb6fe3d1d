package tiff

import (
	"bufio"
	"io"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/jpeg"
)

// losslessCodes are lossless JPEG streams. A stream has a segment's samples in
// order, but may cut them into other rows and components (DNG 1.7, Compression).
type losslessCodes struct{ jpegCodes }

func (losslessCodes) suits(l *layout) bool {
	if l.info.Kind != nil || l.predictor.kind != unpredicted {
		return false
	}
	return l.slices == 0 || l.count() == 1 && l.tileWidth == 0 && l.info.Channels == 1 && l.samples(0) <= maxSlicedSamples &&
		l.sliceWidth > 0 && int64(l.slices)*int64(l.sliceWidth) <= int64(l.info.Width)
}

// samples counts those of a segment, with its padding.
func (l *layout) samples(index int) int64 {
	return int64(l.columns()*l.channels()) * int64(l.segment(index).rows)
}

func streamSamples(stream *jpeg.Layout) int64 {
	return int64(stream.Width*len(stream.Sampling)) * int64(stream.Height)
}

// holdsSamples reports whether a stream has as many samples as a segment.
func (l *layout) holdsSamples(stream *jpeg.Layout, index int) bool {
	return stream.Process == jpeg.Lossless && streamSamples(stream) == l.samples(index)
}

// A sampleQueue cuts a sequence of samples anew.
type sampleQueue struct {
	// next returns more samples, which are valid until it is called again.
	next    func() ([]uint16, error)
	pending []uint16
}

func (q *sampleQueue) fill(samples []uint16) (err error) {
	for len(samples) > 0 && err == nil {
		if len(q.pending) == 0 {
			q.pending, err = q.next()
		}
		n := copy(samples, q.pending)
		samples, q.pending = samples[n:], q.pending[n:]
	}
	return err
}

// reorder gives a sliced page's samples in the other order: by slices if q has
// them by rows, and the other way round.
func (l *layout) reorder(q *sampleQueue, toSlices bool) (*sampleQueue, error) {
	if l.slices == 0 {
		return q, nil
	}
	width, height := l.info.Width, l.info.Height
	all := make([]uint16, width*height)
	part := func(slice, y int) []uint16 {
		x, sliceWidth := slice*l.sliceWidth, l.sliceWidth
		if slice == l.slices {
			sliceWidth = width - x
		}
		if toSlices {
			return all[x*height+y*sliceWidth:][:sliceWidth]
		}
		return all[y*width+x:][:sliceWidth]
	}
	for i := range (l.slices + 1) * height {
		slice, y := i/height, i%height
		if toSlices {
			slice, y = i%(l.slices+1), i/(l.slices+1)
		}
		if err := q.fill(part(slice, y)); err != nil {
			return nil, err
		}
	}
	return &sampleQueue{pending: all, next: func() ([]uint16, error) { return nil, io.ErrUnexpectedEOF }}, nil
}

func (losslessCodes) newDecoder() decoder { return new(losslessDecoder) }

func (losslessCodes) rebuild(_ *habits, w *bufio.Writer, r *recipe.Reader, s plainSegment) error {
	plain, samples := make([]byte, s.rowSize()), [][]uint16{make([]uint16, s.columns()*s.channels())}
	queue, err := s.reorder(&sampleQueue{next: func() ([]uint16, error) {
		_, err := io.ReadFull(s, plain)
		raster.Unpack(samples, plain, s.info.Depth, s.order)
		return samples[0], err
	}}, true)
	if err != nil {
		return err
	}
	var interleaved []uint16
	fits := func(stream *jpeg.Layout) bool {
		interleaved = make([]uint16, stream.Width*len(stream.Sampling))
		return s.holdsSamples(stream, s.index)
	}
	return rebuildStream(w, r, s, fits, func(row [][]uint16) error {
		err := queue.fill(interleaved)
		for c, component := range row {
			for x := range component {
				component[x] = interleaved[x*len(row)+c]
			}
		}
		return err
	})
}

type losslessDecoder struct{ jpegDecoder }

func (d *losslessDecoder) open(s storedSegment) error {
	if err := d.openStream(s); err != nil {
		return err
	}
	l := &s.page.layout
	if !l.holdsSamples(&d.stream.Layout, s.index) {
		return errJPEGMisfit
	}
	interleaved := make([]uint16, d.stream.Width*len(d.cells))
	queue, err := l.reorder(&sampleQueue{next: func() ([]uint16, error) {
		err := d.codes.ReadRow(d.cells)
		for c, component := range d.cells {
			for x, v := range component {
				interleaved[x*len(d.cells)+c] = v
			}
		}
		return interleaved, err
	}}, false)
	samples := [][]uint16{make([]uint16, l.columns()*l.channels())}
	d.begin(l.segment(s.index).rows, l.rowSize(), func(row []byte) error {
		err := queue.fill(samples[0])
		raster.Pack(row, samples, l.info.Depth, l.order)
		return err
	})
	return err
}
