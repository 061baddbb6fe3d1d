package parts_test

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// A dicom describes a file of 7 × 5 frames.
type dicom struct {
	implicit, bigEndian, bare       bool
	syntax, photometric, vr         string
	frames, channels, planar        int
	allocated, stored, high, signed int
	palette                         func(d dicom) []byte
	pixels                          []byte
	fragments                       [][]byte
}

const frameSize = 7 * 5

func (d dicom) order() binary.ByteOrder {
	if d.bigEndian {
		return big
	}
	return little
}

func (d dicom) header(tag uint32, vr string, length int) []byte {
	b := encode[uint16](d.order(), []int{int(tag >> 16), int(tag & 0xffff)})
	switch {
	case d.implicit || vr == "":
	case vr == "OB" || vr == "OW" || vr == "SQ":
		b = append(b, vr[0], vr[1], 0, 0)
	default:
		return append(append(b, vr...), encode[uint16](d.order(), []int{length})...)
	}
	return append(b, encode[int32](d.order(), []int{length})...)
}

func (d dicom) element(tag uint32, vr string, value []byte) []byte {
	value = padded(slices.Clone(value), 2, 0)
	return append(d.header(tag, vr, len(value)), value...)
}

func (d dicom) shorts(tag uint32, vr string, values ...int) []byte {
	return d.element(tag, vr, encode[uint16](d.order(), values))
}

func (d dicom) file() (b []byte) {
	const item, itemEnd, sequenceEnd, pixelData = 0xfffee000, 0xfffee00d, 0xfffee0dd, 0x7fe00010
	if !d.bare {
		uid := "1.2.840.10008.1.2" + cmp.Or(d.syntax, map[[2]bool]string{{false, false}: ".1", {false, true}: ".2"}[[2]bool{d.implicit, d.bigEndian}])
		b = slices.Concat(padded([]byte("II*\x00\xff\xff\xff\x7f"), 128, 0), []byte("DICM"), dicom{}.element(0x00020010, "UI", []byte(uid)))
	}
	stored := cmp.Or(d.stored, d.allocated)
	b = slices.Concat(b,
		d.element(0x00080016, "UI", []byte("1.2.840.10008.5.1.4.1.1.7")), d.element(0x00080018, "UI", []byte("1.2.3")),
		// The rows of an item are not the image's.
		d.header(0x00081140, "SQ", -1), d.header(item, "", -1), d.shorts(0x00280010, "US", 99), d.header(itemEnd, "", 0), d.header(sequenceEnd, "", 0),
		d.shorts(0x00280002, "US", max(d.channels, 1)), d.element(0x00280004, "CS", []byte(cmp.Or(d.photometric, "MONOCHROME2"))),
		d.shorts(0x00280006, "US", d.planar), d.element(0x00280008, "IS", []byte(strconv.Itoa(max(d.frames, 1)))),
		d.shorts(0x00280010, "US", 5), d.shorts(0x00280011, "US", 7), d.element(0x00280030, "DS", []byte(`0.5\0.25`)),
		d.shorts(0x00280100, "US", d.allocated), d.shorts(0x00280101, "US", stored),
		d.shorts(0x00280102, "US", cmp.Or(d.high, stored-1)), d.shorts(0x00280103, "US", d.signed))
	if d.palette != nil {
		b = append(b, d.palette(d)...)
	}
	if d.fragments == nil {
		return slices.Concat(b, d.element(pixelData, cmp.Or(d.vr, "OW"), d.pixels), d.element(0xfffcfffc, "OB", []byte("tail")))
	}
	b = slices.Concat(b, d.header(pixelData, "OB", -1), d.header(item, "", 0))
	for _, fragment := range d.fragments {
		b = append(b, d.element(item, "", fragment)...)
	}
	return append(b, d.header(sequenceEnd, "", 0)...)
}

// runLength codes a frame of 16-bit samples with one packet a row.
func runLength(values []int) []byte {
	table, body := []int{2}, []byte{}
	for _, shift := range []int{8, 0} {
		table = append(table, 64+len(body))
		for row := range slices.Chunk(values, 7) {
			body = append(append(body, 6), encode[uint8](big, each(row, func(_, v int) int { return v >> shift }))...)
		}
	}
	return append(padded(encode[uint32](little, table), 64, 0), body...)
}

