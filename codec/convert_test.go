package codec_test

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"slices"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
)

func TestRegionsAndPages(t *testing.T) {
	pages := []*image.Gray{photo(7, 5), photo(1100, 1000)}
	file, _ := compress(t, slices.Concat(pgm(pages[0]), pgm(pages[1])), &codec.Options{Model: codec.Raw})
	f := open(t, file, nil)
	for _, part := range []codec.Part{
		{Page: 1}, {Region: image.Rect(1, 2, 3, 4)}, {Page: 2, Region: image.Rect(1099, 999, 1100, 1000)},
		{Page: 2, Region: image.Rect(500, 490, 600, 530)}, {Page: 2, Region: image.Rect(576, 0, 580, 1000)},
	} {
		var want image.Image = pages[max(part.Page, 1)-1]
		if !part.Region.Empty() {
			want = want.(*image.Gray).SubImage(part.Region)
		}
		sameColors(t, sure(f.Image(t.Context(), part)), want, image.Point{})
		var out bytes.Buffer
		sure(f.Convert(t.Context(), &out, codec.PNG, part))
		sameColors(t, sure(png.Decode(&out)), want, want.Bounds().Min)
	}
	for _, part := range []codec.Part{{Page: 3}, {Page: -1}, {Region: image.Rect(0, 0, 8, 5)}, {Region: image.Rect(2, 2, 2, 3)}} {
		if _, err := f.Image(t.Context(), part); !is[codec.ArgumentError](err) {
			t.Errorf("%+v: %v", part, err)
		}
	}
	for _, to := range []codec.Format{codec.BMP, "", "gif"} {
		if _, err := f.Convert(t.Context(), io.Discard, to, codec.Part{}); !is[codec.ArgumentError](err) {
			t.Errorf("%q: %v", to, err)
		}
	}
}

func TestRegionNeedsOnlyItsTiles(t *testing.T) {
	m := photo(1100, 1000)
	file := encode(m, &codec.Options{Model: codec.Raw})
	for _, c := range ofKind(chunksOf(file), format.Tile)[1:] {
		file = spoil(file, c.Offset+100, 1)
	}
	corner := image.Rect(5, 5, 50, 50)
	sameColors(t, sure(open(t, file, nil).Image(t.Context(), codec.Part{Region: corner})), m.SubImage(corner), image.Point{})
	if _, err := open(t, file, nil).Image(t.Context(), codec.Part{Region: corner.Add(image.Pt(0, 900))}); !is[codec.FormatError](err) {
		t.Errorf("a damaged region: %v", err)
	}
}

func TestConversionsKeepSamplesAndSayWhatTheyDrop(t *testing.T) {
	m := photo(40, 30)
	file, _ := compress(t, slices.Concat(pgm(m), pgm(photo(20, 60))), fast)
	for to, pages := range map[codec.Format]int{codec.PNG: 1, codec.TIFF: 2, codec.PNM: 2} {
		var out bytes.Buffer
		dropped := sure(open(t, file, nil).Convert(t.Context(), &out, to, codec.Part{}))
		again, _ := compress(t, out.Bytes(), fast)
		info := sure(open(t, again, nil).Info(t.Context()))
		if info.Source != to || len(info.Pages) != pages || (len(dropped) > 0) != (pages == 1) {
			t.Errorf("%s: %+v, dropped %q", to, info, dropped)
		}
		sameColors(t, sure(codec.Decode(pipe(again))), m, image.Point{})
	}
}
