package thumbnail

import (
	"image"
	"image/color"
	"testing"
)

func TestUpright(t *testing.T) {
	stored := image.NewNRGBA(image.Rect(0, 0, 3, 2))
	for i, letter := range []byte("abcdef") {
		stored.SetNRGBA(i%3, i/3, color.NRGBA{R: letter})
	}
	for i, want := range []string{"abcdef", "cbafed", "fedcba", "defabc", "adbecf", "daebfc", "fcebda", "cfbead"} {
		var got []byte
		for j, v := range upright(stored, i+1).(*image.NRGBA).Pix {
			if j%4 == 0 {
				got = append(got, v)
			}
		}
		if string(got) != want {
			t.Errorf("orientation %d: got %s, want %s", i+1, got, want)
		}
	}
}
