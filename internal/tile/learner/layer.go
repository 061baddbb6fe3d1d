package learner

import (
	"context"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

// A layer writes its samples to a stream, or reads them from it.
type layer struct {
	stream  entropy.Stream
	samples raster.Block
	start   *weights
	observers

	canvas *canvas
	planes int // coded so far
	// listBits is what the lists of levels took.
	listBits float64
}

func (l *layer) code(ctx context.Context) error {
	var previous raster.Block
	for i := range l.samples.Channels() {
		// Green goes first, as it says most about the others.
		index := i
		if l.samples.Channels() >= 3 && i < 2 {
			index = 1 - i
		}
		channel := l.samples.Select(index, 1)
		if i > 0 && l.stream.Bit(entropy.ToBit(!l.stream.Reading() && channel.Equal(previous)), 1<<15) == 1 {
			if l.stream.Reading() {
				channel.CopyFrom(previous)
			}
			continue
		}
		err := l.codeChannel(channel, func(y int) error {
			return tile.Advance(ctx, float64(i*channel.Height+y)/float64(l.samples.Channels()*channel.Height))
		})
		if err != nil {
			return err
		}
		previous = channel
	}
	return nil
}

func (l *layer) codeChannel(channel raster.Block, advance func(y int) error) error {
	reading := l.stream.Reading()
	var values levels
	if !reading {
		values = chooseLevels(channel)
	}
	before := l.stream.Position()
	values, err := values.code(l.stream, channel.Depth)
	if err != nil {
		return err
	}
	l.listBits += l.stream.Position() - before
	codeRow := func([]uint16, int) {}
	if len(values) > 1 {
		codeRow = l.nextPlane(len(values)).codeRow
	}
	indices, row := values.indices(), make([]uint16, channel.Width)
	for y := range channel.Height {
		if err := advance(y); err != nil {
			return err
		}
		samples := channel.Row(0, y)
		if !reading {
			for x, value := range samples {
				row[x] = indices[value]
			}
		}
		if codeRow(row, y); reading {
			for x, level := range row {
				samples[x] = values[level]
			}
		}
	}
	return nil
}

func (l *layer) nextPlane(levels int) *plane {
	if l.canvas == nil {
		l.canvas = newCanvas(l.samples.Width, l.samples.Height)
	} else {
		l.canvas.nextPlane()
	}
	p := newPlane(l.stream, l.canvas, l.start, min(l.planes, references), levels)
	p.observers = l.observers
	l.planes++
	return p
}
