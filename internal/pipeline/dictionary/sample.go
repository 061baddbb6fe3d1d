package dictionary

import (
	"context"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// A sample is 4 megapixels, about as much as a file's own dictionary is learned from.
const (
	cropSide = 128
	maxCrops = 256
)

// A Sample is a uniform choice among the square crops of any number of images.
// The zero value is empty.
type Sample struct {
	crops  []raster.Block
	seen   uint64
	random rand.PCG
}

// Add offers the crops of the pages that split finds. If it fails, the sample
// is unchanged.
func (s *Sample) Add(ctx context.Context, limits container.Limits, split func(source.Sink) error) error {
	sink := &sampler{Sample: *s, ctx: ctx, tally: container.Tally{Limits: limits}}
	sink.crops = slices.Clone(s.crops)
	if err := split(sink); err != nil {
		return err
	}
	sink.takeRow()
	*s = sink.Sample
	return nil
}

// Tiles returns the crops at the depth and number of channels that most have.
func (s *Sample) Tiles() []raster.Block {
	type shape struct{ channels, depth int }
	var common shape
	votes := map[shape]int{}
	for _, crop := range s.crops {
		this := shape{crop.Channels(), crop.Depth}
		if votes[this]++; votes[this] > votes[common] {
			common = this
		}
	}
	tiles := make([]raster.Block, len(s.crops))
	for i, crop := range s.crops {
		tiles[i] = reshape(crop, common.channels, common.depth)
	}
	return tiles
}

// reshape turns RGB to grey by its green, and grey to RGB by repeating it.
func reshape(crop raster.Block, channels, depth int) raster.Block {
	if crop.Channels() == channels && crop.Depth == depth {
		return crop
	}
	out := raster.NewBlock(crop.Width, crop.Height, channels, depth)
	for c, plane := range out.Planes {
		if crop.Channels() != channels {
			c = crop.Channels() / 2
		}
		for i, v := range crop.Planes[c] {
			plane[i] = uint16(uint32(v) << depth >> crop.Depth)
		}
	}
	return out
}

// A sampler is the sink for one file. It decides on a strip's crops before the
// strip arrives, so it holds no more than those and one row.
type sampler struct {
	Sample
	ctx   context.Context
	tally container.Tally

	colors *convert.Converter
	row    [][]uint16
	y      int // rows handed out
	open   []openCrop
}

type openCrop struct {
	x     int
	block raster.Block
}

func (s *sampler) Recipe() io.Writer { return io.Discard }

func (s *sampler) BeginPage(info raster.Info) error {
	s.takeRow()
	if err := s.tally.Add(info); err != nil {
		return err
	}
	s.colors = convert.New(info, convert.Target{InvertedGrey: true, Signed: true, Premultiplied: true, MaxValue: true, GreyPaletteAsGrey: true})
	s.row, s.y = raster.NewBlock(info.Width, 1, info.Channels, info.Depth).Planes, 0
	return nil
}

func (s *sampler) NextRow() ([][]uint16, error) {
	s.takeRow()
	if s.y%cropSide == 0 {
		s.openStrip()
	}
	s.y++
	return s.row, s.ctx.Err()
}

// openStrip is reservoir sampling: the nth crop is kept with odds maxCrops/n.
func (s *sampler) openStrip() {
	info := s.colors.Info
	s.open = s.open[:0]
	for x := 0; x < info.Width; x += cropSide {
		s.seen++
		slot := s.random.Uint64() % s.seen
		if len(s.crops) < maxCrops {
			slot, s.crops = uint64(len(s.crops)), append(s.crops, raster.Block{})
		}
		if slot < maxCrops {
			s.crops[slot] = raster.NewBlock(min(cropSide, info.Width-x), min(cropSide, info.Height-s.y), info.Color.Channels(), info.Depth)
			s.open = append(s.open, openCrop{x, s.crops[slot]})
		}
	}
}

// takeRow copies the row last handed out into the open crops.
func (s *sampler) takeRow() {
	if s.y == 0 || len(s.open) == 0 {
		return
	}
	row := s.colors.Row(s.row)
	for _, crop := range s.open {
		for c := range crop.block.Planes {
			copy(crop.block.Row(c, (s.y-1)%cropSide), row[c][crop.x:])
		}
	}
}
