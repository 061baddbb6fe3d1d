package filter

import (
	"context"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/filter/kernel"
	"github.com/mdlz/mdlz/internal/tile/filter/residual"
)

// newPlanes pairs the coded channels with predictors. The last predictor of a shared
// dictionary also serves any further channels.
func (c *coder) newPlanes(channels []channel) (planes []*plane) {
	predictors := c.dictionary.predictors
	for _, ch := range channels {
		if ch.coded() {
			p := newPlane(ch, predictors[min(len(planes), len(predictors)-1)], c.family)
			p.compileFilters()
			p.network = p.tuning.network(len(p.taps) - 1)
			p.denseLayers, p.weights = p.network.compile()
			planes = append(planes, p)
		}
	}
	return planes
}

// plainChannels is what a shared dictionary assumes of a tile.
func plainChannels(count, depth int) []channel {
	channels, all := make([]channel, count), allLevels(depth)
	for i := range channels {
		channels[i] = channel{index: codingOrder(i, count), copyOf: -1, levels: all}
	}
	return channels
}

type coder struct {
	Model
	dictionary dictionary
	planes     []*plane
	stored     []byte
	// sharedPlanes keeps the planes of a shared dictionary, by number of channels and depth.
	sharedPlanes sync.Map
}

func (c *coder) planesFor(b raster.Block) ([]*plane, error) {
	channels := c.dictionary.channels
	if len(channels) == 0 {
		key := [2]int{b.Channels(), b.Depth}
		planes, known := c.sharedPlanes.Load(key)
		if !known {
			planes, _ = c.sharedPlanes.LoadOrStore(key, c.newPlanes(plainChannels(b.Channels(), b.Depth)))
		}
		return planes.([]*plane), nil
	}
	tooDeep := func(c channel) bool { return c.copyOf < 0 && int(slices.Max(c.levels.values)) > b.MaxValue() }
	if len(channels) != b.Channels() || slices.ContainsFunc(channels, tooDeep) {
		return nil, fault.Invalid("filter tile: its dictionary is for other channels or another depth")
	}
	return c.planes, nil
}

func (c *coder) states(b raster.Block, planes []*plane) int {
	return residual.StateCount(len(planes)*b.Width*b.Height, c.twoGroups)
}

// A workspace holds the large buffers that coding a tile needs.
type workspace struct {
	grid    grid
	codes   codeMap
	samples residual.Encoder
	colours residual.Colours
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrowWorkspace(b raster.Block, planes int) *workspace {
	w := workspaces.Get().(*workspace)
	w.grid.reset(b.Width, b.Height, min(planes, 1+maxReferences))
	return w
}

// startColours returns nil unless the plane gives weight to the colours seen so far.
func (w *workspace) startColours(weighted bool, p *plane, traced bool) *residual.Colours {
	if !weighted || len(p.taps) == 1 {
		return nil
	}
	w.colours.Keep = traced
	return w.colours.Start(p.alphabet)
}

// Encode implements tile.Coder.
func (c *coder) Encode(ctx context.Context, src raster.Block, settings tile.Settings) ([]byte, error) {
	planes, err := c.planesFor(src)
	if err != nil {
		return nil, err
	}
	w, codes := borrowWorkspace(src, len(planes)), newWriter()
	w.samples.Reserve(len(planes) * src.Width * src.Height)
	weighted := c.weighsColours && codes.flag(hasFewColours(src, planes))
	for n, p := range planes {
		p.load(&w.grid, n, src)
		w.codes.reset(&w.grid)
		if err := c.chooseCodes(ctx, &w.grid, n, p, &w.codes, settings); err != nil {
			return nil, err
		}
		w.codes.code(codes, &w.grid, len(p.atoms), c.supports)
		colours := w.startColours(weighted, p, false)
		newWavefront(&w.grid, n, p, &w.codes).forecast(colours, func(step, _ int, positions []int16, f *kernel.Outputs) bool {
			w.samples.Encode(positions, f, p.alphabet, colours)
			return !cancelled(ctx, step)
		})
		if err := tile.Advance(ctx, float64(n+1)/float64(len(planes))); err != nil {
			return nil, err
		}
	}
	// Only a finished workspace is reused: a cancelled one still holds samples.
	defer workspaces.Put(w)
	codeBytes := codes.Encoder.Finish()
	return w.samples.Finish(append(binary.AppendUvarint(nil, uint64(len(codeBytes))), codeBytes...), c.states(src, planes)), nil
}

// Decode implements tile.Coder.
func (c *coder) Decode(ctx context.Context, payload []byte, dst raster.Block, trace *tile.Trace) error {
	planes, err := c.planesFor(dst)
	if err != nil {
		return err
	}
	codeBytes, sampleBytes, ok := entropy.CutPrefixed(payload)
	if !ok {
		return fault.Invalid("filter tile: the length of its codes is out of range")
	}
	codes := newReader(codeBytes)
	samples := residual.NewDecoder(sampleBytes, c.states(dst, planes))
	w := borrowWorkspace(dst, len(planes))
	defer workspaces.Put(w)
	tracer := newTracer(trace, &w.grid, codes)
	weighted := c.weighsColours && codes.flag(false)
	codes.chargePlain(tile.Residual, toBit(c.weighsColours))
	for n, p := range planes {
		w.codes.reset(&w.grid)
		if w.codes.code(codes, &w.grid, len(p.atoms), c.supports); codes.err != nil {
			return codes.err
		}
		colours := w.startColours(weighted, p, tracer != nil)
		newWavefront(&w.grid, n, p, &w.codes).forecast(colours, func(step, y int, positions []int16, f *kernel.Outputs) bool {
			samples.Decode(positions, f, p.alphabet, colours)
			if tracer != nil {
				tracer.recordSamples(step, y, positions, f, p.alphabet, colours)
			}
			return !samples.Overrun() && !cancelled(ctx, step)
		})
		if err := tile.Advance(ctx, float64(n+1)/float64(len(planes))); err != nil {
			return err
		}
		if samples.Overrun() {
			break
		}
		p.store(dst, &w.grid, n)
	}
	if tracer != nil {
		tracer.finish(len(payload))
	}
	c.fillUncoded(dst)
	return samples.Close()
}

// cancelled looks at ctx on one step in many.
func cancelled(ctx context.Context, step int) bool { return step%64 == 0 && ctx.Err() != nil }

// fillUncoded writes the channels that are constant or copies.
func (c *coder) fillUncoded(dst raster.Block) {
	for _, ch := range c.dictionary.channels {
		switch {
		case ch.copyOf >= 0:
			dst.Select(ch.index, 1).CopyFrom(dst.Select(ch.copyOf, 1))
		case !ch.coded():
			dst.Select(ch.index, 1).Fill(ch.levels.values[0])
		}
	}
}
