package wide

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/raster"
)

func TestFloatsAreShownOnALineWithoutTheirGaps(t *testing.T) {
	values := []float64{-1, 0, 3, math.NaN(), -math.MaxFloat32, math.Inf(1)}
	page := Float32.Page(len(values), 1, 1)
	row := page.NewBlock(page.Width, 1).Planes
	for x, v := range values {
		Float32.SetBits(row[0], x, uint64(math.Float32bits(float32(v))))
	}
	all := image.Rect(0, 0, page.Width, 1)
	pixels, note, err := Float32.Render(raster.Rendering{
		Page: page, Metadata: raster.Metadata{NoData: "-3.4028235e+38"}, Region: all, Held: all,
		Cells: func(int) ([][]uint16, error) { return row, nil },
	})
	if err != nil || !strings.Contains(note, "-1 to 3") {
		t.Fatal(note, err)
	}
	if got, _ := pixels(0); !slices.Equal(got[0], []uint16{0, 16384, 65535, 0, 0, 65535}) {
		t.Errorf("got %v", got)
	}
}

func TestBytesUnpackInEitherOrder(t *testing.T) {
	packed := []byte{1, 2, 3, 4, 5, 6, 7, 8}
	for order, want := range map[raster.ByteOrder][]uint16{
		raster.BigEndian: {0x0102, 0x0304, 0x0506, 0x0708}, raster.LittleEndian: {0x0403, 0x0201, 0x0807, 0x0605},
	} {
		rows, back := Int32.Page(1, 1, 2).NewBlock(1, 1).Planes, make([]byte, len(packed))
		Int32.Unpack(rows, packed, order)
		if Int32.Pack(back, rows, order); !slices.Equal(slices.Concat(rows...), want) || !slices.Equal(back, packed) {
			t.Errorf("got %x, and back %x", rows, back)
		}
	}
}
