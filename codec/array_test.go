package codec_test

import (
	"bytes"
	"errors"
	"image"
	"io"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/parallel"
)

func encodeArray(t *testing.T, a codec.Array, o *codec.Options) *codec.File {
	t.Helper()
	var out bytes.Buffer
	if err := codec.EncodeArray(t.Context(), &out, a, o); err != nil {
		t.Fatal(err)
	}
	return open(t, out.Bytes(), nil)
}

func TestArraysKeepTheirTypeAndShape(t *testing.T) {
	samples := photo(200, 200).Pix
	for i, sampleType := range []codec.SampleType{codec.Uint8, codec.Int8, codec.Uint16, codec.Int16, codec.Int32, codec.Uint64, codec.Float16, codec.Float32, codec.Float64} {
		for _, shape := range [][]int{{}, {0, 3}, {7}, {40, 50}, {20, 30, 1}, {9, 8, 16}, {3, 30, 40}, {2, 2, 9, 8, 3}} {
			size := sampleType.Size()
			for _, length := range shape {
				size *= length
			}
			want := codec.Array{Type: sampleType, BigEndian: i%2 == 1 && sampleType.Size() > 1, Shape: shape, Data: samples[:size]}
			got := sure(encodeArray(t, want, &codec.Options{Effort: codec.Fast}).Array(t.Context(), codec.Part{}))
			if got.Type != want.Type || got.BigEndian != want.BigEndian || !slices.Equal(got.Shape, shape) || !bytes.Equal(got.Data, want.Data) {
				t.Errorf("%s %v came back as %s %v", sampleType, shape, got.Type, got.Shape)
			}
		}
	}
}

func TestARegionOfAnArrayHasItsOwnValues(t *testing.T) {
	for _, sampleType := range []codec.SampleType{codec.Int8, codec.Int16, codec.Uint16, codec.Float32} {
		size := sampleType.Size()
		a := codec.Array{Type: sampleType, Shape: []int{2, 40, 50, 3}, Data: noise(2 * 40 * 50 * 3 * size)}
		got := sure(encodeArray(t, a, &codec.Options{Model: codec.Raw}).Array(t.Context(), codec.Part{Page: 2, Region: image.Rect(4, 7, 6, 8)}))
		want := a.Data[((40+7)*50+4)*3*size:][:2*3*size]
		if got.Type != sampleType || !slices.Equal(got.Shape, []int{1, 2, 3}) || !bytes.Equal(got.Data, want) {
			t.Errorf("%s: got %s %v %x, want %x", sampleType, got.Type, got.Shape, got.Data, want)
		}
	}
}

func TestPagesAreStackedOnlyIfAlike(t *testing.T) {
	file, _ := compress(t, []byte("P5 2 1 1000 \x03\xe8\x00\x01P5 2 1 1000 \x00\x02\x00\x03"), nil)
	got := sure(open(t, file, nil).Array(t.Context(), codec.Part{}))
	if got.Type != codec.Uint16 || !slices.Equal(got.Shape, []int{2, 1, 2}) || string(got.Data) != "\xe8\x03\x01\x00\x02\x00\x03\x00" {
		t.Errorf("got %+v", got)
	}
	file, _ = compress(t, []byte("P5 2 1 255 abP5 1 1 255 c"), nil)
	if _, err := open(t, file, nil).Array(t.Context(), codec.Part{}); !is[codec.ArgumentError](err) {
		t.Errorf("got %v", err)
	}
}

func TestAnArrayOutsideItsDataIsRefused(t *testing.T) {
	for _, a := range []codec.Array{
		{Type: "complex64", Data: make([]byte, 8)},
		{Type: codec.Uint16, Shape: []int{2, 2}, Data: make([]byte, 7)},
		{Type: codec.Uint8, Shape: []int{2}, Strides: []int{-1}, Data: make([]byte, 9)},
		{Type: codec.Uint8, Shape: []int{2}, Strides: []int{}, Data: make([]byte, 9)},
		{Type: codec.Uint8, Shape: []int{-1}},
		{Type: codec.Uint8, Shape: []int{1 << 30, 1 << 30, 1 << 30}, Strides: []int{0, 0, 0}, Data: make([]byte, 1)},
	} {
		if err := codec.EncodeArray(t.Context(), io.Discard, a, nil); !is[codec.ArgumentError](err) {
			t.Errorf("%+v: got %v", a, err)
		}
	}
}

// A panickingFile panics on the nth read, whichever thread makes it.
type panickingFile struct {
	*bytes.Reader
	reads chan struct{}
}

func (f panickingFile) ReadAt(p []byte, offset int64) (int, error) {
	select {
	case f.reads <- struct{}{}:
		return f.Reader.ReadAt(p, offset)
	default:
		panic("a fault")
	}
}

func TestAPanicOnAnyThreadIsAnError(t *testing.T) {
	original, o := pgm(photo(1100, 600)), &codec.Options{Model: codec.Raw, Threads: 4}
	file, _ := compress(t, original, o)
	for _, run := range []func(reads chan struct{}) error{
		func(reads chan struct{}) error {
			_, err := codec.Compress(t.Context(), io.Discard, panickingFile{bytes.NewReader(original), reads}, o)
			return err
		},
		func(reads chan struct{}) error {
			return codec.Decompress(t.Context(), io.Discard, panickingFile{bytes.NewReader(file), reads}, o)
		},
	} {
		for reads, err := 0, errors.ErrUnsupported; err != nil; reads++ {
			if err = run(make(chan struct{}, reads)); err != nil && !is[*parallel.PanicError](err) || err == nil && reads == 0 {
				t.Fatalf("after %d reads: %v", reads, err)
			}
		}
	}
}
