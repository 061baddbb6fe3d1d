package png

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

// corrupt gives part of the reason for refusing each bad file of the corpus.
var corrupt = map[string]string{
	"xc1n0g08.png": "colour type 1", "xc9n2c08.png": "colour type 9",
	"xcrn0g04.png": "signature", "xlfn0g04.png": "signature",
	"xs1n0g01.png": "signature", "xs2n0g01.png": "signature", "xs4n0g01.png": "signature", "xs7n0g01.png": "signature",
	"xcsn0g01.png": `"IDAT" fails its CRC`, "xhdn0g08.png": `"IHDR" fails its CRC`,
	"xd0n2c08.png": "depth of 0", "xd3n2c08.png": "depth of 3", "xd9n2c08.png": "depth of 99",
	"xdtn0g01.png": "no IDAT", "cut-short.png": "cut short",
}

func TestCorpusFiles(t *testing.T) {
	for _, path := range corpus.Files(t, "files") {
		file := sourcetest.ReadFile(t, path)
		if !(Format{}).Sniff(file) {
			if filepath.Ext(path) == ".png" && len(file) > 0 {
				t.Errorf("%s is not recognised", path)
			}
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			if want, bad := corrupt[filepath.Base(path)]; bad {
				if got := sourcetest.Refusal(t, Format{}, file).Reason; !strings.Contains(got, want) {
					t.Fatalf("refused because %q, want %q", got, want)
				}
				return
			}
			m := sourcetest.RoundTrip(t, Format{}, file)
			agreesWithNetpbm(t, file, m.Pages[0])
			rewritten := sourcetest.Join(t, Format{}, sourcetest.Split(t, Format{}, file, true))
			sourcetest.SameSamples(t, sourcetest.Split(t, Format{}, rewritten, true), m)
		})
	}
}

// withoutChunk drops chunks from a well-formed file.
func withoutChunk(file []byte, name string) []byte {
	out, rest := bytes.Clone(file[:len(signature)]), file[len(signature):]
	for last := false; !last; {
		size := chunkOverhead + int(be.Uint32(rest))
		if string(rest[4:8]) != name {
			out = append(out, rest[:size]...)
		}
		last, rest = string(rest[4:8]) == "IEND", rest[size:]
	}
	return out
}

func agreesWithNetpbm(t *testing.T, file []byte, page source.Page) {
	t.Helper()
	// pngtopam would shift the samples down to the significant bits.
	pam := sourcetest.Run(t, withoutChunk(file, "sBIT"), "pngtopam", "-alphapam")
	want, got, info := sourcetest.Split(t, pnm.Format{}, pam, false).Pages[0].Samples, page.Samples, page.Info
	if want.Width != got.Width || want.Height != got.Height {
		t.Fatalf("got %dx%d, netpbm %dx%d", got.Width, got.Height, want.Width, want.Height)
	}
	for c, plane := range want.Planes {
		if info.Color != raster.Indexed && c >= info.Channels {
			break
		}
		for i, v := range plane {
			ours := got.Planes[min(c, info.Channels-1)][i]
			if part := c; info.Color == raster.Indexed {
				if c == want.Channels()-1 {
					part = 3
				}
				ours = info.Palette[ours][part] >> 8
			}
			if ours != v {
				t.Fatalf("sample %d of channel %d is %d, netpbm has %d", i, c, ours, v)
			}
		}
	}
}

// exactCost returns what exactness adds to the recipe, as a share of the file.
func exactCost(t *testing.T, path string) float64 {
	file := sourcetest.ReadFile(t, path)
	exact, loose := sourcetest.RoundTrip(t, Format{}, file), sourcetest.Split(t, Format{}, file, true)
	return float64(exact.RecipeBytes.Len()-loose.RecipeBytes.Len()) / float64(len(file))
}

// The bounds are shares of the PNG file, before the container compresses the
// recipe; an mdlz file of a photograph is about 0.7 of that.
func TestExactnessIsCheap(t *testing.T) {
	for name, most := range map[string]float64{
		"kodak/kodim01.png": 0.002, "kodak-grey/kodim05.png": 0.003, "photo/1044329.png": 0.002,
		"files/odd/zopfli.png": 0.05, "train/bulb.png": 0.02,
	} {
		if got := exactCost(t, corpus.Path(t, name)); got > most {
			t.Errorf("%s: exactness costs %.2f%%, want at most %.2f%%", name, 100*got, 100*most)
		}
	}
}
