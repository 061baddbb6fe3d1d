package ccitt

import (
	"bytes"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// streamOf packs a string of 0s and 1s, and ignores spaces.
func streamOf(bits string) []byte {
	var s bitString
	for _, c := range strings.ReplaceAll(bits, " ", "") {
		s.put(code{uint16(c - '0'), 1})
	}
	return s.bytes
}

func decode(stream []byte, scheme Scheme, width, rows int) (plain []byte, damaged int) {
	var d Decoder
	d.Reset(stream, scheme, width)
	size := (width + 7) / 8
	plain = make([]byte, rows*size)
	for y := range rows {
		d.ReadRow(plain[y*size:][:size])
	}
	return plain, d.Damaged
}

// roundTrip rebuilds a stream twice with one model, and returns the corrections of each time.
func roundTrip(t testing.TB, stream []byte, scheme Scheme, width, rows int) (sizes [2]int, covered int64) {
	t.Helper()
	plain, _ := decode(stream, scheme, width, rows)
	var analyzer, rebuilder Model
	for i := range sizes {
		var corrections, rebuilt bytes.Buffer
		w := recipe.NewWriter(&corrections)
		covered = analyzer.Analyze(w, stream, scheme, width, rows)
		if err := w.Flush(); err != nil {
			t.Fatal(err)
		}
		sizes[i] = corrections.Len()
		r := recipe.NewReader(&corrections)
		if err := rebuilder.Rebuild(&rebuilt, r, bytes.NewReader(plain), width, rows); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(rebuilt.Bytes(), stream[:covered]) || r.Rest().Buffered()+corrections.Len() > 0 {
			t.Fatalf("got %x, want %x, and all corrections read", rebuilt.Bytes(), stream[:covered])
		}
	}
	return sizes, covered
}

const eol = " 000000000001 "

// Each stream has two rows of 8 pixels, and was worked out from T.4's tables.
var examples = []struct {
	name    string
	scheme  Scheme
	bits    string
	want    string
	damaged int
}{
	{"Group 4", Group4, "001 0111 10 1  011 010 1" + eol + eol, "\x38\x10", 0},
	{"pass mode", Group4, "001 0111 10 1  0001 1", "\x38\x00", 0},
	{"a run of no pixels, passed over", Group4, "001 00110101 0000110111 001 0111 10 1  0001 1 1 1", "\x38\x38", 0},
	{"Group 4 ends early", Group4, "001 0111 10 1" + eol + eol, "\x38\x00", 1},
	{"modified Huffman", ModifiedHuffman, "0111 10 1000 000000  00110101 000101", "\x38\xff", 0},
	{"word aligned", WordAligned, "10011 00000000000  0111 10 1000", "\x00\x38", 0},
	{"Group 3", Group3, eol + "0111 10 1000" + eol + "10011" + strings.Repeat(eol, 6), "\x38\x00", 0},
	{"no ends of line", Group3, "0111 10 1000  10011", "\x38\x00", 0},
	{"ends of line after rows", Group3, "0111 10 1000" + eol + "10011" + eol, "\x38\x00", 0},
	{"a short row", Group3, eol + "0111 10" + eol + "0111 10 1000", "\x38\x38", 1},
	{"a long row, and noise", Group3, eol + "0111 0000100 1101" + eol + "0111 10 1000", "\x3f\x38", 1},
	{"mixed", Group3Mixed, "0000" + eol + "1 0111 10 1000 0" + eol + "0 1 1 1", "\x38\x38", 0},
}

func TestExamples(t *testing.T) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			stream := streamOf(e.bits)
			if plain, damaged := decode(stream, e.scheme, 8, 2); string(plain) != e.want || damaged != e.damaged {
				t.Errorf("got %x with %d damaged rows, want %x with %d", plain, damaged, e.want, e.damaged)
			}
			if _, covered := roundTrip(t, stream, e.scheme, 8, 2); covered != int64(len(stream)) {
				t.Errorf("covers %d bytes of %d", covered, len(stream))
			}
		})
	}
}

