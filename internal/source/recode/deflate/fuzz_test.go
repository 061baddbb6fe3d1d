package deflate

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"
	"io"
	"math/rand/v2"
	"testing"
)

func seedStreams(f *testing.F) (streams [][]byte) {
	for _, level := range []int{0, 1, 9} {
		streams = append(streams, compress(f, sample(f, 400), level))
	}
	random := rand.New(rand.NewPCG(5, 6))
	for range 8 {
		stream, _ := wildStream(random, 3, 60)
		streams = append(streams, stream)
	}
	return streams
}

func FuzzRoundTrip(f *testing.F) {
	for _, stream := range seedStreams(f) {
		f.Add(stream)
	}
	var p pair
	f.Fuzz(func(t *testing.T, stream []byte) {
		p.Analyzer.Reset()
		p.Rebuilder.Reset()
		var plain bytes.Buffer
		if _, err := p.Analyze(&plain, io.Discard, bytes.NewReader(stream)); err != nil && !isFault(err) {
			t.Fatal(err)
		}
		// A mutated stream seldom keeps its checksum, so mend that.
		end := p.inflater.consumed()
		if p.inflater.check() != nil || end < 6 {
			return
		}
		stream = binary.BigEndian.AppendUint32(bytes.Clone(stream[:end-4]), adler32.Checksum(plain.Bytes()))
		p.Analyzer.Reset()
		if size, err := p.Analyze(io.Discard, io.Discard, bytes.NewReader(stream)); err == nil && size == end {
			p.Analyzer.Reset()
			p.roundTrip(t, stream, plain.Bytes())
		}
	})
}

func FuzzRebuild(f *testing.F) {
	for _, stream := range seedStreams(f) {
		var plain, corrections bytes.Buffer
		if _, err := new(Analyzer).Analyze(&plain, &corrections, bytes.NewReader(stream)); err != nil {
			f.Fatal(err)
		}
		f.Add(plain.Bytes(), corrections.Bytes())
	}
	var r Rebuilder
	f.Fuzz(func(t *testing.T, plain, corrections []byte) {
		r.Reset()
		if err := r.Rebuild(io.Discard, bytes.NewReader(plain), bytes.NewReader(corrections)); err != nil && !isFault(err) {
			t.Fatal(err)
		}
	})
}
