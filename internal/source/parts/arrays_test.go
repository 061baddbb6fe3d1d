package parts_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
)

// hdu takes cards such as "BITPIX=16".
func hdu(cards string, data []byte) (b []byte) {
	for card := range strings.FieldsSeq(cards) {
		keyword, value, _ := strings.Cut(card, "=")
		b = fmt.Appendf(b, "%-8s= %20s / %-47s", keyword, value, "a comment")
	}
	return append(padded(append(b, "END"...), 2880, ' '), padded(data, 2880, 0)...)
}

const cube = " NAXIS=3 NAXIS1=7 NAXIS2=5 NAXIS3=2 "

func TestFITSAtEveryBITPIX(t *testing.T) {
	signed, unsigned := ramp(70, -100, 128), ramp(70, 0, 256)
	for cards, c := range map[string]struct {
		data []byte
		want []int
	}{
		"BITPIX=8":                   {encode[uint8](big, unsigned), unsigned},
		"BITPIX=8 BZERO=-128":        {encode[uint8](big, each(signed, func(_, v int) int { return v + 128 })), signed},
		"BITPIX=16":                  {encode[int16](big, signed), signed},
		"BITPIX=16 BZERO=3.2768D4":   {encode[int16](big, each(unsigned, func(_, v int) int { return v - 32768 })), unsigned},
		"BITPIX=32":                  {encode[int32](big, signed), signed},
		"BITPIX=32 BZERO=2147483648": {encode[int32](big, each(unsigned, func(_, v int) int { return v + -1<<31 })), unsigned},
		"BITPIX=64":                  {encode[int64](big, signed), signed},
		"BITPIX=-32":                 {encode[float32](big, signed), signed},
		"BITPIX=-64":                 {encode[float64](big, signed), signed},
	} {
		t.Run(cards, func(t *testing.T) { take(t, hdu("SIMPLE=T"+cube+cards, c.data)).wantValues(t, 2, c.want) })
	}
}

func fitsWithExtensions(values []int) []byte {
	return slices.Concat(hdu("SIMPLE=T BITPIX=8 NAXIS=0", nil),
		hdu("XTENSION='BINTABLE' BITPIX=8 NAXIS=2 NAXIS1=8 NAXIS2=3 PCOUNT=3000 GCOUNT=1", noise(3024)),
		hdu("XTENSION='IMAGE' BITPIX=16 BZERO=32768 BLANK=-32767"+cube, encode[int16](big, each(values, func(_, v int) int { return v - 32768 }))))
}

func TestFITSExtensions(t *testing.T) {
	values := ramp(70, 0, 999)
	r := take(t, fitsWithExtensions(values))
	r.wantValues(t, 2, values)
	if m := r.Images[1]; m.Orientation != 4 || m.NoData != "1" || r.RecipeBytes.Len() > 10000 {
		t.Errorf("got %+v, and a recipe of %d bytes", m, r.RecipeBytes.Len())
	}
	wantRefusal(t, fitsWithExtensions(values)[:4*2880], "no image")
	wantRefusal(t, slices.Concat(hdu("SIMPLE=T BITPIX=8 NAXIS=0", nil), hdu("XTENSION='BINTABLE' BITPIX=8 ZIMAGE=T"+cube, noise(70))), "tile-compressed")
	wantRefusal(t, hdu("SIMPLE=T BITPIX=8 NAXIS=2 NAXIS1=60000 NAXIS2=999999999999", nil), "cut short")
}

func niftiFile(version int, order binary.ByteOrder, datatype int, data []byte) []byte {
	dim := []int{4, 7, 5, 1, 2, 1, 1, 1}
	fields := map[int][]byte{0: encode[int32](order, []int{348}), 40: encode[int16](order, dim), 70: encode[int16](order, []int{datatype}),
		76: encode[float32](order, []int{1, 2, 4}), 108: encode[float32](order, []int{560}), 123: {2}, 344: []byte("n+1")}
	if version == 2 {
		fields = map[int][]byte{0: encode[int32](order, []int{540}), 4: []byte("n+2"), 12: encode[int16](order, []int{datatype}), 16: encode[int64](order, dim),
			104: encode[float64](order, []int{1, 2, 4}), 168: encode[int64](order, []int{560}), 500: encode[int32](order, []int{2})}
	}
	return append(headerOf(560, fields), data...)
}

