package patch

import (
	"slices"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile/sparse"
)

const side = sparse.Side

// A plane is one channel of a tile after any colour transform. Its samples are
// low plus the values, which run from 0 to span, and are below 2<<depth.
type plane struct {
	width, height, depth int
	low, span            int
	values               []int32
}

func (p *plane) columns() int { return (p.width + side - 1) / side }
func (p *plane) rows() int    { return (p.height + side - 1) / side }

func (p *plane) row(y int) []int32 { return p.values[y*p.width:][:p.width] }

// load fills in patch j less its mean, which it returns. Beyond the plane's
// edges the last samples repeat.
func (p *plane) load(j int, dst *sparse.Patch) float32 {
	left, top := j%p.columns()*side, j/p.columns()*side
	for y := range side {
		row := p.row(min(top+y, p.height-1))[left:]
		for x := range side {
			dst[y*side+x] = float32(row[min(x, len(row)-1)])
		}
	}
	return sparse.RemoveMean(dst)
}

// channelGroups cuts a tile into the parts that are transformed together: the
// first three channels if colour is set, and every other channel alone.
func channelGroups(b raster.Block, colour bool) (groups []raster.Block) {
	next := 0
	if colour {
		groups, next = append(groups, b.Select(0, 3)), 3
	}
	for ; next < b.Channels(); next++ {
		groups = append(groups, b.Select(next, 1))
	}
	return groups
}

func newPlanes(group raster.Block) []*plane {
	planes := make([]*plane, group.Channels())
	for c := range planes {
		values := make([]int32, group.Width*group.Height)
		planes[c] = &plane{width: group.Width, height: group.Height, depth: group.Depth, values: values}
	}
	return planes
}

// split returns the planes of a group of channels.
func split(group raster.Block) []*plane {
	planes := newPlanes(group)
	for y := range group.Height {
		first := planes[0].row(y)
		if len(planes) == 1 {
			for x, v := range group.Row(0, y) {
				first[x] = int32(v)
			}
			continue
		}
		red, green, blue := group.Row(0, y), group.Row(1, y), group.Row(2, y)
		co, cg, offset := planes[1].row(y), planes[2].row(y), int32(group.MaxValue())
		for x := range first {
			first[x], co[x], cg[x] = toYCoCg(int32(red[x]), int32(green[x]), int32(blue[x]))
			co[x] += offset
			cg[x] += offset
		}
	}
	for _, p := range planes {
		p.low = int(slices.Min(p.values))
		p.span = int(slices.Max(p.values)) - p.low
		for i := range p.values {
			p.values[i] -= int32(p.low)
		}
	}
	return planes
}

// join undoes split.
func join(planes []*plane, group raster.Block) error {
	var seen int32 // every bit that any sample has set
	limit, low := int32(group.MaxValue()), int32(planes[0].low)
	store := func(dst *uint16, v int32) {
		seen |= v
		*dst = uint16(v & limit)
	}
	for y := range group.Height {
		first := group.Row(0, y)
		if len(planes) == 1 {
			for x, v := range planes[0].row(y) {
				store(&first[x], low+v)
			}
			continue
		}
		second, third, co, cg := group.Row(1, y), group.Row(2, y), planes[1].row(y), planes[2].row(y)
		for x, v := range planes[0].row(y) {
			red, green, blue := fromYCoCg(low+v, int32(planes[1].low)+co[x]-limit, int32(planes[2].low)+cg[x]-limit)
			store(&first[x], red)
			store(&second[x], green)
			store(&third[x], blue)
		}
	}
	if seen&^limit != 0 {
		return fault.Invalid("a decoded sample does not fit in %d bits", group.Depth)
	}
	return nil
}

// toYCoCg is the reversible colour transform YCoCg-R.
func toYCoCg(red, green, blue int32) (y, co, cg int32) {
	co = red - blue
	middle := blue + co>>1
	cg = green - middle
	return middle + cg>>1, co, cg
}

func fromYCoCg(y, co, cg int32) (red, green, blue int32) {
	middle := y - cg>>1
	blue = middle - co>>1
	return blue + co, middle + cg, blue
}

// suitsYCoCg reports whether the transform makes the differences between
// neighbouring pixels of some rows cheaper to describe.
func suitsYCoCg(b raster.Block) bool {
	if b.Channels() < 3 {
		return false
	}
	var plain, transformed [3]float64
	for y := 0; y < b.Height; y += side {
		for x := 1; x < b.Width; x++ {
			var change [3]int32
			for c := range change {
				change[c] = int32(b.Row(c, y)[x]) - int32(b.Row(c, y)[x-1])
			}
			luma, co, cg := toYCoCg(change[0], change[1], change[2])
			for c, v := range [...]int32{luma, co, cg} {
				plain[c] += float64(max(change[c], -change[c]))
				transformed[c] += float64(max(v, -v))
			}
		}
	}
	volume := func(sums [3]float64) float64 { return (sums[0] + 1) * (sums[1] + 1) * (sums[2] + 1) }
	return volume(transformed) < volume(plain)
}
