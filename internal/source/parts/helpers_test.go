package parts_test

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/wide"
	"github.com/mdlz/mdlz/internal/source"
)

var little, big = binary.LittleEndian, binary.BigEndian

func formatNamed(name string) source.Format {
	all := registry.Sources()
	return all[slices.IndexFunc(all, func(d source.Descriptor) bool { return d.Name == name })].Format
}

// A result is what came of a file that was split, joined again and described.
type result struct {
	source.Memory
	source.Contents
	source.Deaf
	heard      []string
	boundaries []int // the pages that follow them
}

func (r *result) Notice(text string) { r.heard = append(r.heard, text) }

func (r *result) StoredImage(_ int, reason string, _ io.Reader) error {
	r.Notice(reason)
	return nil
}

func (r *result) Boundary() error {
	r.boundaries = append(r.boundaries, r.Count())
	return nil
}

// offer fails the test if a file that is taken does not come back.
func offer(t testing.TB, file []byte, o source.Options) (r *result, err error) {
	t.Helper()
	whole := io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file)))
	d, _, err := registry.Offer(whole, false, func(d source.Descriptor) error {
		r = &result{Memory: source.Memory{MaxSamples: o.MaxSamples}}
		o.Listener, o.MaxInflated = r, 1<<20
		return d.Format.Split(whole, r, o)
	})
	if err != nil {
		return nil, err
	}
	if !bytes.Equal(sourcetest.Join(t, d.Format, &r.Memory), file) {
		t.Fatal("the rebuilt file differs")
	}
	r.Contents = sourcetest.Describe(t, d.Format, &r.Memory)
	return r, nil
}

func take(t testing.TB, file []byte) *result {
	t.Helper()
	r, err := offer(t, file, source.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantRefusal(t *testing.T, file []byte, cause string) {
	t.Helper()
	if _, err := offer(t, file, source.Options{}); err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %q", err, cause)
	}
}

func (r *result) wantNotice(t *testing.T, phrase string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.heard, "\n"), phrase) {
		t.Errorf("the notices %q do not have %q", r.heard, phrase)
	}
}

// wantValues compares with every page's values, pixel by pixel.
func (r *result) wantValues(t *testing.T, pages int, want []int) {
	t.Helper()
	var got []int
	for _, page := range r.Pages {
		for i := range page.Info.Width * page.Info.Height {
			for _, plane := range page.Samples.Planes {
				v := int(plane[i])
				if n, ok := page.Info.Kind.(wide.Number); ok {
					v = int(n.Value(n.Bits(plane, i)))
				} else if page.Info.Signed {
					v -= 1 << (page.Info.Depth - 1)
				}
				got = append(got, v)
			}
		}
	}
	if len(r.Pages) != pages || !slices.Equal(got, want) {
		t.Errorf("got %d pages of %d values from %v, want %d of %d from %v",
			len(r.Pages), len(got), got[:min(len(got), 8)], pages, len(want), want[:min(len(want), 8)])
	}
}

// ramp returns values that rise gently from low, and stay below low + span.
func ramp(count, low, span int) []int {
	values := make([]int, count)
	for i := range values {
		values[i] = low + (span*3/4+i*(1+span/500)+i*i%3)%span
	}
	return values
}

func each(values []int, change func(i, v int) int) []int {
	changed := make([]int, len(values))
	for i, v := range values {
		changed[i] = change(i, v)
	}
	return changed
}

// encode writes values as numbers of one type.
func encode[T int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | float32 | float64](order binary.ByteOrder, values []int) []byte {
	typed := make([]T, len(values))
	for i, v := range values {
		typed[i] = T(v)
	}
	b, _ := binary.Append(nil, order, typed)
	return b
}

func noise(size int) []byte {
	b := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(size)}).Read(b)
	return b
}

func grey(side int) *image.Gray {
	m := image.NewGray(image.Rect(0, 0, side, side))
	for i, v := range sourcetest.Page(raster.Info{Width: side, Height: side, Channels: 1, Depth: 8}).Samples.Planes[0] {
		m.Pix[i] = byte(v)
	}
	return m
}

func jpegFile(side int) []byte {
	var b bytes.Buffer
	_ = jpeg.Encode(&b, grey(side), &jpeg.Options{Quality: 95})
	return b.Bytes()
}

func pngFile(side int) []byte {
	var b bytes.Buffer
	_ = png.Encode(&b, grey(side))
	return b.Bytes()
}

func padded(b []byte, multiple int, with byte) []byte {
	return append(b, bytes.Repeat([]byte{with}, (multiple-len(b)%multiple)%multiple)...)
}
