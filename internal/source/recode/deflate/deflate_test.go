package deflate

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/adler32"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
)

// sample returns the start of a photograph as differences, like a PNG file's rows.
func sample(t testing.TB, size int) []byte {
	plane := corpus.ReadPNG(t, corpus.TestImage(t, "camera.png")).Planes[0]
	plain := make([]byte, size)
	for i := range plain {
		plain[i] = byte(plane[(i+1)%len(plane)] - plane[i%len(plane)])
	}
	return plain
}

func compress(t testing.TB, plain []byte, level int) []byte {
	var stream bytes.Buffer
	w, err := zlib.NewWriterLevel(&stream, level)
	if err == nil {
		_, err = w.Write(plain)
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return stream.Bytes()
}

// A pair is an Analyzer and the Rebuilder that follows it.
type pair struct {
	Analyzer
	Rebuilder
}

// roundTrip returns the size of the corrections.
func (p *pair) roundTrip(t testing.TB, stream, want []byte) int {
	t.Helper()
	var plain, corrections, rebuilt bytes.Buffer
	size, err := p.Analyze(&plain, &corrections, io.MultiReader(bytes.NewReader(stream), strings.NewReader("after")))
	if err != nil || size != int64(len(stream)) || !bytes.Equal(plain.Bytes(), want) {
		t.Fatalf("Analyze took %d of %d bytes and gave %d for %d: %v", size, len(stream), plain.Len(), len(want), err)
	}
	cost := corrections.Len()
	corrections.WriteString("after")
	if err := p.Rebuild(&rebuilt, iotest.HalfReader(&plain), &corrections); err != nil {
		t.Fatalf("Rebuild: %v", err)
	}
	if !bytes.Equal(rebuilt.Bytes(), stream) || corrections.String() != "after" {
		t.Fatalf("rebuilt %d bytes for %d, and left %q", rebuilt.Len(), len(stream), &corrections)
	}
	return cost
}

func checkCost(t *testing.T, stream, plain []byte, share float64) {
	t.Helper()
	if cost := new(pair).roundTrip(t, stream, plain); float64(cost) > share*float64(len(stream)) {
		t.Errorf("corrections take %d bytes for a stream of %d, want at most %.2f%%", cost, len(stream), 100*share)
	}
}

// Python's zlib module is the one common program that reaches all of zlib's settings.
const zlibScript = `
import sys, zlib
plain = sys.stdin.buffer.read()
for line in sys.argv[1:]:
    level, window, memory, strategy, flush = map(int, line.strip("[]").split())
    z, step = zlib.compressobj(level, zlib.DEFLATED, window, memory, strategy), 5000
    stream = b"".join(z.compress(plain[i:i+step]) + z.flush(flush) for i in range(0, len(plain), step)) + z.flush()
    sys.stdout.buffer.write(len(stream).to_bytes(4, "big") + stream)
`

func TestZlibCostsAlmostNothing(t *testing.T) {
	if version := sourcetest.Run(t, nil, "python3", "-c", "import zlib; print(zlib.ZLIB_RUNTIME_VERSION)"); bytes.Contains(version, []byte("ng")) {
		t.Skip("Python here uses zlib-ng")
	}
	var settings [][5]int
	for level := range 10 {
		settings = append(settings, [5]int{level, 15, 8, 0, 0}, [5]int{level, 9 + level%7, max(level, 1), level % 2, 0})
	}
	for n := 1; n <= 4; n++ {
		settings = append(settings, [5]int{6, 15, 8, n, 0}, [5]int{7, 15, 9, n, 0})
	}
	for flush := 1; flush <= 3; flush++ {
		settings = append(settings, [5]int{2, 15, 8, 0, flush}, [5]int{6, 15, 8, 0, flush})
	}
	args := []string{"-c", zlibScript}
	for _, s := range settings {
		args = append(args, fmt.Sprint(s))
	}
	plain := sample(t, 200_000)
	streams := sourcetest.Run(t, plain, "python3", args...)
	for _, s := range settings {
		stream := streams[4:][:binary.BigEndian.Uint32(streams)]
		streams = streams[4+len(stream):]
		t.Run(fmt.Sprint(s), func(t *testing.T) { checkCost(t, stream, plain, 0.001) })
	}
}

func TestOtherEncoders(t *testing.T) {
	plain := sample(t, 100_000)
	for level, share := range map[int]float64{zlib.HuffmanOnly: 0.01, 0: 0.001, 1: 0.08, 6: 0.02, 9: 0.005} {
		t.Run(fmt.Sprint("Go ", level), func(t *testing.T) { checkCost(t, compress(t, plain, level), plain, share) })
	}
	t.Run("zopfli", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "plain")
		if err := os.WriteFile(path, plain, 0o600); err != nil {
			t.Fatal(err)
		}
		checkCost(t, sourcetest.Run(t, nil, "zopfli", "--zlib", "--i2", "-c", path), plain, 0.03)
	})
}