func headerOf(size int, fields map[int][]byte) []byte {
	header := make([]byte, size)
	for offset, field := range fields {
		copy(header[offset:], field)
	}
	return header
}

func TestNIfTI(t *testing.T) {
	values := ramp(70, -100, 128)
	for _, version := range []int{1, 2} {
		for _, order := range []binary.ByteOrder{little, big} {
			for datatype, data := range map[int][]byte{256: encode[int8](order, values), 4: encode[int16](order, values), 64: encode[float64](order, values)} {
				r := take(t, niftiFile(version, order, datatype, data))
				r.wantValues(t, 2, values)
				if m := r.Images[0]; m.DPIX != 12.7 || m.DPIY != 6.35 {
					t.Errorf("version %d: got %v x %v dpi", version, m.DPIX, m.DPIY)
				}
			}
		}
	}
	wantRefusal(t, niftiFile(1, big, 1536, noise(2000)), "datatype 1536")
}

func npyFile(descr, fortran, shape string, data []byte) []byte {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, fortran, shape)
	return slices.Concat([]byte("\x93NUMPY\x01\x00"), encode[uint16](little, []int{len(header)}), []byte(header), data)
}

func TestNumPyShapes(t *testing.T) {
	for _, c := range []struct {
		fortran, shape                 string
		pages, width, height, channels int
	}{
		{"False", "20, 30", 1, 30, 20, 1}, {"True", "20, 30", 1, 20, 30, 1}, {"False", "600, 1", 1, 1, 600, 1},
		{"False", "5, 10, 12", 1, 10, 5, 12}, {"False", "2, 15, 20", 2, 20, 15, 1}, {"False", "2, 10, 10, 3", 2, 10, 10, 3},
		{"False", "100, 1, 2, 3", 1, 2, 100, 3},
	} {
		values := ramp(600, -300, 999)
		r := take(t, npyFile("'<f4'", c.fortran, c.shape, encode[float32](little, values)))
		r.wantValues(t, c.pages, values)
		if p := r.Info(0); p.Width != c.width || p.Height != c.height || p.Channels != c.channels {
			t.Errorf("%+v: got %+v", c, p)
		}
	}
	wantRefusal(t, npyFile("'<u2'", "False", "9,", noise(18)), "one dimension")
	wantRefusal(t, npyFile("[('a', '<u2')]", "False", "3, 3", noise(18)), "records")
	wantRefusal(t, npyFile("'<u2'", "False", "0, 3", nil), "empty")
}

func TestManySmallPlanesAreStacked(t *testing.T) {
	values := ramp(700*20*20, 0, 256)
	r := take(t, npyFile("'|u1'", "False", "700, 20, 20", encode[uint8](big, values)))
	r.wantValues(t, 2, values)
	r.wantNotice(t, "655 are stacked")
}