func swapped(b []byte) []byte {
	b = padded(slices.Clone(b), 2, 0)
	for pair := range slices.Chunk(b, 2) {
		slices.Reverse(pair)
	}
	return b
}

type dicomCase struct {
	dicom
	want []int
}

func dicomCases() map[string]dicomCase {
	twelve, signed, colour := ramp(3*frameSize, 0, 4096), ramp(frameSize, -90, 100), ramp(2*3*frameSize, 0, 256)
	planes := each(colour, func(i, _ int) int { return colour[i/105*105+i%35*3+i%105/35] })
	stray := each(twelve, func(i, v int) int { return v | i*i*7%16<<12 })
	bits, packed := each(twelve, func(_, v int) int { return v & 1 }), make([]byte, 14)
	for i, bit := range bits {
		packed[i/8] |= byte(bit << (i % 8))
	}
	cases := map[string]dicomCase{
		"sign extended":     {dicom{allocated: 16, stored: 12, signed: 1, pixels: encode[int16](little, signed)}, signed},
		"sign not extended": {dicom{allocated: 16, stored: 12, signed: 1, pixels: encode[int16](little, each(signed, func(_, v int) int { return v & 4095 }))}, signed},
		"stray high bits":   {dicom{frames: 3, allocated: 16, stored: 12, pixels: encode[uint16](little, stray)}, twelve},
		"deeper than said":  {dicom{frames: 3, allocated: 16, stored: 8, pixels: encode[uint16](little, twelve)}, twelve},
		"high bit 15":       {dicom{frames: 3, allocated: 16, stored: 12, high: 15, pixels: encode[uint16](little, each(twelve, func(_, v int) int { return v << 4 }))}, twelve},
		"32 bits":           {dicom{allocated: 32, signed: 1, pixels: encode[int32](little, signed)}, signed},
		"1 bit":             {dicom{frames: 3, allocated: 1, pixels: packed}, bits},
		"colour":            {dicom{frames: 2, channels: 3, allocated: 8, pixels: encode[uint8](big, colour)}, colour},
		"planar":            {dicom{frames: 2, channels: 3, planar: 1, allocated: 8, pixels: encode[uint8](big, planes)}, colour},
		"planar, stray":     {dicom{frames: 2, channels: 3, planar: 1, allocated: 16, stored: 8, pixels: encode[uint16](little, each(planes, func(i, v int) int { return v | i%3<<14 }))}, colour},
		"bytes in big OB":   {dicom{bigEndian: true, vr: "OB", frames: 2, channels: 3, allocated: 8, pixels: encode[uint8](big, colour)}, colour},
		"planar in big OW":  {dicom{bigEndian: true, frames: 2, channels: 3, planar: 1, allocated: 8, pixels: swapped(encode[uint8](big, planes))}, colour},
		"odd in big OW":     {dicom{bigEndian: true, allocated: 8, pixels: swapped(encode[uint8](big, colour[:frameSize]))}, colour[:frameSize]},
		"run-length": {dicom{syntax: ".5", frames: 3, allocated: 16, stored: 12,
			fragments: [][]byte{runLength(stray[:35]), runLength(twelve[35:70]), runLength(twelve[70:])}}, twelve},
	}
	for name, d := range map[string]dicom{"explicit": {}, "implicit": {implicit: true}, "big-endian": {bigEndian: true}} {
		d.frames, d.allocated, d.stored, d.pixels = 3, 16, 12, encode[uint16](d.order(), twelve)
		cases[name] = dicomCase{d, twelve}
		d.bare = true
		cases[name+", no preamble"] = dicomCase{d, twelve}
	}
	return cases
}

func TestDICOMPixels(t *testing.T) {
	for name, c := range dicomCases() {
		t.Run(name, func(t *testing.T) {
			r := take(t, c.file())
			r.wantValues(t, max(c.frames, 1), c.want)
			if m := r.Images[0]; r.Name != "dicom" || m.DPIX != 101.6 || m.DPIY != 50.8 || len(r.heard) > 0 {
				t.Errorf("got %q at %v x %v dpi, with notices %q", r.Name, m.DPIX, m.DPIY, r.heard)
			}
		})
	}
}