// wildStream writes a valid stream with every freedom that the format gives.
func wildStream(random *rand.Rand, blocks, mostTokens int) (stream, plain []byte) {
	var r Rebuilder
	w := &r.window
	w.reset(nil)
	r.out.out = []byte{0x78, 0x01}
	for block := range blocks {
		p := piece{opens: true, final: block == blocks-1, kind: blockKind(random.IntN(3)), padding: random.Uint32()}
		r.pos = w.size
		tokens := wildTokens(random, w, random.IntN(mostTokens)*random.IntN(2), p.kind == storedBlock)
		if p.size = w.size - r.pos; p.kind == storedBlock {
			tokens = nil
		}
		p.header = wildHeader(random, tokens)
		for more := true; more; more, p.opens = !p.closes(), false {
			p.tokens, tokens = tokens[:min(len(tokens), pieceTokens)], tokens[min(len(tokens), pieceTokens):]
			r.writePiece(&p)
		}
	}
	r.out.align(random.Uint32())
	plain = w.bytes[:w.size]
	return binary.BigEndian.AppendUint32(r.out.out, adler32.Checksum(plain)), plain
}

func wildTokens(random *rand.Rand, w *window, count int, stored bool) (tokens []token) {
	alphabet, rarity := 1<<random.IntN(9), 1+random.IntN(40)
	if stored {
		count %= 1 << 16
	}
	for range count {
		w.reserve(maxMatch)
		if stored || w.size == 0 || random.IntN(rarity) > 0 {
			w.bytes[w.size] = byte(random.IntN(alphabet))
			tokens, w.size = append(tokens, literal(w.bytes[w.size])), w.size+1
			continue
		}
		t := match(min(minMatch+random.IntN(1<<random.IntN(10)), maxMatch), 1+random.IntN(min(w.size, 1<<random.IntN(16))))
		if w.repeat(t.length(), t.distance()); t.length() == maxMatch && random.IntN(2) == 0 {
			t |= longhand
		}
		tokens = append(tokens, t)
	}
	return tokens
}

// wildHeader has codes for unused symbols, spare lengths and needlessly short runs.
func wildHeader(random *rand.Rand, tokens []token) (h header) {
	var counts census
	counts.add(tokens)
	for range random.IntN(30) {
		counts.literals[random.IntN(literalSymbols)] += 1 << random.IntN(16)
		counts.distances[random.IntN(distanceSymbols)]++
	}
	h.predict(&counts)
	literals := slices.Concat(h.literalLengths(), make([]uint8, random.IntN(maxLiteralCodes+1-h.literals)))
	distances := slices.Concat(h.distanceLengths(), make([]uint8, random.IntN(maxDistanceCodes+1-h.distances)))
	h = header{literals: len(literals), distances: len(distances), runCodes: runSymbols}
	copy(h.lengths[:], slices.Concat(literals, distances))
	for rest := h.allLengths(); len(rest) > 0; {
		n := 1 + random.IntN(len(rest))
		h.runs, rest = appendZlibRuns(h.runs, rest[:n]), rest[n:]
	}
	h.runLengths = zlibRunLengths(append(slices.Clone(h.runs), run{symbol: uint8(random.IntN(runSymbols))}))
	return h
}

func TestAnyValidStream(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var p pair
	for i := range 150 {
		stream, plain := wildStream(random, 1+random.IntN(8), 1<<random.IntN(11))
		if p.roundTrip(t, stream, plain); i%10 == 0 {
			p.Analyzer.Reset()
			p.Rebuilder.Reset()
		}
	}
	for _, shape := range [][2]int{{4, 3 * pieceTokens}, {5000, 3}} {
		stream, plain := wildStream(random, shape[0], shape[1])
		p.roundTrip(t, stream, plain)
	}
}

func TestLongStreamKeepsASmallWindow(t *testing.T) {
	plain := sample(t, 5<<20)
	var p pair
	p.roundTrip(t, compress(t, plain, zlib.HuffmanOnly), plain)
	if most := max(len(p.Analyzer.window.bytes), len(p.Rebuilder.window.bytes)); most > 1<<20 {
		t.Errorf("a window grew to %d bytes", most)
	}
}

