package main

import (
	"encoding/csv"
	"fmt"
	"image"
	"image/draw"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/bench"
	"github.com/mdlz/mdlz/internal/cli/console"
)

func TestCostSumsToTheFile(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("a.png")
	d.mdlz(0, "compress a.png --model paper")
	bits := float64(8 * len(d.get("a.png.mdlz")))
	cost := d.json(0, "cost a.png.mdlz")[0]
	d.wantFields(cost, object{"file_bits": bits, "bpp": bits / (96 * 64), "actual_bits": bits - cost["container_bits"].(float64)})
	for _, key := range []string{"ideal_bits", "actual_bits"} {
		sum := 0.0
		for _, component := range cost["components"].([]any) {
			sum += component.(object)[key].(float64)
		}
		if math.Abs(sum-cost[key].(float64)) > 1 {
			t.Errorf("the components' %s sum to %f, not %f", key, sum, cost[key])
		}
	}
	table := d.mdlz(0, "cost a.png.mdlz --html report.html").stdout
	d.wantText(table, "dictionary", "means", "supports", "signs", "magnitudes", "residual", "\n  container", fmt.Sprint(bits))
	d.wantText(string(d.get("report.html")), "a.png.mdlz", "data:image/")
}

func TestCostMarksRowsThatAreTheCodersOwn(t *testing.T) {
	d := newDesk(t)
	cost := &codec.Cost{CodersOwn: []string{"residual"}, Components: []codec.Component{{Name: "signs"}, {Name: "residual"}}}
	var text strings.Builder
	out := console.New(&text, &text)
	newCosted(cost, "").print(out)
	out.JSON(newCosted(cost, ""))
	d.wantText(text.String(), "residual *", "signs  ", "\n* The coder's own", `"actual_bits":0,"coders_own":false},{"name":"residual","ideal_bits":0,"actual_bits":0,"coders_own":true}`)
}

func TestBenchAgreesWithCompress(t *testing.T) {
	d := newDesk(t)
	d.put("=set/a.pgm", append([]byte("P5\n96 64\n255\n"), d.crop("camera.png", 96, 64).Pix...))
	d.putPhoto("=set/b.png")
	d.put("=set/README", []byte("no image"))
	size := d.json(0, "compress --fast =set/a.pgm -o a.mdlz")[0]["size"].(float64)

	lines := d.json(0, "bench =set --effort fast --peers none")
	d.wantFields(lines[0], object{"kind": "setup", "threads": 1.0})
	d.wantFields(lines[2], object{"kind": "file", "model": "auto", "effort": "fast", "size": size})
	d.wantFields(lines[3], object{"kind": "folder", "files": 2.0, "size": 2 * size, "bpp": 8 * size / (96 * 64)})

	records, err := csv.NewReader(strings.NewReader(d.mdlz(0, "bench =set/b.png --effort fast --peers none --csv").stdout)).ReadAll()
	d.must(err)
	if len(records) != 3 || records[0][1] != "path" || records[1][1] != "'=set/b.png" {
		t.Errorf("got %q", records)
	}
	d.wantText(d.mdlz(0, "bench =set --effort fast --peers none --plot plot.svg").stdout, "Total for =set", "mdlz auto fast")
	d.wantText(string(d.get("plot.svg")), "<svg ", ">mdlz fast</text>")
}

func TestBenchVerifiesEachPeer(t *testing.T) {
	d := newDesk(t)
	d.put("colour.ppm", append([]byte("P6 64 64 255\n"), d.crop("camera.png", 192, 64).Pix...))
	d.put("bilevel.pbm", append([]byte("P4 64 64\n"), noise(8*64)...))
	tools := 1
	for _, program := range bench.PeerNames() {
		peers, _ := bench.Peers(program, []int{7}, 1)
		tools += len(peers)
	}
	lines := d.json(0, "bench . --effort fast")
	if len(lines) != 1+3*tools {
		t.Fatalf("%d lines for %d tools", len(lines), tools)
	}
	for _, line := range lines[1+2*tools:] {
		d.wantFields(line, object{"kind": "folder", "files": 2.0})
	}
}

func TestBenchGivesJPEGFilesAsTheyAre(t *testing.T) {
	d := newDesk(t)
	d.putJPEG("a.jpg")
	size := d.json(0, "compress --fast a.jpg")[0]["size"]
	lines := d.json(0, "bench a.jpg --effort fast")
	d.wantFields(lines[1], object{"input": "jpeg", "size": size, "pixels": 96.0 * 64})
	for _, line := range lines[1:] {
		if d.wantFields(line, object{"files": 1.0}); line["program"] != "mdlz" && line["program"] != "cjxl" {
			t.Errorf("%v took a JPEG file", line["program"])
		}
	}
}

