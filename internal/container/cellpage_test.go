package container

import (
	"bytes"
	"image"
	"testing"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/raster/wide"
)

func FuzzCellPage(f *testing.F) {
	frame := cosine.Frame{Width: 40, Height: 9, Precision: 8, Components: []cosine.Component{{H: 1, V: 1}}}
	f.Add((&Page{Info: frame.Page(), TileWidth: 2, TileHeight: 1}).Payload())
	f.Add((&Page{Info: wide.Float64.Page(300, 200, 3), TileWidth: 64, TileHeight: 64}).Payload())
	f.Fuzz(func(t *testing.T, payload []byte) {
		p, err := parseCellPage(payload)
		if err != nil {
			if _, isFault := fault.KindOf(err); !isFault {
				t.Fatal(err)
			}
			return
		}
		again, err := parseCellPage(p.cellPayload())
		if err != nil || !bytes.Equal(again.cellPayload(), p.cellPayload()) {
			t.Fatalf("the page does not survive being written: %v", err)
		}
		// Cells may overhang the picture, as a TIFF file's tiles do, but never fall short of it.
		if picture := p.Picture(); p.PixelsOf(p.Bounds()) != image.Rect(0, 0, picture.Width, picture.Height) {
			t.Fatalf("the cells do not cover a picture of %dx%d", picture.Width, picture.Height)
		}
	})
}
