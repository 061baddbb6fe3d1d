package codec_test

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/dev/corpus"
)

// sure panics on an error in setting a test up.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func noise(size int) []byte {
	b := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(b)
	return b
}

// photo returns a grey image of slopes and slight noise, with no sample zero.
func photo(width, height int) *image.Gray {
	m := image.NewGray(image.Rect(0, 0, width, height))
	for i, v := range noise(len(m.Pix)) {
		x, y := i%width, i/width
		m.Pix[i] = byte(20+max(x%200, 200-x%200)/2+max(y%160, 160-y%160)/2) + v%8
	}
	return m
}

func pgm(m *image.Gray) []byte {
	return append(fmt.Appendf(nil, "P5\n%d %d\n255\n", m.Rect.Dx(), m.Rect.Dy()), m.Pix...)
}

func pngFile(m image.Image) []byte {
	var b bytes.Buffer
	return sure(&b, png.Encode(&b, m)).Bytes()
}

func testImage(t testing.TB, name string) []byte { return sure(os.ReadFile(corpus.TestImage(t, name))) }

func compress(t testing.TB, original []byte, o *codec.Options) ([]byte, *codec.Result) {
	t.Helper()
	var file bytes.Buffer
	result, err := codec.Compress(t.Context(), &file, bytes.NewReader(original), o)
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes(), result
}

func encode(m image.Image, o *codec.Options) []byte {
	var b bytes.Buffer
	return sure(&b, codec.Encode(&b, m, o)).Bytes()
}

func open(t testing.TB, file []byte, o *codec.Options) *codec.File {
	return sure(codec.Open(t.Context(), bytes.NewReader(file), o))
}

func decompress(t testing.TB, file []byte, o *codec.Options) ([]byte, error) {
	var b bytes.Buffer
	err := codec.Decompress(t.Context(), &b, bytes.NewReader(file), o)
	return b.Bytes(), err
}

// roundTrip compresses a file and checks that it comes back byte for byte.
func roundTrip(t testing.TB, original []byte, o *codec.Options) ([]byte, *codec.Result) {
	t.Helper()
	file, result := compress(t, original, o)
	if got, err := decompress(t, file, o); err != nil || !bytes.Equal(got, original) {
		t.Fatalf("the file does not come back: %v", err)
	}
	return file, result
}

// pipe hides all but Read.
func pipe(b []byte) io.Reader { return io.MultiReader(bytes.NewReader(b)) }

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// isRefusal reports whether err is a one-line report of bad input.
func isRefusal(err error) bool {
	known := is[codec.FormatError](err) || is[codec.UnsupportedError](err) || is[codec.LimitError](err) ||
		is[*codec.MissingDictionaryError](err) || errors.Is(err, codec.ErrNoPixels) || errors.Is(err, codec.ErrNoRecovery)
	return known && !strings.Contains(err.Error(), "\n")
}

func sameColors(t testing.TB, got, want image.Image, shift image.Point) {
	t.Helper()
	if got.Bounds().Add(shift) != want.Bounds() {
		t.Fatalf("bounds are %v, want %v", got.Bounds(), want.Bounds().Sub(shift))
	}
	rgba := func(m image.Image, x, y int) (c [4]uint32) {
		c[0], c[1], c[2], c[3] = m.At(x, y).RGBA()
		return c
	}
	for y := want.Bounds().Min.Y; y < want.Bounds().Max.Y; y++ {
		for x := want.Bounds().Min.X; x < want.Bounds().Max.X; x++ {
			if a, b := rgba(got, x-shift.X, y-shift.Y), rgba(want, x, y); a != b {
				t.Fatalf("pixel %d,%d is %v, want %v", x, y, a, b)
			}
		}
	}
}

type chunk struct {
	format.Chunk
	payload []byte
}

func chunksOf(file []byte) (chunks []chunk) {
	s := format.NewScanner(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	for {
		c, payload, err := s.Next()
		if err != nil {
			return chunks
		}
		chunks = append(chunks, chunk{c, bytes.Clone(payload)})
	}
}

// assemble makes a file with sound checksums.
func assemble(chunks []chunk) []byte {
	file := []byte(format.Signature)
	for _, c := range chunks {
		file = format.AppendChunk(file, c.Kind, c.payload)
	}
	return file
}

func ofKind(chunks []chunk, kind format.Kind) (found []chunk) {
	for _, c := range chunks {
		if c.Kind == kind {
			found = append(found, c)
		}
	}
	return found
}

// spoil returns a copy of file with size bytes changed, from offset on.
func spoil(file []byte, offset, size int64) []byte {
	file = bytes.Clone(file)
	for i := offset; i < min(offset+size, int64(len(file))); i++ {
		file[i] ^= byte(1 + i%255)
	}
	return file
}

var fast = &codec.Options{Effort: codec.Fast}