func TestDenoise(t *testing.T) {
	d := newDesk(t)
	m := d.crop("camera.png", 64, 64)
	d.putPNG("clean.png", m)
	random := rand.New(rand.NewPCG(1, 2))
	for i, v := range m.Pix {
		m.Pix[i] = uint8(min(max(math.Round(float64(v)+15*random.NormFloat64()), 0), 255))
	}
	d.putPNG("noisy.png", m)
	d.putPhoto("wider.png")
	r := d.json(0, "denoise noisy.png -o out.png --reference clean.png")[0]
	if sigma := r["sigma"].(float64); sigma < 11 || sigma > 19 || r["psnr"].(float64) < r["input_psnr"].(float64)+3 {
		t.Errorf("got %v", r)
	}
	if got := d.decodePNG(d.get("out.png")).Bounds(); got != m.Rect {
		t.Errorf("the output is %v", got)
	}
	d.refuses(1, "denoise noisy.png -o other.png --reference wider.png", "wider.png")
	d.refuses(1, "denoise noisy.png -fo clean.png --reference clean.png", "input")
}

func TestSegment(t *testing.T) {
	d := newDesk(t)
	brick, gravel := d.crop("brick.png", 96, 160), d.crop("gravel.png", 96, 160)
	top := image.Rect(0, 0, 96, 96)
	d.putPNG("brick, red.png", brick.SubImage(top))
	d.putPNG("gravel.png", gravel.SubImage(top))
	mosaic, truth := image.NewGray(image.Rect(0, 0, 128, 64)), image.NewGray(image.Rect(0, 0, 128, 64))
	draw.Draw(mosaic, mosaic.Rect, brick, image.Pt(0, 96), draw.Src)
	draw.Draw(mosaic, image.Rect(64, 0, 128, 64), gravel, image.Pt(0, 96), draw.Src)
	for i := range truth.Pix {
		truth.Pix[i] = uint8(i / 64 % 2)
	}
	d.putPNG("mosaic.png", mosaic)
	d.putPNG("truth.png", truth)
	p := d.mdlz(0, "segment mosaic.png -o labels.png --truth truth.png --class", "brick, red.png", "--class", "gravel.png")
	wrong := 0.0
	for i, label := range d.decodePNG(d.get("labels.png")).(*image.Paletted).Pix {
		if label != truth.Pix[i] {
			wrong += 100.0 / (128 * 64)
		}
	}
	if d.wantText(p.stdout, fmt.Sprintf("error rate %.2f%%", wrong)); wrong > 25 {
		t.Errorf("%.1f%% of the labels are wrong", wrong)
	}
}

func TestThumbnail(t *testing.T) {
	d := newDesk(t)
	stripes := image.NewGray(image.Rect(0, 0, 96, 64))
	for i := range stripes.Pix {
		stripes.Pix[i] = uint8(i % 2 * 200)
	}
	d.putPNG("a.png", stripes)
	d.mdlz(0, "compress a.png")
	d.mdlz(0, "thumbnail --size 24 -o small.png a.png.mdlz")
	small := d.decodePNG(d.get("small.png"))
	if red, _, _, _ := small.At(23, 15).RGBA(); small.Bounds() != image.Rect(0, 0, 24, 16) || red>>8 != 100 {
		t.Errorf("got %v with a red of %d", small.Bounds(), red>>8)
	}
}

func TestInfoDescribesEachKindOfPageAndMember(t *testing.T) {
	d := newDesk(t)
	var text strings.Builder
	out := console.New(&text, &text)
	described := newDescribed(&codec.Info{
		Members: []codec.Member{{Name: "a.tif", Size: 9, Format: codec.TIFF}, {Name: "notes", Size: 1}},
		Pages: []codec.PageInfo{
			{Stored: "compression 34712", Member: "a.tif"},
			{Width: 3, Height: 2, Channels: 1, Color: "grey", Numbers: "float32", Orientation: 6, Preview: true},
			{Width: 8, Height: 8, Tiles: 1, Models: map[codec.Model]int{"once-jpeg": 1}},
		},
	})
	described.print(out)
	out.JSON(described)
	d.wantText(text.String(), "a.tif, 9 bytes, TIFF\n", "notes, 1 byte, stored\n", "in a.tif: only stored: compression 34712\n",
		"3x2, grey, 1 channel, float32, a preview, orientation 6 (shown turned 90° clockwise)\n", "was once a JPEG",
		`"recovery_percent":0,"width":3`, `"numbers":"float32","orientation":6`, `"member":"a.tif","only_stored":"compression 34712"`,
		`"once_jpeg":true`, `"preview":true`, `"members":[{"name":"a.tif","size":9,"source":"tiff"},{"name":"notes","size":1}]`)
}