// dpxFile has 7 × 5 pixels, and fills the spare bits of its words with junk.
func dpxFile(order binary.ByteOrder, descriptor, depth, packing int, values []int, junk func() uint32) []byte {
	file := headerOf(1664, map[int][]byte{0: encode[uint32](order, []int{0x53445058, 1664}), 768: encode[uint16](order, []int{2, 1}),
		772: encode[uint32](order, []int{7, 5}), 800: {byte(descriptor), 0, 0, byte(depth)}, 804: encode[uint16](order, []int{packing}),
		808: encode[uint32](order, []int{1664, 4})})
	for row := range slices.Chunk(values, len(values)/5) {
		size, words := 4, map[int]uint32{}
		for i, v := range row {
			at := i * depth // the sample's lowest bit, counted over the words
			switch {
			case depth == 8 || depth == 16:
				size = depth / 8
			case packing > 0 && depth == 12:
				size, at = 2, 16*i+4*(2-packing)
			case packing > 0 && descriptor == 6:
				at = i/3*32 + i%3*10 + 2*(2-packing)
			case packing > 0:
				at = i/3*32 + (2-i%3)*10 + 2*(2-packing)
			}
			for bit := range depth {
				word, place := (at+bit)/(8*size), (at+bit)%(8*size)
				if _, started := words[word]; !started {
					words[word] = junk()
				}
				words[word] = words[word]&^(1<<place) | uint32(v>>bit&1)<<place
			}
		}
		for i := range len(words) {
			word := big.AppendUint32(nil, words[i])[4-size:]
			if order == little {
				slices.Reverse(word)
			}
			file = append(file, word...)
		}
		file = big.AppendUint32(padded(file, 4, byte(junk())), junk())
	}
	return file
}

func TestDPXPackings(t *testing.T) {
	state := uint32(1)
	junks := []func() uint32{func() uint32 { return 0 }, func() uint32 { state = state*1664525 + 1013904223; return state >> 3 * 9 }}
	for descriptor, channels := range map[int]int{6: 1, 50: 3, 51: 4} {
		for _, depth := range []int{8, 10, 12, 16} {
			for variant := range 12 {
				packing, order, junk := variant%3, []binary.ByteOrder{big, little}[variant/3%2], junks[variant/6]
				t.Run(fmt.Sprint(descriptor, depth, packing, order, variant/6), func(t *testing.T) {
					values := ramp(frameSize*channels, 0, 1<<depth)
					r := take(t, dpxFile(order, descriptor, depth, packing, values, junk))
					r.wantValues(t, 1, values)
					if r.Info(0).Depth != depth || r.Images[0].Orientation != 4 {
						t.Errorf("got %+v, %+v", r.Info(0), r.Images[0])
					}
				})
			}
		}
	}
}

func TestDPXPutsChannelsInOrder(t *testing.T) {
	values := ramp(frameSize*4, 0, 1024)
	r := take(t, dpxFile(big, 52, 10, 1, each(values, func(i, _ int) int { return values[i^3] }), func() uint32 { return 3 }))
	r.wantValues(t, 1, values)
	if r.Info(0).Alpha != raster.StraightAlpha {
		t.Error("no alpha")
	}
}

func TestDPXAgreesWithImageMagick(t *testing.T) {
	for _, depth := range []string{"8", "10", "12", "16"} {
		for _, c := range []struct{ magic, space, raw string }{{"P5", "gray", "gray:-"}, {"P6", "sRGB", "rgb:-"}} {
			pnm := append([]byte(c.magic+" 7 5 65535\n"), encode[uint16](big, ramp(3*frameSize, 0, 1<<16))...)
			file := sourcetest.Run(t, pnm, "convert", "pnm:-[0]", "-depth", depth, "dpx:-")
			raw := sourcetest.Run(t, file, "convert", "dpx:-", "-set", "colorspace", c.space, "-depth", "16", "-endian", "MSB", c.raw)
			r := take(t, file)
			if c.magic == "P5" && depth == "12" {
				// Some versions write these in the low bits, and read them from the high.
				r.Pages[0].Samples.Planes[0], r.Pages[0].Info.Depth = toTwelve(r.Pages[0]), 12
			}
			r.wantValues(t, 1, each(make([]int, len(raw)/2), func(i, _ int) int {
				return int((int64(big.Uint16(raw[2*i:]))*int64(r.Info(0).FullScale()) + 1<<15) / 65535)
			}))
		}
	}
}

func toTwelve(page source.Page) (samples []uint16) {
	for _, v := range page.Samples.Planes[0] {
		samples = append(samples, v>>(page.Info.Depth-12))
	}
	return samples
}
