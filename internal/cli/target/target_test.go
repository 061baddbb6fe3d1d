package target

import (
	"testing"

	"github.com/mdlz/mdlz/codec"
)

func TestOutputName(t *testing.T) {
	page := codec.Part{Page: 1}
	for _, c := range []struct {
		request     Request
		input, want string
	}{
		{Request{}, "a.JPG.MDLZ", "a.JPG"},
		{Request{To: codec.PNG}, "a.jpeg.mdlz", "a.png"},
		{Request{To: codec.PNG}, "a.2024.mdlz", "a.2024.png"},
		{Request{To: codec.TIFF}, "a.tif.mdlz", "a.tif"},
		{Request{To: codec.PNM}, "a.pgm.mdlz", "a.pgm"},
		{Request{To: codec.PPM}, "a.pgm.mdlz", "a.pnm"},
		{Request{Part: page}, "a.pgm.mdlz", "a.pgm"},
		{Request{Part: page}, "a.bmp.mdlz", "a.png"},
	} {
		if got, err := c.request.OutputName(c.input); got != c.want || err != nil {
			t.Errorf("%+v of %s: got %s, %v, want %s", c.request, c.input, got, err, c.want)
		}
	}
}
