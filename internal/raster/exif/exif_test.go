package exif

import "testing"

func TestXMPIsMadeUpright(t *testing.T) {
	got := UprightXMP([]byte(`<a tiff:Orientation="6"><tiff:Orientation>8</tiff:Orientation>`))
	if want := `<a tiff:Orientation="1"><tiff:Orientation>1</tiff:Orientation>`; string(got) != want {
		t.Errorf("got %s", got)
	}
}

func FuzzUpright(f *testing.F) {
	f.Add([]byte("II*\x00\x08\x00\x00\x00\x01\x00\x12\x01\x03\x00\x01\x00\x00\x00\x06\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, block []byte) {
		before := Orientation(block)
		if after := Orientation(Upright(block)); after > 1 || before > 0 && after != 1 || Orientation(block) != before {
			t.Errorf("%d becomes %d", before, after)
		}
	})
}