func paletteDICOM(tag uint32, bits int, words ...int) dicom {
	return dicom{bigEndian: true, vr: "OB", photometric: "PALETTE COLOR", allocated: 8, pixels: noise(frameSize), palette: func(d dicom) []byte {
		return slices.Concat(d.shorts(0x00281101, "US", 4, 1, bits), d.shorts(tag, "OW", words...), d.shorts(tag+1, "OW", words...), d.shorts(tag+2, "OW", words...))
	}}
}

func TestDICOMPalette(t *testing.T) {
	for name, d := range map[string]dicom{
		"16 bits":         paletteDICOM(0x00281201, 16, 0x101, 0x202, 0x303, 0x404),
		"8 bits in words": paletteDICOM(0x00281201, 8, 1, 2, 3, 4),
		"8 bits":          paletteDICOM(0x00281201, 8, 0x201, 0x403),
		"segmented":       paletteDICOM(0x00281221, 16, 0, 1, 0x101, 1, 3, 0x404),
	} {
		palette := take(t, d.file()).Images[0].Palette
		for i, level := range []uint16{0x101, 0x101, 0x202, 0x303, 0x404, 0x404} {
			if len(palette) != 256 || palette[i] != [4]uint16{level, level, level, 0xffff} {
				t.Fatalf("%s: got %x", name, palette[:min(len(palette), 6)])
			}
		}
	}
	take(t, paletteDICOM(0x00281221, 16, 2, 1, 0, 0).file()).wantNotice(t, "shows in grey")
}

func jpegDICOM() dicom {
	frame := padded(jpegFile(16), 2, 0)
	return dicom{syntax: ".4.50", frames: 3, allocated: 8, photometric: "MONOCHROME1",
		fragments: [][]byte{frame[:100], {}, frame[100:300], frame[300:], []byte("\xff\xd8\xff\xc9 no frame"), frame}}
}

func TestDICOMKeepsFrameNumbersAroundABrokenJPEG(t *testing.T) {
	r := take(t, jpegDICOM().file())
	if len(r.Images) != 3 || r.Images[1].Page != source.NoPage || r.Images[1].Stored == "" || r.Images[2].Page != 1 {
		t.Fatalf("got %+v", r.Images)
	}
	if !r.Pages[0].Samples.Equal(r.Pages[1].Samples) || r.Info(0).Picture().Color != raster.InvertedGrey {
		t.Error("the fragments make another image, or it is not inverted")
	}
}

func TestDICOMLosslessJPEGFromDCMTK(t *testing.T) {
	values := ramp(2*frameSize, -90, 100)
	in, out := filepath.Join(t.TempDir(), "in"), filepath.Join(t.TempDir(), "out")
	if err := os.WriteFile(in, dicom{frames: 2, allocated: 16, signed: 1, pixels: encode[int16](little, values)}.file(), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, tool := range []string{"dcmcjpeg", "dcmcrle"} {
		sourcetest.Run(t, nil, tool, in, out)
		take(t, sourcetest.ReadFile(t, out)).wantValues(t, 2, values)
	}
}

func TestDICOMGivesTheTrueCause(t *testing.T) {
	sound := dicomCases()["explicit"]
	file := sound.file()
	wantRefusal(t, dicom{syntax: ".4.90", allocated: 8, fragments: [][]byte{noise(20)}}.file(), "JPEG 2000")
	wantRefusal(t, dicom{syntax: ".1.99", allocated: 8}.file(), "deflated")
	wantRefusal(t, dicom{syntax: ".5", allocated: 16, fragments: [][]byte{runLength(sound.want[:28])}}.file(), "segment is cut short")
	wantRefusal(t, file[:bytes.Index(file, []byte("\xe0\x7f\x10\x00"))], "no pixel data")
	wantRefusal(t, file[:200], "cut short")
	r := take(t, file[:len(file)-16-3*14-1])
	r.wantValues(t, 3, sound.want[:2*frameSize+7])
	r.wantNotice(t, "cut short")
}
