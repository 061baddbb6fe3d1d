package format

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
)

func section(b []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))
}

// scanAll returns the kinds of a file's chunks, with "?" for damage, and checks
// that the chunks cover the file.
func scanAll(t testing.TB, file []byte) (kinds string) {
	s := NewScanner(section(file))
	for next := int64(len(Signature)); ; {
		c, payload, err := s.Next()
		if errors.Is(err, io.EOF) && next >= int64(len(file)) {
			return kinds
		}
		if err != nil || c.Offset != next || c.Size <= 0 {
			t.Fatalf("at %d: %+v, %v", next, c, err)
		}
		if next += c.Size; c.Kind == Damaged {
			kinds += "?"
			continue
		}
		kinds += string(rune(c.Kind))
		if again, err := c.Read(section(file)); err != nil || !bytes.Equal(again, payload) ||
			!bytes.Equal(AppendChunk(nil, c.Kind, payload), file[c.Offset:next]) {
			t.Fatalf("chunk %+v does not read or write back: %v", c, err)
		}
	}
}

func TestChecksumIsCRC32C(t *testing.T) {
	if got := checksum([]byte("123456789")); got != 0xe3069283 {
		t.Errorf("got %#x", got)
	}
}

func TestAnyFlippedBitLosesOnlyItsChunk(t *testing.T) {
	chunks := [][]byte{AppendChunk(nil, Header), AppendChunk(nil, Tile, make([]byte, 300)), AppendChunk(nil, 'x', []byte("a"), []byte("b"))}
	file := slices.Concat([]byte(Signature), slices.Concat(chunks...))
	at := len(Signature)
	for i, want := range []string{"?Tx", "H?x", "HT?"} {
		for bit := range 8 * len(chunks[i]) {
			damaged := bytes.Clone(file)
			damaged[at+bit/8] ^= 1 << (bit % 8)
			if got := scanAll(t, damaged); got != want {
				t.Fatalf("chunk %d, bit %d: got %s, want %s", i, bit, got, want)
			}
		}
		at += len(chunks[i])
	}
}

func TestResynchronising(t *testing.T) {
	nesting := AppendChunk(nil, Source, []byte("...."), AppendChunk(nil, Page))
	tile, end := AppendChunk(nil, Tile, make([]byte, 100)), AppendChunk(nil, End, make([]byte, 100))
	nesting[5]++
	for _, c := range []struct {
		name, want string
		parts      [][]byte
	}{
		{"a chunk inside a damaged one is passed", "?E", [][]byte{nesting, end}},
		{"bytes removed", "?E", [][]byte{tile[:50], end}},
		{"bytes inserted", "T?E", [][]byte{tile, make([]byte, 40000), end}},
	} {
		if got := scanAll(t, slices.Concat([]byte(Signature), slices.Concat(c.parts...))); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

type countingReader struct {
	io.ReaderAt
	read int
}

func (r *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.read += len(p)
	return r.ReaderAt.ReadAt(p, offset)
}

func TestFalseFramesCostLinearWork(t *testing.T) {
	frame := AppendChunk(nil, Tile, make([]byte, 100_001))[:6]
	file := slices.Concat([]byte(Signature), bytes.Repeat(frame, 100_000))
	counter := &countingReader{ReaderAt: bytes.NewReader(file)}
	c, _, err := NewScanner(io.NewSectionReader(counter, 0, int64(len(file)))).Next()
	if err != nil || c.Kind != Damaged || counter.read > 20*len(file) {
		t.Errorf("got %+v, %v after reading %d bytes of %d", c, err, counter.read, len(file))
	}
}

func FuzzScanner(f *testing.F) {
	f.Add(AppendChunk(AppendChunk([]byte(Signature), Header, []byte{1, 0, 0, 0}), Tile, make([]byte, 200)))
	f.Fuzz(func(t *testing.T, file []byte) { scanAll(t, file) })
}
