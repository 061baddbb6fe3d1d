package graphic

import "github.com/mdlz/mdlz/internal/tile"

// ScreenDescriptor describes model 11, which spec/screen.md defines. It has the
// graphic model's palette, runs and matches, but makes each decision by one
// counter in place of a mixer.
var ScreenDescriptor = tile.Descriptor{
	ID: 11, Name: "screen", Model: Model{screen: true}, TileHeight: 1024,
	Content: tile.Discrete, Efforts: []tile.Effort{tile.Fast},
}

var screenLevel = level{maxTableBits: screenTableBits, screen: true}

const (
	screenTableBits = 14
	screenOrigins   = 5
	spanClasses     = 15
	screenTemplate  = 4
)

// screenCounters are the probabilities of the screen model. Each "fine" one
// refines the one before it.
type screenCounters struct {
	cut        [spanClasses]counter
	fineCut    [spanClasses][4][4][4][2]counter
	lengths    [spanClasses][maxSpan]counter
	pixel      [16]counter
	trusted    [9]counter
	fineTrust  [9][9][16]counter
	offer      [screenOrigins][3][novelties][2]counter
	fineOffer  [screenOrigins][3][4][2][8][16]counter
	completion [3][2][novelties]counter
	sizes      [groupChannels][activitySteps]residualCounters
	values     [256]counter
	fineValues [8][256]counter
}

// screenModel is the state that only the screen model has.
type screenModel struct {
	screenCounters
	finePixel []counter
	// slots has a table for the ten neighbours, and one for the nearest four.
	slots     [2][1 << screenTableBits]slot
	completed [256]slot
}

func (s *screenModel) reset(g *planeGroup) {
	s.screenCounters = screenCounters{}
	if g.bilevelOnly {
		s.finePixel = zeroed(s.finePixel, 4<<g.tableBits)
		return
	}
	clear(s.completed[:])
	for i := range s.slots {
		clear(s.slots[i][:1<<g.tableBits])
	}
}

// countRun is mixRun for the screen model.
func (g *planeGroup) countRun(length, span, shape int) int {
	r, s, class := &g.runs, &g.screens, magnitude(int32(span))
	fine := &s.fineCut[class][shape][min(r.breaks, 3)][min(r.breaksAbove, 3)][flag(g.matches.left.score >= 8)]
	if g.refine(flag(length < span), fine, &s.cut[class]) == 0 {
		return span
	}
	return halve(length, span, func(bit int, node uint32) int { return g.count(bit, &s.lengths[class][node]) })
}

// countBilevel codes a pixel by one template, and follows no match.
func (g *planeGroup) countBilevel(broken bool) {
	m, s := &g.bilevel, &g.screens
	above := m.start(g)
	id := ^m.left & 1
	if !broken {
		fine := &s.finePixel[hash(0, templates[screenTemplate].context(above, m.left))>>(uint(30-g.tableBits)&31)]
		id = uint32(g.refine(g.wanted(1), fine, &s.pixel[m.nearest(above)]))
	}
	m.finish(g, id)
}
