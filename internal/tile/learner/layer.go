package learner

import (
	"context"
	"encoding/binary"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
)

// A layer writes its samples to streams, or reads them from them.
type layer struct {
	// streams has one for each channel, in coding order, so that they can be coded side by side.
	streams []entropy.Stream
	samples raster.Block
	start   *weights
	pool    *parallel.Pool
	observers

	// listBits is what the lists of levels took.
	listBits float64
}

func newWriters(channels int) (streams []entropy.Stream) {
	for range channels {
		streams = append(streams, entropy.NewWriter())
	}
	return streams
}

// joinStreams puts its length before each stream but the last.
func joinStreams(streams []entropy.Stream) (payload []byte) {
	for i, s := range streams {
		coded := s.Encoder.Finish()
		if i < len(streams)-1 {
			payload = binary.AppendUvarint(payload, uint64(len(coded)))
		}
		payload = append(payload, coded...)
	}
	return payload
}

func splitStreams(payload []byte, channels int) (streams []entropy.Stream, err error) {
	for range channels - 1 {
		coded, rest, ok := entropy.CutPrefixed(payload)
		if !ok {
			return nil, fault.Invalid("the length of a learner layer's stream is out of range")
		}
		streams, payload = append(streams, entropy.NewReader(coded)), rest
	}
	return append(streams, entropy.NewReader(payload)), nil
}

// channel returns the one that is coded i-th. Green goes first, as it says most about the others.
func (l *layer) channel(i int) raster.Block {
	if l.samples.Channels() >= 3 && i < 2 {
		i = 1 - i
	}
	return l.samples.Select(i, 1)
}

func (l *layer) code(ctx context.Context) error {
	var runners []*runner
	var copies []int
	for i, s := range l.streams {
		channel := l.channel(i)
		if i > 0 && s.Bit(entropy.ToBit(!s.Reading() && channel.Equal(l.channel(i-1))), 1<<15) == 1 {
			copies = append(copies, i)
			continue
		}
		values, err := l.codeLevels(s, channel)
		switch {
		case err != nil:
			return err
		case len(values) > 1:
			runners = append(runners, &runner{layer: l, stream: s, channel: channel, values: values})
		case s.Reading():
			channel.Fill(values[0])
		}
	}
	if err := runRelay(ctx, runners, l.pool); err != nil {
		return err
	}
	for _, i := range copies {
		if l.streams[i].Reading() {
			l.channel(i).CopyFrom(l.channel(i - 1))
		}
	}
	return ctx.Err()
}

func (l *layer) codeLevels(s entropy.Stream, channel raster.Block) (values levels, err error) {
	if !s.Reading() {
		values = chooseLevels(channel)
	}
	before := s.Position()
	values, err = values.code(s, channel.Depth)
	l.listBits += s.Position() - before
	return values, err
}
