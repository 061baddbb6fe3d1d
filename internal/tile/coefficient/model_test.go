package coefficient

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
)

// A filling gives coefficient k of a block.
type filling func(r *rand.Rand, k int) int

func photographic(r *rand.Rand, k int) int {
	return r.IntN(3)*(1-min(k, 1)) + int(math.Round(r.NormFloat64()*12*float64(min(k, 1))/float64(1+(k%8+k/8)*(k%8+k/8))))
}

func anything(r *rand.Rand, _ int) int { return r.IntN(1 << 16) }
func nothing(*rand.Rand, int) int      { return 0 }
func extremes(r *rand.Rand, _ int) int { return [...]int{-32768, 32767, 0, 0, 0, 1}[r.IntN(6)] }

// newTile returns a tile inside a wider block. Each sampling is written 0xHV.
func newTile(width, height int, step uint16, fill filling, samplings ...int) raster.Block {
	r, frame := rand.New(rand.NewPCG(uint64(width), uint64(height))), new(cosine.Frame)
	for _, s := range samplings {
		c := cosine.Component{H: s >> 4, V: s & 15}
		for k := range c.Steps {
			c.Steps[k] = step * uint16(1+k/16)
		}
		frame.Components = append(frame.Components, c)
	}
	b := raster.Info{Channels: len(samplings), Depth: 16, Kind: frame}.NewBlock(width+1, height)
	for _, plane := range b.Planes {
		for i := range plane {
			plane[i] = uint16(fill(r, i%cosine.BlockSize))
		}
	}
	return b.Crop(1, 0, width, height)
}

// blank returns a block of the same shape, full of a value that decoding must overwrite.
func blank(like raster.Block) raster.Block {
	b := raster.Info{Channels: like.Channels(), Depth: 16, Kind: like.Kind}.NewBlock(like.Width, like.Height)
	for _, plane := range b.Planes {
		for i := range plane {
			plane[i] = 12345
		}
	}
	return b
}

func encode(t testing.TB, src raster.Block, effort tile.Effort) []byte {
	payload, err := Model{}.Encode(context.Background(), src, tile.Settings{Effort: effort})
	if err != nil {
		t.Fatal(err)
	}
	return payload
}

var tiles = map[string]raster.Block{
	"one block":     newTile(1, 1, 3, photographic, 0x11),
	"4:2:0":         newTile(18, 9, 2, photographic, 0x22, 0x11, 0x11),
	"4:2:2":         newTile(5, 18, 5, photographic, 0x21, 0x11, 0x11),
	"odd sampling":  newTile(2, 3, 1, photographic, 0x14, 0x32, 0x12, 0x44),
	"zero steps":    newTile(4, 2, 0, photographic, 0x12, 0x11),
	"noise":         newTile(3, 2, 1, anything, 0x22, 0x11, 0x11),
	"extreme steps": newTile(3, 3, 65535, extremes, 0x22, 0x11, 0x11, 0x11),
	"flat":          newTile(40, 20, 8, nothing, 0x11),
}

func TestRoundTrip(t *testing.T) {
	for name, src := range tiles {
		for _, effort := range Descriptor.Efforts {
			dst := blank(src)
			if err := (Model{}).Decode(context.Background(), encode(t, src, effort), dst, nil); err != nil || !dst.Equal(src) {
				t.Errorf("%s at effort %d does not come back: %v", name, effort, err)
			}
		}
	}
}

// The assembly and the portable code must agree on every bit, at the extremes too.
func TestEveryInstructionSetCodesAlike(t *testing.T) {
	for name, src := range tiles {
		want := encode(t, src, tile.Fast)
		lanes.EachInstructionSet(func(set string) {
			dst := blank(src)
			if err := (Model{}).Decode(context.Background(), want, dst, nil); err != nil || !dst.Equal(src) || !bytes.Equal(encode(t, src, tile.Fast), want) {
				t.Errorf("%s differs with %s: %v", name, set, err)
			}
		})
	}
}

func TestFlatTileIsNearlyFree(t *testing.T) {
	if n := len(encode(t, tiles["flat"], tile.Default)); n > 24 {
		t.Errorf("%d bytes", n)
	}
}

