package quick

import (
	"hash/crc32"
	"slices"
	"sync"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/quick/kernel"
)

// These are the values that spec/quick.md gives for checking.
func TestSpecifiedBounds(t *testing.T) {
	for key, want := range map[[2]int][]int16{
		{0, 0}: {1}, {12, 3}: {1760, 54, 21, 2}, {16, 4}: {896, 81, 81, 9, 9, 2, 2, 1, 1},
	} {
		if got := contexts()[key[0]*(kernel.Edge+1)+key[1]].bounds[1:]; !slices.Equal(got, want) {
			t.Errorf("class and phase %v: got %v, want %v", key, got, want)
		}
	}
}

func TestEverySlotLeadsToItsSymbol(t *testing.T) {
	for context := range int32(kernel.Contexts) {
		for slot := range uint32(kernel.Slots) {
			interval := slotTable()[context][kernel.Entry(slot)]
			if first, count := interval.Slots(); slot-first >= count || symbolTable().Find(context, interval.Symbol()) != interval {
				t.Fatalf("context %d, slot %d: interval %#x", context, slot, interval)
			}
		}
	}
}

// With filters that were not learned, no float has a say, and the checksum pins
// the format on every architecture.
func TestPayloadsDoNotChange(t *testing.T) {
	sum := crc32.NewIEEE()
	for _, shape := range [][3]int{{90, 70, 8}, {1, 50, 12}, {40, 9, 16}} {
		src := raster.NewBlock(shape[0], shape[1], 3, shape[2])
		c := &coder{dictionary: dictionary{levels: slices.Repeat([]levels{{count: 1 << src.Depth}}, 3)}}
		c.listPlanes()
		c.inverses = sync.OnceValue(c.listInverses)
		for i, plane := range src.Planes {
			for at := range plane {
				plane[at] = uint16(min((at*at/50%41+at%src.Width*(i+2))<<(src.Depth-8), src.MaxValue()))
			}
			p := &c.planes[i]
			for tap := range p.mean {
				p.mean[tap] = tap*37%101 - 40
			}
			balance(p.mean, anchors(meanStencil.pairs(i)))
			for tap := range p.scale {
				p.scale[tap] = (tap*5%7 + 2) * scaleStep
			}
		}
		payload, err := c.Encode(t.Context(), src, tile.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		sum.Write(payload)
	}
	if got, want := sum.Sum32(), uint32(0xe81869b4); got != want {
		t.Errorf("got %#x, want %#x", got, want)
	}
}
