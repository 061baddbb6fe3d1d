package deflate

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// frozenPlain has long repeats as well as a photograph's short ones.
func frozenPlain(t testing.TB) []byte {
	photo := sample(t, 70_000)
	return slices.Concat(photo[:2000], make([]byte, 700), photo[1000:1900], bytes.Repeat(photo[60_000:60_050], 9), photo[45_000:])
}

// Each line of the file has a name, the SHA-256 of a stream of frozenPlain, and
// its corrections. If one fails, stored files no longer decode: never change it.
func TestFrozenCorrections(t *testing.T) {
	lines, err := os.ReadFile("testdata/frozen.txt")
	if err != nil {
		t.Fatal(err)
	}
	plain := frozenPlain(t)
	var seen [parsers]bool
	for line := range strings.Lines(string(lines)) {
		fields := strings.Fields(line)
		var r Rebuilder
		sum := sha256.New()
		corrections, err := hex.DecodeString(fields[2])
		if err == nil {
			err = r.Rebuild(sum, bytes.NewReader(plain), bytes.NewReader(corrections))
		}
		if err != nil || hex.EncodeToString(sum.Sum(nil)) != fields[1] {
			t.Fatalf("%s rebuilds to another stream: %v", fields[0], err)
		}
		seen[r.strategy.parser] = true
	}
	if missing := slices.Index(seen[:], false); missing >= 0 {
		t.Errorf("no stream uses parser %d", missing)
	}
}

func TestFrontsAreThoseOfAFullSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	var w window
	w.reset(nil)
	for w.size < 3*ringSize {
		wildTokens(random, &w, 500, false)
	}
	m := &matcher{window: &w, leeway: 1 << 20}
	m.restart(untuned(lookaheadParser), 0)
	for pos := 0; pos < w.size; pos += 1 + random.IntN(400) {
		q := anywhere(pos, w.size)
		var want []token
		for d := 1; d <= q.reach; d++ {
			if n := commonLength(w.bytes, pos, pos-d, q.room); n >= minMatch && n > longestOf(want).length() {
				want = append(want, match(n, d))
			}
		}
		m.index(pos + lookahead)
		if got := m.appendFront(nil, q); !slices.Equal(got, want) {
			t.Fatalf("at %d got %x, want %x", pos, got, want)
		}
	}
}