// page returns rows that drift from one to the next, with runs of all sizes.
func page(width, rows int) (plain []byte) {
	random := rand.New(rand.NewPCG(1, 2))
	row := make([]byte, (width+7)/8)
	for y := range rows {
		if y%16 == 0 {
			clear(row)
		}
		for range y % 5 {
			row[random.IntN(len(row)-1)] ^= 0xff >> random.IntN(8)
		}
		plain = append(plain, row...)
	}
	return plain
}

// encodeAs codes rows with an encoder's habits.
func encodeAs(t testing.TB, m Model, plain []byte, width, rows int) []byte {
	var stream bytes.Buffer
	if err := m.Rebuild(&stream, recipe.NewReader(strings.NewReader("\x00")), bytes.NewReader(plain), width, rows); err != nil {
		t.Fatal(err)
	}
	return stream.Bytes()
}

func TestHabitsAreLearned(t *testing.T) {
	const width, rows = 6001, 200
	plain := page(width, rows)
	for _, c := range []struct {
		scheme Scheme
		habits Model
		most   int
	}{
		{Group4, Model{}, 1},
		{Group4, Model{avoided: noPass, ending: new(bitString)}, 10},
		{Group4, Model{avoided: noPass | noVertical}, 10},
		{ModifiedHuffman, Model{lead: leadStyle{alignment: 1, period: 1}}, 20},
		{Group3, Model{lead: leadStyle{endOfLine: true, period: 1, least: 192}}, 20},
		{Group3Mixed, Model{lead: leadStyle{endOfLine: true, tag: true, alignment: 1, period: 4}}, 30},
		{Group3Mixed, Model{lead: leadStyle{endOfLine: true, tag: true, alignment: 1, period: 2, least: 96}}, 40},
	} {
		stream := encodeAs(t, c.habits, plain, width, rows)
		if got, damaged := decode(stream, c.scheme, width, rows); !bytes.Equal(got, plain) || damaged > 0 {
			t.Errorf("%+v: the rows differ", c.habits.lead)
		}
		if sizes, _ := roundTrip(t, stream, c.scheme, width, rows); sizes[0] > c.most || sizes[1] != 1 {
			t.Errorf("%+v: the corrections take %d bytes", c.habits.lead, sizes)
		}
	}
}

func TestDamageStaysLocalInGroup3(t *testing.T) {
	const width, rows = 600, 200
	plain := page(width, rows)
	stream := encodeAs(t, Model{lead: leadStyle{endOfLine: true, period: 1}}, plain, width, rows)
	stream[len(stream)/2] ^= 0x55
	got, _ := decode(stream, Group3, width, rows)
	if size := len(plain) / 3; bytes.Equal(got, plain) || !bytes.Equal(got[:size], plain[:size]) {
		t.Error("the damage does not show, or shows too early")
	}
	if sizes, _ := roundTrip(t, stream, Group3, width, rows); sizes[0] > 60 {
		t.Errorf("the corrections take %d bytes", sizes[0])
	}
}

func FuzzAnalyze(f *testing.F) {
	for _, e := range examples {
		f.Add(streamOf(e.bits), uint8(e.scheme), uint16(7), uint8(1))
	}
	f.Add(encodeAs(f, Model{}, page(3000, 20), 3000, 20), uint8(Group4), uint16(2999), uint8(19))
	f.Fuzz(func(t *testing.T, stream []byte, scheme uint8, width uint16, rows uint8) {
		roundTrip(t, stream, Scheme(scheme)%(Group4+1), int(width%4096)+1, int(rows%32)+1)
	})
}

func FuzzRebuild(f *testing.F) {
	f.Add([]byte{0})
	f.Add([]byte{1, 7, 4, 90, 3, 0xa0, 2, 4, 9, 0xff, 0x80, 21, 1, 3, 0})
	plain := page(50, 9)
	f.Fuzz(func(t *testing.T, corrections []byte) {
		err := new(Model).Rebuild(io.Discard, recipe.NewReader(bytes.NewReader(corrections)), bytes.NewReader(plain), 50, 9)
		if err != nil && !fault.IsInvalid(err) {
			t.Fatal(err)
		}
	})
}
