package codec_test

import (
	"bytes"
	"context"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
)

// The large sets are sampled to keep this quick; docs/benchmarks.md has all of them.
func TestDefaultIsSmallerThanJPEGXL(t *testing.T) {
	corpus.Slow(t)
	const jxlColumn, pngColumn = 3, 6
	pngtopnm, peers := corpus.Tool(t, "pngtopnm"), string(sure(os.ReadFile(corpus.Path(t, "peers.tsv"))))
	for _, set := range []struct {
		name    string
		every   int
		ceiling float64
	}{{"photo", 10, 0.925}, {"large", 8, 0.94}, {"kodak-grey", 4, 0.98}, {"kodak", 8, 1.025}, {"deep", 1, 0.99}, {"screen", 2, 0.9}} {
		t.Run(set.name, func(t *testing.T) {
			t.Parallel()
			ours, theirs, seen := 0, 0, 0
			for line := range strings.Lines(peers) {
				fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
				if !strings.HasPrefix(fields[0], set.name+"/") {
					continue
				}
				if seen++; (seen-1)%set.every != 0 {
					continue
				}
				file, _ := roundTrip(t, sure(exec.Command(pngtopnm, corpus.Path(t, fields[0])).Output()), &codec.Options{NoVerify: true})
				ours, theirs = ours+len(file), theirs+sure(strconv.Atoi(fields[jxlColumn]))
				if png := sure(strconv.Atoi(fields[pngColumn])); len(file) > png {
					t.Errorf("%s: %d bytes, and %d as PNG", fields[0], len(file), png)
				}
				if set.name == "kodak-grey" {
					cost := sure(sure(codec.Open(context.Background(), bytes.NewReader(file), nil)).Cost(context.Background(), 0))
					if math.Abs(float64(cost.ActualBits)/cost.IdealBits-1) > 0.002 {
						t.Errorf("%s: %d actual bits, %.0f ideal", fields[0], cost.ActualBits, cost.IdealBits)
					}
				}
			}
			if ratio := float64(ours) / float64(theirs); !(ratio <= set.ceiling) {
				t.Errorf("%.3f times JPEG XL's bytes, want at most %v", ratio, set.ceiling)
			}
		})
	}
}
