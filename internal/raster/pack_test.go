package raster

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestPackLayout(t *testing.T) {
	for _, c := range []struct {
		rows  [][]uint16
		depth int
		order ByteOrder
		want  []byte
	}{
		{[][]uint16{{1, 0, 1}}, 1, BigEndian, []byte{0xa0}},
		{[][]uint16{{1, 4}, {2, 5}, {3, 6}}, 8, BigEndian, []byte{1, 2, 3, 4, 5, 6}},
		{[][]uint16{{0xabc}, {0xdef}, {0x123}}, 12, LittleEndian, []byte{0xab, 0xcd, 0xef, 0x12, 0x30}},
		{[][]uint16{{0x102}}, 16, BigEndian, []byte{1, 2}},
		{[][]uint16{{0x102}}, 16, LittleEndian, []byte{2, 1}},
	} {
		got := make([]byte, PackedSize(len(c.rows)*len(c.rows[0]), c.depth))
		if Pack(got, c.rows, c.depth, c.order); !bytes.Equal(got, c.want) {
			t.Errorf("depth %d: got %x, want %x", c.depth, got, c.want)
		}
	}
}

func TestUnpackInvertsPack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for depth := 1; depth <= MaxDepth; depth++ {
		for channels := 1; channels <= 5; channels++ {
			want, got := NewBlock(13, 1, channels, depth), NewBlock(13, 1, channels, depth)
			for _, plane := range want.Planes {
				for x := range plane {
					plane[x] = uint16(rng.IntN(1 << depth))
				}
			}
			packed := make([]byte, PackedSize(13*channels, depth))
			order := ByteOrder(channels%2 == 0)
			Pack(packed, want.Planes, depth, order)
			if Unpack(got.Planes, packed, depth, order); !got.Equal(want) {
				t.Errorf("depth %d, %d channels: samples differ", depth, channels)
			}
		}
	}
}

func TestPackingRGBKeepsToItsRow(t *testing.T) {
	for width := range 35 {
		want := make([]byte, 3*width+1)
		for i := range 3 * width {
			want[i] = byte(255 - 2*i)
		}
		whole := NewBlock(width+1, 1, 3, 8)
		rows := whole.Crop(0, 0, width, 1).Rows(nil, 0)
		Unpack(rows, want, 8, BigEndian)
		for i := range 3*width + 3 {
			if got := whole.Planes[i%3][i/3]; got != uint16(want[min(i, 3*width)]) {
				t.Fatalf("width %d: sample %d is %d", width, i, got)
			}
		}
		got := make([]byte, len(want))
		if Pack(got, rows, 8, BigEndian); string(got) != string(want) {
			t.Fatalf("width %d: packed as %v", width, got)
		}
	}
}
