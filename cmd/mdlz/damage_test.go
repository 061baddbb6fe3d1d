package main

import (
	"fmt"
	"image"
	"testing"
)

func TestBadFilesGiveOneLineAndNoOutput(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("foreign.mdlz")
	d.mdlz(0, "compress foreign.mdlz -o altered.mdlz")
	sound := d.get("altered.mdlz")
	d.put("cut.mdlz", sound[:len(sound)-1])
	d.put("empty.mdlz", nil)
	d.flip("altered.mdlz", 0.5)
	for _, name := range []string{"altered.mdlz", "cut.mdlz", "empty.mdlz", "foreign.mdlz", "missing.mdlz"} {
		for _, command := range []string{"decompress", "decompress -o -", "decompress --to pnm", "info", "cost", "repair"} {
			d.refuses(1, command+" "+name, name)
		}
		d.wantFields(d.json(1, "verify "+name)[0], object{"file": name, "status": "error"})
	}
	d.wantFiles(".", "altered.mdlz", "cut.mdlz", "empty.mdlz", "foreign.mdlz")
}

func TestVerifyNamesWhatSalvageLoses(t *testing.T) {
	d := newDesk(t)
	const width, height = 4200, 16 // wider than any tile
	pixels := d.crop("camera.png", 200, 336).Pix
	original := d.put("a.pgm", fmt.Appendf(nil, "P5 %d %d 255\n%s", width, height, pixels))
	d.mdlz(0, "compress --fast --model filter a.pgm")
	d.mdlz(0, "decompress --salvage a.pgm.mdlz -o sound.pgm")
	d.wantFile("sound.pgm", original)

	d.flip("a.pgm.mdlz", 0.5)
	tiles := d.json(1, "verify a.pgm.mdlz")[0]["damaged_tiles"].([]any)
	if len(tiles) != 1 {
		t.Fatalf("damaged tiles: %v", tiles)
	}
	tile := tiles[0].(object)
	at := func(key string) int { return int(tile[key].(float64)) }
	lost := image.Rect(at("x"), at("y"), at("x")+at("width"), at("y")+at("height"))
	d.wantText(d.mdlz(1, "decompress --salvage a.pgm.mdlz -o left.png").stderr, fmt.Sprint("lost tile ", at("tile"), " of page 1"))
	for i, v := range d.decodePNG(d.get("left.png")).(*image.Gray).Pix {
		if !image.Pt(i%width, i/width).In(lost) && v != pixels[i] {
			t.Fatalf("pixel %d is wrong, outside %v", i, lost)
		}
	}
}

func TestVerifyAgainstTheOriginal(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("scans/a.png")
	d.putPNG("scans/sub/b.png", d.crop("brick.png", 96, 64))
	for _, mode := range []string{"", "--pixels"} {
		d.mdlz(0, "compress -rf scans -o archive "+mode)
		d.wantText(d.mdlz(0, "verify archive/a.png.mdlz --against scans/a.png").stdout, "a.png.mdlz: ok")
		d.refuses(1, "verify archive/a.png.mdlz --against scans/sub/b.png", "does not match")
		d.mdlz(0, "verify -r archive --against scans")
	}
}

func TestRepair(t *testing.T) {
	d := newDesk(t)
	d.putPNG("a.png", d.crop("gravel.png", 256, 256))
	d.mdlz(0, "compress --fast --recovery 10% a.png")
	sound := d.get("a.png.mdlz")
	d.wantText(d.mdlz(0, "repair a.png.mdlz").stdout, "not damaged")
	d.wantFiles(".", "a.png", "a.png.mdlz")

	damaged := d.flip("a.png.mdlz", 0.4)
	d.mdlz(0, "repair a.png.mdlz")
	d.wantFile("a.repaired.png.mdlz", sound)
	d.wantFile("a.png.mdlz", damaged)
	d.wantFile("a.repaired.png.mdlz", []byte(d.mdlz(0, "repair a.png.mdlz -o -").stdout))
	d.mdlz(0, "repair a.png.mdlz --in-place")
	d.wantFile("a.png.mdlz", sound)
}

func TestSalvageOfAFormatThatIsOnlyReadGetsItsOwnName(t *testing.T) {
	d := newDesk(t)
	original := d.putJPEG("a.jpg")
	d.mdlz(0, "compress a.jpg")
	d.put("a.jpg.mdlz", append(d.get("a.jpg.mdlz"), "stray bytes"...))
	d.wantText(d.mdlz(1, "decompress --salvage -f a.jpg.mdlz").stderr, "a.jpg.png, as a new PNG file")
	d.decodePNG(d.get("a.jpg.png"))
	d.wantFile("a.jpg", original)
}
