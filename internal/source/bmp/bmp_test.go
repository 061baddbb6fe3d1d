package bmp_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/bmp"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

var format bmp.Format

func words(values ...int64) (b []byte) {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint32(b, uint32(v))
	}
	return b
}

// file makes a bitmap with an info header, at 3780 pixels a metre.
func file(width, height, bitCount, compression int64, table []byte, pixels string) []byte {
	b := append([]byte("BM"), words(0, 0, int64(54+len(table)), 40, width, height, bitCount<<16|1, compression, 0, 3780, 3780, 0, 0)...)
	return append(append(b, table...), pixels...)
}

// withProfile makes a 1x2 bitmap with a version 5 header and uneven padding.
func withProfile(trailer string) []byte {
	rest := make([]byte, 84)
	copy(rest[16:], "DEBM")
	copy(rest[72:], words(124+8+1, 3))
	b := file(1, 2, 24, 0, rest, "abc\x01def\x02"+trailer)
	b[14] = 124
	return b
}

var forms = []struct {
	name string
	file []byte
	want [][]uint16
}{
	{"padding bits", file(3, 2, 1, 0, words(0, 0x7f123456), "\xbfabc\x40\x00\x00\x00end"), [][]uint16{{0, 1, 0, 1, 0, 1}}},
	{"top-down", file(1, -2, 24, 0, nil, "\x01\x02\x03x\x04\x05\x06y"), [][]uint16{{3, 6}, {2, 5}, {1, 4}}},
	{"fixed fourth byte", file(2, 1, 32, 0, nil, "\x01\x02\x03\xff\x04\x05\x06\xff"), [][]uint16{{3, 6}, {2, 5}, {1, 4}}},
	{"varying fourth byte", file(2, 1, 32, 0, nil, "\x01\x02\x03\xff\x04\x05\x06\x00"), [][]uint16{{3, 6}, {2, 5}, {1, 4}, {255, 0}}},
	{"5-5-5", file(1, 1, 16, 0, nil, "\x41\xfc\x00\x00"), [][]uint16{{31}, {2}, {1}}},
	{"5-6-5", file(1, 1, 16, 3, words(0xf800, 0x7e0, 0x1f), "\x21\xf8\x00\x00"), [][]uint16{{255}, {4}, {8}}},
	{"alpha", file(1, 1, 16, 6, words(0xf, 0xf0, 0xf00, 0xf000), "\x21\x43\x00\x00"), [][]uint16{{1}, {2}, {3}, {4}}},
	{"wide mask", file(2, 1, 32, 3, words(0x1ffff, 0, 1<<31), "\x03\x00\x00\x80\x04\x00\x00\x00"), [][]uint16{{1, 2}, {0, 0}, {65535, 0}, {65535, 0}}},
	{"core header", append(append([]byte("BM"), words(0, 0, 32, 12, 1<<16|1, 4<<16|1)...), "abcdef\x10\x00\x00\x00"...), [][]uint16{{1}}},
	{"profile", withProfile("-icc-"), [][]uint16{{'f', 'c'}, {'e', 'b'}, {'d', 'a'}}},
}

func seeds() (files [][]byte) {
	for _, form := range forms {
		files = append(files, form.file)
	}
	return files
}

func FuzzSplit(f *testing.F) { sourcetest.FuzzSplit(f, format, seeds()) }
func FuzzJoin(f *testing.F)  { sourcetest.FuzzJoin(f, format, seeds()) }

func TestForms(t *testing.T) {
	for _, form := range forms {
		if got := sourcetest.RoundTrip(t, format, form.file).Pages[0].Samples.Planes; !reflect.DeepEqual(got, form.want) {
			t.Errorf("%s: got %v, want %v", form.name, got, form.want)
		}
	}
}

func TestMetadata(t *testing.T) {
	for trailer, want := range map[string]string{"-icc-": "icc", "-ic": ""} {
		meta := sourcetest.Metadata(t, format, sourcetest.RoundTrip(t, format, withProfile(trailer)))[0]
		if string(meta.ICCProfile) != want || math.Abs(meta.DPIX-96.012) > 1e-9 || meta.DPIY != meta.DPIX {
			t.Errorf("after %q: got %+v", trailer, meta)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, bad := range map[string][]byte{
		"run-length":  file(1, 1, 8, 1, words(0), "abcd"),
		"64 bits":     file(1, 1, 64, 0, nil, "abcdefgh"),
		"too few":     file(50000, 50000, 24, 0, nil, "abcd"),
		"before its":  file(1, 1, 8, 0, words(0), "")[:56],
		"no palette":  file(1, 1, 8, 0, nil, "abcd"),
		"masks":       file(1, 1, 16, 3, words(5, 2, 8), "abcd"),
		"valid size":  file(-1, 1, 24, 0, nil, "abcd"),
		"unused bits": file(2, 1, 32, 3, words(1, 2, 4), "\x00\x00\x00\x00\xff\xff\xff\xff"),
	} {
		if got := sourcetest.Refusal(t, format, bad); !strings.Contains(got.Reason, want) {
			t.Errorf("got %q, want it to mention %q", got, want)
		}
	}
}

func TestCorpusAgreesWithPeers(t *testing.T) {
	for _, path := range corpus.Files(t, "files/bmp") {
		name, file := filepath.Base(path), sourcetest.ReadFile(t, path)
		t.Run(name, func(t *testing.T) {
			if strings.Contains(name, "rle") {
				if got := sourcetest.Refusal(t, format, file); !strings.Contains(got.Reason, "run-length") {
					t.Errorf("got %q", got)
				}
				return
			}
			m := sourcetest.RoundTrip(t, format, file)
			if profile := sourcetest.Metadata(t, format, m)[0].ICCProfile; bytes.Contains(profile, []byte("acsp")) != strings.Contains(name, "prof") {
				t.Errorf("got an ICC profile of %d bytes", len(profile))
			}
			peer, tolerance := []string{"bmptopnm"}, 1
			if m.Info(0).Color == raster.RGB && file[30] != 0 { // netpbm ignores bit masks
				peer = []string{"convert", "bmp:-", "-alpha", "off", "-depth", "8", "ppm:-"}
				// ImageMagick widens these fields by a shift, where we scale.
				for part, bits := range map[string]int{"R4": 4, "231": 1, "1924": 1, "61754": 4} {
					if strings.Contains(name, part) {
						tolerance = 255>>bits + 1
					}
				}
			}
			want := sourcetest.Split(t, pnm.Format{}, sourcetest.Run(t, file, peer[0], peer[1:]...), false)
			sourcetest.SameColors(t, m.Pages[0], want.Pages[0], tolerance)
		})
	}
}