// Sparse dots put thousands of candidates on every hash chain.
func TestSearchIsBounded(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var r Rebuilder
	r.out.out = []byte{0x78, 0x01}
	p := piece{opens: true, final: true, kind: fixedBlock}
	plain := []byte{0, 0}
	for p.tokens = []token{literal(0), literal(0)}; len(plain) < 36_000; {
		t := literal(byte(entropy.ToBit(random.IntN(16) == 0)))
		if plain = append(plain, byte(t)); random.IntN(8) == 0 {
			t, plain = match(minMatch, 1), append(plain[:len(plain)-1], bytes.Repeat(plain[len(plain)-2:][:1], minMatch)...)
		}
		p.tokens = append(p.tokens, t)
	}
	r.writePiece(&p)
	r.out.align(0)
	var both pair
	both.roundTrip(t, binary.BigEndian.AppendUint32(r.out.out, adler32.Checksum(plain)), plain)
	m := both.Analyzer.matcher
	if limit := baseWork + workPerByte*int64(len(plain)); m.work < baseWork || m.work > limit+1<<20 {
		t.Errorf("%d search steps, want nearly the limit of %d", m.work, limit)
	}
}

func TestSmallStreamsShareWhatIsLearned(t *testing.T) {
	var p pair
	plain, together, apart := sample(t, 60_000), 0, 0
	for strip := range slices.Chunk(plain, 2000) {
		together += p.roundTrip(t, compress(t, strip, 9), strip)
		apart += new(pair).roundTrip(t, compress(t, strip, 9), strip)
	}
	if together > apart*3/4 {
		t.Errorf("strips take %d bytes together and %d apart", together, apart)
	}
}

func TestBadStreams(t *testing.T) {
	good := compress(t, sample(t, 300), 6)
	for stream, want := range map[string]string{
		"":                                 "cut short",
		string(good[:len(good)/2]):         "cut short",
		string(good[:len(good)-1]):         "cut short",
		"\x78\x9c\x03\x00\x00\x00\x00\x02": "Adler-32",
		"\x78\x9d\x03\x00":                 "bad zlib header",
		"\x78\xbb\x00\x00":                 "preset dictionary",
		"\x78\x9c\x07\x00":                 "reserved type",
		"\x78\x9c\x01\x01\x00\x00\x00":     "bad length",
		"\x78\x9c\x03\x02\x00\x00":         "before the start",
		"\x78\x9c\x1b\x03\x00\x00":         "bad code",
		"\x78\x9c\x05\x00\x92\x04\x00":     "over-subscribed",
		"\x78\x9c\x05\x00\x00\x00\x00":     "bad code lengths",
	} {
		_, err := new(Analyzer).Analyze(io.Discard, io.Discard, strings.NewReader(stream))
		if !isFault(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want a fault about %q", stream, err, want)
		}
	}
}

func isFault(err error) bool {
	_, ok := errors.AsType[*fault.Error](err)
	return ok
}

func TestRebuildChecksItsPlainBytes(t *testing.T) {
	plain := sample(t, 3000)
	var corrections bytes.Buffer
	if _, err := new(Analyzer).Analyze(io.Discard, &corrections, bytes.NewReader(compress(t, plain, 6))); err != nil {
		t.Fatal(err)
	}
	rebuild := func(plain io.Reader) error {
		return new(Rebuilder).Rebuild(io.Discard, plain, bytes.NewReader(corrections.Bytes()))
	}
	for _, size := range []int{0, 2999, 3001} {
		if err := rebuild(bytes.NewReader(sample(t, size))); !isFault(err) {
			t.Errorf("%d plain bytes for 3000: got %v, want a fault", size, err)
		}
	}
	if err := rebuild(iotest.ErrReader(io.ErrClosedPipe)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the reader's error", err)
	}
}

func TestOversizedSegmentIsRefusedUnread(t *testing.T) {
	corrections := bytes.NewBuffer(append(binary.AppendUvarint(nil, maxSegment+1), "unread"...))
	err := new(Rebuilder).Rebuild(io.Discard, strings.NewReader(""), corrections)
	if !isFault(err) || corrections.String() != "unread" {
		t.Errorf("got %v and left %q", err, corrections)
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	plain := sample(b, 200_000)
	stream := sourcetest.Run(b, plain, "python3", "-c", zlibScript, "9 15 8 1 0")[4:]
	var p pair
	b.SetBytes(int64(len(plain)))
	for b.Loop() {
		p.roundTrip(b, stream, plain)
	}
}
