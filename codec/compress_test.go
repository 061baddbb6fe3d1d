package codec_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"image"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
)

func withinBound(t testing.TB, file, original []byte) {
	t.Helper()
	if len(file) > len(original)+128+len(original)/1000 {
		t.Errorf("%d bytes grew to %d", len(original), len(file))
	}
}

func TestWhatIsNoImageIsStored(t *testing.T) {
	text := bytes.Repeat([]byte("no image "), 600_000)
	for name, original := range map[string][]byte{
		"empty": {}, "noise": noise(5 << 20), "text": text, "mdlz": encode(photo(9, 9), fast),
		"cut PNG": pngFile(photo(99, 99))[:999], "huge claim": []byte("P5 1000000 1000000 255 ..."),
	} {
		t.Run(name, func(t *testing.T) {
			file, result := roundTrip(t, original, fast)
			withinBound(t, file, original)
			if result.Stored == "" || result.Hash != sha256.Sum256(original) || name == "text" && len(file) > 2000 {
				t.Errorf("%+v", result)
			}
			if _, err := codec.Decode(pipe(file)); !errors.Is(err, codec.ErrNoPixels) {
				t.Errorf("Decode: %v", err)
			}
			var out bytes.Buffer
			if _, err := codec.Compress(t.Context(), &out, pipe(original), &codec.Options{Strict: true}); !isRefusal(err) || out.Len() > 0 {
				t.Errorf("Strict wrote %d bytes: %v", out.Len(), err)
			}
		})
	}
}

func TestNoiseHardlyGrowsAndFlatVanishes(t *testing.T) {
	m := image.NewGray(image.Rect(0, 0, 300, 200))
	copy(m.Pix, noise(len(m.Pix)))
	file := encode(m, nil)
	if len(file) > len(m.Pix)+128 || len(ofKind(chunksOf(file), format.Dictionary)) > 0 {
		t.Errorf("%d samples of noise take %d bytes", len(m.Pix), len(file))
	}
	if file, result := compress(t, pgm(image.NewGray(image.Rect(0, 0, 4096, 4096))), nil); len(file) >= 2000 {
		t.Errorf("a flat image takes %d bytes: %+v", len(file), result)
	}
}

func TestChosenModelIsUsedEvenIfLarger(t *testing.T) {
	file, result := roundTrip(t, pgm(photo(3, 3)), &codec.Options{Model: codec.Paper})
	if info := sure(open(t, file, nil).Info(t.Context())); result.Stored != "" || info.Pages[0].Models[codec.Paper] != 1 {
		t.Errorf("%+v, %+v", result, info)
	}
}

func TestThreadsAndStreamsDoNotChangeTheBytes(t *testing.T) {
	original := slices.Concat(pgm(photo(2100, 1800)), pgm(photo(40, 30)), pgm(photo(30, 50)))
	want, _ := roundTrip(t, original, &codec.Options{Model: codec.Filter, Effort: codec.Fast, Threads: 1, NoVerify: true})
	if n := len(sure(open(t, want, nil).Info(t.Context())).Dictionaries); n != 3 {
		t.Errorf("%d dictionaries, want two for the large page and one for the small ones", n)
	}
	out := sure(os.Create(filepath.Join(t.TempDir(), "out")))
	defer func() { _ = out.Close() }()
	result := sure(codec.Compress(t.Context(), out, pipe(original), &codec.Options{Model: codec.Filter, Effort: codec.Fast, Threads: 5}))
	if got := sure(os.ReadFile(out.Name())); !bytes.Equal(got, want) || result.Size != int64(len(want)) {
		t.Errorf("five threads and a pipe gave other bytes: %+v", result)
	}
}

// Such a page reuses the memory of its bands, in writing and in reading.
func TestTallColorPage(t *testing.T) {
	original := append([]byte("P6 1000 12000 255\n"), bytes.Repeat(noise(3*997), 12100)[:3*1000*12000]...)
	roundTrip(t, original, &codec.Options{Model: codec.Raw, Threads: 2, NoVerify: true})
}

