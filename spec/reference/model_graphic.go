package reference

import (
	"slices"
	"sync"
)

// Notation

func magnitude(v int64) int64 {
	if v < 4 {
		return v
	}
	n := bitLen(v)
	return 2*n - 2 + (v>>(n-2))&1
}

func hash(h, v int64) int64 {
	t := uint32(h+v+1) * 0x9E3779B1
	return int64(t ^ t>>15)
}

// hashAll is H.
func hashAll(values ...int64) (h int64) {
	for _, v := range values {
		h = hash(h, v)
	}
	return h
}

var squashes = sync.OnceValue(func() (table []int64) {
	for e := uint64(1 << 32); len(table) <= 2815; e = (e * 4278222805) >> 32 {
		table = append(table, int64((1<<48)/(1<<32+e)))
	}
	return table
})

func squash(x int64) int64 {
	if x < 0 {
		return 65536 - squash(-x)
	}
	return squashes()[min(x, 2815)]
}

func stretch(p int64) int64 {
	i := p >> 4
	if i < 2048 {
		return -stretch((4095 - i) << 4)
	}
	x, _ := slices.BinarySearch(squashes(), 16*i+8)
	return int64(x)
}

// Tile and plane groups

type graphicLevel struct {
	orders, completions, maxTableBits, trustedScore, gateLimit int64
	offerInputs, outwardInputs, bitInputs, bilevelInputs       int64
}

var graphicLevels = []graphicLevel{
	{2, 1, 14, 2, 12000, 2, 0, 1, 4},
	{3, 2, 16, 8, 6000, 3, 2, 4, 7},
	{7, 3, 18, 256, 3000, 5, 6, 8, 12},
}

type colour [4]int64

type match struct{ distance, score int64 }

type planeGroup struct {
	graphicLevel
	s                            *stream
	width, height, planes, depth int64
	tableBits                    int64 // B
	isBilevel                    bool
	palette                      []colour
	ids                          map[colour]int64

	g                             []int64
	x, y                          int64
	n                             [12]int64
	run, bilevel, trusted         *mixer
	history, breaks, breaksAbove  int64
	left                          match
	column                        []match
	place                         map[[2]int64]int64
	m                             [2]match
	guess                         [2]int64
	rejected, outcome             []int64
	novelty                       int64
	wholeOfferer, completeOfferer *offerer
	samplePredictor
}

// A groupCoder is what models 4 and 11 do differently.
type groupCoder interface {
	runLength(span int64) int64
	bilevelPixel(broken bool)
	fullPixel(broken bool)
}

func init() { models[4] = model{pixelKind, decodeGraphic} }

func decodeGraphic(out Page, in layerInput) {
	checkNoDictionary(in)
	s := newStream(in.payload)
	level := graphicLevels[inRange(s.bits(2), 0, 2, "level")]
	for _, planes := range planesByGroup(out) {
		b := newPlaneGroup(s, level, out, size(planes))
		b.decode(planes, b)
	}
}

func planesByGroup(tile Page) [][][]uint16 {
	groups := slices.Collect(slices.Chunk(slices.Clone(tile.Channels), 4))
	for _, planes := range groups {
		if len(planes) >= 3 {
			planes[0], planes[1] = planes[1], planes[0]
		}
	}
	return groups
}

func newPlaneGroup(s *stream, level graphicLevel, tile Page, planes int64) *planeGroup {
	bits := clamp(bitLen(tile.Width*tile.Height), 10, level.maxTableBits)
	return &planeGroup{
		graphicLevel: level, s: s, width: tile.Width, height: tile.Height, planes: planes, depth: tile.Depth,
		tableBits:       bits,
		ids:             map[colour]int64{},
		g:               make([]int64, (tile.Height+4)*(tile.Width+8)),
		run:             newMixer(s, 14, 49000, 1000),
		bilevel:         newMixer(s, bits+2, 20000, 800),
		trusted:         newMixer(s, 13, 64000, 2400),
		column:          make([]match, tile.Width),
		place:           map[[2]int64]int64{},
		outcome:         make([]int64, tile.Width),
		wholeOfferer:    newOfferer(newMixer(s, bits, 7000, 512)),
		completeOfferer: newOfferer(newMixer(s, bits, 11000, 512)),
		samplePredictor: newSamplePredictor(newMixer(s, bits+2*one(planes == 1), 13000, 256), tile.Width),
	}
}

func (b *planeGroup) decode(planes [][]uint16, coder groupCoder) {
	var sampleMap []int64
	switch {
	case b.s.bits(1) == 0:
		b.readRawColour()
	case b.s.bits(1) == 0:
		b.isBilevel = true
		b.readRawColour()
		b.readRawColour()
		b.decodeRows(coder)
	default:
		sampleMap = b.readSampleMap()
		b.readRawColour()
		b.decodeRows(coder)
	}
	for b.y = range b.height {
		for b.x = range b.width {
			for k, plane := range planes {
				sample := b.palette[b.p(0, 0)][k]
				if sampleMap != nil {
					sample = orZero(sampleMap, sample)
				}
				plane[b.y*b.width+b.x] = uint16(sample)
			}
		}
	}
}

func (b *planeGroup) readRawColour() {
	var c colour
	for k := range b.planes {
		c[k] = b.s.bits(b.depth)
	}
	b.appendColour(c)
}

func (b *planeGroup) appendColour(c colour) {
	b.ids[c] = size(b.palette)
	b.palette = append(b.palette, c)
}

func (b *planeGroup) readSampleMap() (entries []int64) {
	if b.s.bits(1) == 0 {
		return nil
	}
	count := b.s.bits(b.depth) + 1
	var change number
	var v int64
	for range count {
		v = (v + change.signed(b.s)) & (1<<b.depth - 1)
		entries = append(entries, v)
	}
	b.depth = max(1, bitLen(count-1))
	return entries
}
