package jpeg

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/internal/fault"
)

var three = []int{0, 1, 2}

func TestRowsSurviveEveryProcess(t *testing.T) {
	cases := map[string]struct {
		Layout
		scans []script
	}{
		"interleaved": {layout(Sequential, 70, 45, 0x41, 0x21, 0x23), []script{{components: three}}},
		"restarts":    {layout(Sequential, 70, 45, 0x11), []script{{components: three[:1], interval: 4}}},
		"scans":       {layout(Sequential, 64, 48, 0x22, 0x11, 0x12), []script{{components: three[1:]}, {components: three[:1], interval: 1}}},
		"progressive": {layout(Progressive, 320, 160, 0x22, 0x11, 0x11), progression(3, 0)},
		"both":        {layout(Progressive, 64, 48, 0x22, 0x11, 0x11), progression(3, 5)},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			rows := randomRows(c.Layout)
			expectSound(t, roundTrip(t, makeStream(t, c.Layout, rows, c.scans...), nil), rows.Equal)
		})
	}
}

func TestLosslessSamplesSurvive(t *testing.T) {
	for precision := 2; precision <= 16; precision++ {
		for predictor := 1; predictor <= 7; predictor++ {
			count, shift := 1+precision%4, predictor%2
			l := layout(Lossless, 13, 9, slices.Repeat([]int{0x11}, count)...)
			l.Precision = precision
			rows := randomRows(l)
			for _, plane := range rows.Planes {
				for i := range plane {
					plane[i] &^= uint16(shift)
				}
			}
			s := script{components: []int{0, 1, 2, 3}[:count], first: predictor, low: shift, interval: l.Width * (precision % 3)}
			expectSound(t, roundTrip(t, makeStream(t, l, rows, s), nil), rows.Equal)
		}
	}
}

func TestOddEncodersAreStillModelled(t *testing.T) {
	odd := []correction{
		{unit: 0, kind: setPadding, value: 0},
		{unit: 1, kind: endRun}, {unit: 2, kind: endRun},
		{unit: 3, kind: setMarker, text: []byte{0xff, 0xff, 0xff, markerRST}},
		{unit: 9, kind: setPadding, value: 0x2a},
		{unit: 9, kind: setMarker, text: []byte{1, 2, 0xff, markerRST + 5}},
	}
	for _, process := range []Process{Sequential, Progressive} {
		l := layout(process, 64, 48, 0x11)
		rows, scans := randomRows(l), []script{{components: three[:1], interval: 7}}
		clear(rows.Planes[0][:4*64])
		if process == Progressive {
			scans = progression(1, 7)
		}
		plain := makeStream(t, l, rows, scans...)
		for i := range scans {
			if scans[i].corrections = odd; process == Sequential || scans[i].first == 6 {
				scans[i].corrections = append([]correction{{kind: extraZRL}, {kind: extraZRL}}, odd...)
			}
		}
		file := makeStream(t, l, rows, scans...)
		if d := roundTrip(t, file, nil); !d.Sound() || !d.rows.Equal(rows) || len(file) <= len(plain) {
			t.Errorf("process %d: the rows differ, or the stream is not odd", process)
		}
	}
}

func TestDamageCostsOneRestartInterval(t *testing.T) {
	l := layout(Sequential, 64, 64, 0x11)
	rows := randomRows(l)
	file := makeStream(t, l, rows, script{components: three[:1], interval: 8})
	at := bytes.LastIndex(file, []byte{0xff, markerRST + 2})
	d := roundTrip(t, slices.Delete(file, at-3, at), nil)
	for y := range rows.Height {
		if y != 2 && !slices.Equal(d.rows.Row(0, y), rows.Row(0, y)) {
			t.Errorf("row %d is lost", y)
		}
	}
	if d.Sound() {
		t.Error("the damage went unnoticed")
	}
}

func seeds(t testing.TB) (files [][]byte) {
	for _, interval := range []int{0, 6} {
		l := layout(Sequential, 30, 20, 0x21, 0x11, 0x11)
		files = append(files, makeStream(t, l, randomRows(l), script{components: three, interval: interval / 2}))
		l = layout(Progressive, 40, 24, 0x11)
		files = append(files, makeStream(t, l, randomRows(l), progression(1, interval)...))
		l = layout(Lossless, 6, 9, 0x11, 0x11)
		files = append(files, makeStream(t, l, randomRows(l), script{components: three[:2], first: 6, interval: interval}))
	}
	return files
}

func comesBackOrIsRefused(t testing.TB, file []byte) {
	s, err := Parse(section(file), nil)
	if _, ok := fault.KindOf(err); err != nil && !ok {
		t.Fatal(err)
	}
	if err == nil && int64(s.Width)*int64(s.Height) < 1<<18 {
		roundTrip(t, file, nil)
	}
}

func TestDamagedStreamsComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, seed := range seeds(t) {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			for range 150 {
				file, at := slices.Clone(seed), len(seed)-1-random.IntN(random.IntN(len(seed))+1)
				comesBackOrIsRefused(t, file[:at])
				file[at] ^= 1 << random.IntN(8)
				comesBackOrIsRefused(t, file)
				comesBackOrIsRefused(t, slices.Insert(file, at, 0xff))
			}
		})
	}
}

func FuzzStream(f *testing.F) {
	for _, seed := range seeds(f) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		comesBackOrIsRefused(t, file)
		if n := Length(section(file), 0); n > int64(len(file)) {
			t.Fatalf("Length is %d of %d", n, len(file))
		}
	})
}

func TestAbbreviatedStream(t *testing.T) {
	l := layout(Sequential, 30, 20, 0x11)
	rows := randomRows(l)
	file := makeStream(t, l, rows, script{components: three[:1]})
	from, to := bytes.Index(file, []byte{0xff, markerDHT}), bytes.Index(file, []byte{0xff, markerDRI})
	tables := ParseTables(slices.Concat(file[:2], file[from:to], file[len(file)-2:]))
	expectSound(t, roundTrip(t, slices.Concat(file[:from], file[to:]), tables), rows.Equal)
}

func TestHeightFromDNL(t *testing.T) {
	l := layout(Sequential, 30, 20, 0x11)
	rows := randomRows(l)
	file := makeStream(t, l, rows, script{components: three[:1]})
	file[8] = 0
	expectSound(t, roundTrip(t, slices.Insert(file, len(file)-2, 0xff, markerDNL, 0, 4, 0, 20), nil), rows.Equal)
}

func TestLength(t *testing.T) {
	for _, seed := range seeds(t) {
		file := section(slices.Concat([]byte("before"), seed, seed[:len(seed)-2]))
		for offset, want := range map[int]int{0: 0, 6: len(seed), 6 + len(seed): 0, 1 << 20: 0} {
			if got := Length(file, int64(offset)); got != int64(want) {
				t.Errorf("at %d: got %d, want %d", offset, got, want)
			}
		}
	}
}