func TestBatchSharesThreadsAndChangesNothing(t *testing.T) {
	files := make([]bytes.Buffer, 7)
	err := codec.Batch(t.Context(), 3, len(files), func(ctx context.Context, i int) error {
		return codec.EncodeContext(ctx, &files[i], photo(1030+i, 20), fast)
	})
	for i := range files {
		if !bytes.Equal(files[i].Bytes(), encode(photo(1030+i, 20), fast)) {
			t.Errorf("file %d differs: %v", i, err)
		}
	}
}

func TestPixelsModeKeepsSamples(t *testing.T) {
	original := testImage(t, "coins.png")
	file, result := compress(t, original, &codec.Options{Effort: codec.Fast, Pixels: true})
	got := sure(decompress(t, file, nil))
	sameColors(t, sure(png.Decode(pipe(got))), sure(png.Decode(pipe(original))), image.Point{})
	if err := open(t, file, nil).Verify(t.Context(), pipe(original)); err != nil || result.Exact {
		t.Errorf("%+v, %v", result, err)
	}
}

// A flakyFile gives one wrong byte the first time that byte is read.
type flakyFile struct {
	*bytes.Reader
	at     int64
	served bool
}

func (f *flakyFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.Reader.ReadAt(p, offset)
	if i := f.at - offset; !f.served && 0 <= i && i < int64(n) {
		p[i], f.served = ^p[i], true
	}
	return n, err
}

func TestFailedVerificationFallsBackOnStoring(t *testing.T) {
	original := pgm(photo(200, 200))
	var file bytes.Buffer
	result := sure(codec.Compress(t.Context(), &file, &flakyFile{Reader: bytes.NewReader(original), at: 9999}, &codec.Options{Threads: 1}))
	if got, err := decompress(t, file.Bytes(), nil); !bytes.Equal(got, original) || !strings.Contains(result.Stored, "verification") {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestProgressRisesToOne(t *testing.T) {
	var seen []float64
	compress(t, pgm(photo(2100, 100)), &codec.Options{Effort: codec.Fast, Progress: func(done float64) { seen = append(seen, done) }})
	if len(seen) < 2 || !slices.IsSorted(seen) || seen[len(seen)-1] != 1 {
		t.Error(seen)
	}
}

func TestCancellingStopsAndWritesNothing(t *testing.T) {
	original := pgm(photo(1100, 1100))
	file, _ := compress(t, original, &codec.Options{Model: codec.Raw})
	for name, run := range map[string]func(context.Context, io.Writer, *codec.Options) error{
		"compress": func(ctx context.Context, w io.Writer, o *codec.Options) error {
			_, err := codec.Compress(ctx, w, pipe(original), o)
			return err
		},
		"decompress": func(ctx context.Context, w io.Writer, o *codec.Options) error {
			return codec.Decompress(ctx, w, pipe(file), o)
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var out bytes.Buffer
		err := run(ctx, &out, &codec.Options{Model: codec.Raw, Progress: func(float64) { cancel() }})
		if !errors.Is(err, context.Canceled) || out.Len() > 0 {
			t.Errorf("%s wrote %d bytes: %v", name, out.Len(), err)
		}
		cancel()
	}
}

var errDevice = errors.New("device failed")

type brokenDevice struct{}

func (brokenDevice) Write([]byte) (int, error) { return 0, errDevice }
func (brokenDevice) Read([]byte) (int, error)  { return 0, errDevice }

func TestInputAndOutputErrorsComeThrough(t *testing.T) {
	original := pngFile(photo(99, 99))
	file, _ := compress(t, original, fast)
	_, reading := codec.Compress(t.Context(), io.Discard, brokenDevice{}, fast)
	_, writing := codec.Compress(t.Context(), brokenDevice{}, pipe(original), fast)
	_, converting := open(t, file, nil).Convert(t.Context(), brokenDevice{}, codec.TIFF, codec.Part{})
	for i, err := range []error{reading, writing, converting, codec.Decompress(t.Context(), brokenDevice{}, pipe(file), nil)} {
		if !errors.Is(err, errDevice) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, o := range []codec.Options{{Model: "best"}, {Effort: 4}, {Recovery: 101}, {Recovery: -1}, {External: true}} {
		if err := codec.Encode(io.Discard, photo(1, 1), &o); !is[codec.ArgumentError](err) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}
