package jpeg

import (
	"bytes"
	"image"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

func section(b []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))
}

type decoded struct {
	*Decoder
	rows   raster.Block
	recipe []byte
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func decode(t testing.TB, s *Stream) decoded {
	t.Helper()
	page := s.Page()
	d := decoded{Decoder: s.NewDecoder(), rows: page.NewBlock(page.Width, page.Height)}
	for y := range page.Height {
		check(t, d.ReadRow(d.rows.Rows(nil, y)))
	}
	var out bytes.Buffer
	w := recipe.NewWriter(&out)
	check(t, d.WriteRecipe(w, s.Frame, nil))
	check(t, w.Flush())
	d.recipe = out.Bytes()
	return d
}

func encode(t testing.TB, stored []byte, rows raster.Block) []byte {
	t.Helper()
	var out bytes.Buffer
	frame, _ := rows.Kind.(*cosine.Frame)
	e, err := NewEncoder(&out, recipe.NewReader(bytes.NewReader(stored)), Context{Frame: frame})
	check(t, err)
	for y := range rows.Height {
		check(t, e.WriteRow(rows.Rows(nil, y)))
	}
	check(t, e.Finish())
	return out.Bytes()
}

func roundTrip(t testing.TB, file []byte, tables *Tables) decoded {
	t.Helper()
	s, err := Parse(section(file), tables)
	check(t, err)
	d := decode(t, s)
	if got := encode(t, d.recipe, d.rows); !bytes.Equal(got, file) {
		t.Fatalf("the rebuilt stream differs: %d bytes for %d", len(got), len(file))
	}
	return d
}

// A script is a scan of a made-up stream.
type script struct {
	components             []int
	first, last, high, low int
	interval               int
	corrections            []correction
}

// everySymbol is a Huffman table with short and long codes.
func everySymbol() *table {
	definition := make([]byte, maxCodeLength)
	definition[2], definition[7], definition[11], definition[15] = 4, 60, 96, 96
	for symbol := range 256 {
		definition = append(definition, byte(symbol))
	}
	return parseTable(definition)
}

// makeStream has the encoder write rows as a stream.
func makeStream(t testing.TB, l Layout, rows raster.Block, scans ...script) []byte {
	t.Helper()
	var out bytes.Buffer
	w := recipe.NewWriter(&out)
	l.write(w)
	w.Number(int64(len(scans)))
	put := func(b ...byte) {
		w.Number(recordBytes)
		w.Text(b)
	}
	put(0xff, markerSOI, 0xff, markerSOF+1+byte(l.Process), 0, byte(8+3*len(l.Sampling)), byte(l.Precision),
		byte(l.Height>>8), byte(l.Height), byte(l.Width>>8), byte(l.Width), byte(len(l.Sampling)))
	for c, s := range l.Sampling {
		put(byte(c), byte(s.X<<4|s.Y), 0)
	}
	for _, slot := range []int{0, firstACSlot} {
		put(0xff, markerDHT, 1, 3+maxCodeLength)
		w.Number(recordTable)
		writeTable(w, mark{end: 1, table: everySymbol(), slot: slot})
	}
	for _, s := range scans {
		put(0xff, markerDRI, 0, 4, byte(s.interval>>8), byte(s.interval))
		made := scan{header: []byte{byte(len(s.components))}, interval: s.interval}
		for _, c := range s.components {
			made.header, made.members = append(made.header, byte(c), 0), append(made.members, member{component: c})
		}
		made.header = append(made.header, byte(s.first), byte(s.last), byte(s.high<<4|s.low))
		w.Number(recordScan)
		made.write(w)
		writeCorrections(w, s.corrections)
	}
	put(0xff, markerEOI)
	w.Number(recordEnd)
	check(t, w.Flush())
	return encode(t, out.Bytes(), rows)
}

func layout(p Process, width, height int, sampling ...int) Layout {
	l := Layout{Process: p, Precision: 8, Width: width, Height: height}
	for _, s := range sampling {
		l.Sampling = append(l.Sampling, image.Pt(s>>4, s&15))
	}
	return l
}

// randomRows has blocks that are empty, sparse and full, or samples of every size.
func randomRows(l Layout) raster.Block {
	random := rand.New(rand.NewPCG(1, uint64(l.Width)))
	s := Stream{Layout: l}
	if l.Process != Lossless {
		s.Frame = (&parser{Stream: s}).frame()
	}
	page := s.Page()
	rows := page.NewBlock(page.Width, page.Height)
	for _, plane := range rows.Planes {
		density := 0
		for i := range plane {
			if i%cosine.BlockSize == 0 {
				density = []int{0, 0, 0, 2, 10, 64}[random.IntN(6)]
			}
			if l.Process == Lossless {
				plane[i] = uint16(random.IntN(2)<<(l.Precision-1) + random.IntN(1<<random.IntN(l.Precision)))
			} else if random.IntN(cosine.BlockSize) < density {
				plane[i] = uint16((random.IntN(2)*2 - 1) * random.IntN(2<<random.IntN(random.IntN(15)+1)))
			}
		}
	}
	return rows
}

// progression is libjpeg's usual one, for one component or three.
func progression(components, interval int) []script {
	all := []int{0, 1, 2}[:components]
	scans := []script{{components: all, low: 1}}
	for _, c := range all {
		one := []int{c}
		scans = append(scans, script{components: one, first: 1, last: 5, low: 2}, script{components: one, first: 6, last: 63, low: 2},
			script{components: one, first: 1, last: 63, high: 2, low: 1}, script{components: one, first: 1, last: 63, high: 1})
	}
	scans = append(scans, script{components: all, high: 1})
	for i := range scans {
		scans[i].interval = interval
	}
	return scans
}

func expectSound(t testing.TB, d decoded, right func(raster.Block) bool) {
	t.Helper()
	if !d.Sound() || !right(d.rows) {
		t.Fatalf("the rows of %+v differ; sound: %v", d.stream.Layout, d.Sound())
	}
	for i, s := range d.scans {
		if len(s.corrections) > 0 {
			t.Errorf("scan %d has corrections: %v", i, s.corrections)
		}
	}
}