func TestActualBitsFollowTheFormulas(t *testing.T) {
	src := tiles["4:2:0"]
	payload, trace := encode(t, src, tile.Fast), tile.NewTrace(src.Width, src.Height)
	if err := (Model{}).Decode(context.Background(), payload, blank(src), trace); err != nil {
		t.Fatal(err)
	}
	var total tile.Bits
	for part, bits := range trace.Bits {
		total.Add(bits)
		if c := tile.Component(part); c != tile.Dictionary && c != tile.Residual && !(math.Abs(bits.Actual/bits.Ideal-1) < 0.02) {
			t.Errorf("%v: %+v", c, bits)
		}
	}
	var mapped float64
	for _, bits := range trace.PixelBits {
		mapped += float64(bits)
	}
	ends := trace.Bits[tile.Residual].Actual
	if math.Abs(total.Actual-8*float64(len(payload))) > 1e-6 || math.Abs(mapped-total.Ideal) > 1 || ends < 0 || ends > 800 {
		t.Errorf("%+v, with %.0f mapped and %.0f for the ends, in %d bytes", total, mapped, ends, len(payload))
	}
}

func TestMalformedPayloadsAreInvalid(t *testing.T) {
	src := tiles["zero steps"]
	good := encode(t, src, tile.Fast)
	for name, payload := range map[string][]byte{
		"empty":        nil,
		"cut":          good[:len(good)-1],
		"too long":     append(good[:len(good):len(good)], 0, 0, 0, 0),
		"unknown size": append([]byte{3}, good[1:]...),
		"long varint":  append([]byte{0x80, 0}, good[1:]...),
		"long side":    {0, 2, 0},
	} {
		var f *fault.Error
		if err := (Model{}).Decode(context.Background(), payload, blank(src), nil); !errors.As(err, &f) || f.Kind != fault.KindInvalid {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, src := range []raster.Block{raster.NewBlock(8, 8, 1, 8), tiles["4:2:0"].Select(1, 2)} {
		if _, err := (Model{}).Encode(context.Background(), src, tile.Settings{}); err == nil {
			t.Error("coded what is no whole tile of coefficients")
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := (Model{}).Encode(ctx, tiles["flat"], tile.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// FuzzDecode takes its bytes as a payload, and also as coefficients, which must come back.
func FuzzDecode(f *testing.F) {
	shape := func(sampling uint8, step uint16, fill filling) raster.Block {
		return newTile(2, 1, step, fill, 0x11+int(sampling&0x33), 0x11+int(sampling>>2&0x11))
	}
	for _, effort := range Descriptor.Efforts {
		f.Add(encode(f, shape(0x11, 4, photographic), effort), uint8(0x11), uint16(4))
		f.Add(encode(f, shape(0, 1, extremes), effort), uint8(0), uint16(1))
	}
	f.Fuzz(func(t *testing.T, data []byte, sampling uint8, step uint16) {
		n := 0
		src := shape(sampling, step, func(*rand.Rand, int) int {
			if n += 2; n > len(data) {
				return 0
			}
			return int(int8(data[n-2])) << (data[n-1] % 16) >> 6
		})
		dst := blank(src)
		_ = Model{}.Decode(context.Background(), data, dst, nil)
		if err := (Model{}).Decode(context.Background(), encode(t, src, Descriptor.Efforts[len(data)%3]), dst, nil); err != nil || !dst.Equal(src) {
			t.Fatalf("does not come back: %v", err)
		}
	})
}

// These payloads are the format: no change to the code or the tables may alter them.
func TestPayloadsAreFixed(t *testing.T) {
	whole := func(r *rand.Rand, k int) int { return (r.IntN(41) - 20) / (1 + k%8*k/8) * (1 + r.IntN(500)/499*900) }
	src := newTile(5, 9, 3, whole, 0x22, 0x11, 0x11)
	for effort, want := range map[tile.Effort]uint32{tile.Fast: 0x09707712, tile.Default: 0xa84a0d6a, tile.Best: 0x9a1b52ef} {
		if got := crc32.ChecksumIEEE(encode(t, src, effort)); got != want {
			t.Errorf("effort %d: checksum %#08x, want %#08x", effort, got, want)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	src := newTile(64, 16, 2, photographic, 0x22, 0x11, 0x11)
	for size, effort := range Descriptor.Efforts {
		payload, dst := encode(b, src, effort), blank(src)
		lanes.EachInstructionSet(func(set string) {
			b.Run(fmt.Sprint(size, "/", set), func(b *testing.B) {
				b.SetBytes(int64(2 * src.RowSamples() * src.Height))
				for b.Loop() {
					if err := (Model{}).Decode(context.Background(), payload, dst, nil); err != nil {
						b.Fatal(err)
					}
				}
			})
		})
	}
}
