package reference

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sort"
)

func sat(v int64) int64     { return clamp(v, -32768, 32767) }
func wrap16(v int64) int64  { return int64(int16(v)) }
func dist(a, b int64) int64 { return abs(sat(a - b)) }

// Taps

type tap struct{ dx, dy int64 }

func (t tap) norm() int64 { return t.dx*t.dx + t.dy*t.dy }

var (
	ownTaps       = listTaps(func(t tap) bool { return t.norm() <= 20 && t.dy <= 0 && t.dx+2*t.dy < 0 })
	referenceTaps = listTaps(func(t tap) bool { return t.norm() <= 10 })
	scaleTaps     = []tap{{-1, 0}, {-1, 0}, {0, -1}, {0, -1}, {-1, -1}, {1, -1}, {-2, 0}, {0, -2}}
)

func listTaps(belongs func(tap) bool) (taps []tap) {
	for dy := int64(-4); dy <= 4; dy++ {
		for dx := int64(-4); dx <= 4; dx++ {
			if belongs(tap{dx, dy}) {
				taps = append(taps, tap{dx, dy})
			}
		}
	}
	slices.SortStableFunc(taps, func(a, b tap) int { return cmp.Compare(a.norm(), b.norm()) })
	return taps
}

func tapsOf(b int64) []tap {
	if b == 0 {
		return ownTaps
	}
	return referenceTaps
}

// The payload

func init() {
	models[3] = model{pixelKind, filterEdition{curves: studentCurves, mostStates: 16, newCodeReader: newCodeReader}.decode}
	dictionaryRules[3] = checkFilterDictionary
}

func checkFilterDictionary(in layerInput) { readFilterDictionary(in.dictionary, in.networks) }

// A filterEdition is what models 3 and 5 do differently.
type filterEdition struct {
	curves        func() [][]int64
	mostStates    int64
	newCodeReader func(s *stream, atoms int) nextCode
	hasFlag       bool
}

func (e filterEdition) decode(out Page, in layerInput) {
	records, predictors := readFilterDictionary(in.dictionary, in.networks)
	records = recordsFor(out, records)
	f := &fields{in.payload}
	codes := newStream(f.bytes(f.varint()))
	weighted := e.hasFlag && codes.bits(1) == 1
	samples := &sampleStream{fields: f}
	samples.start(out.Width*out.Height*countPlanes(records), e.mostStates)
	var earlier []*filterPlane // the latest first
	for _, r := range records {
		channel := out.Channels[r.index]
		switch {
		case r.isCopy:
			copy(channel, out.Channels[r.source])
		case !r.coded():
			for i := range channel {
				channel[i] = uint16(r.value[0])
			}
		default:
			p := newFilterPlane(r, predictors[min(len(earlier), len(predictors)-1)], out, earlier)
			p.knots = e.curves()
			if weighted && len(p.planes) > 1 && len(p.value) >= 7 {
				p.seen = newSeenColours()
			}
			p.decode(channel, p.readFilters(e.newCodeReader(codes, len(p.atoms))), samples)
			earlier = append([]*filterPlane{p}, earlier...)
		}
	}
	samples.finish()
}

// The sample stream

type sampleStream struct {
	*fields
	states []uint64
}

func (s *sampleStream) word() uint64 { return uint64(binary.LittleEndian.Uint32(s.bytes(4))) }

func (s *sampleStream) start(samples, mostStates int64) {
	n := one(samples > 0)
	for _, more := range []int64{2, 4, 8, 16} {
		if 16384*more <= samples {
			n = more
		}
	}
	if samples >= 1<<20 {
		n = mostStates
	}
	for range n {
		low := s.word()
		s.states = append(s.states, s.word()<<32|low)
	}
}

func (s *sampleStream) decode(state int, levels int64, below func(i int64) int64) int64 {
	x := s.states[state]
	slot := int64(x % (1 << 28))
	i := int64(sort.Search(int(levels), func(i int) bool { return slot < below(int64(i)+1) }))
	x = uint64(below(i+1)-below(i))*(x>>28) + uint64(slot-below(i))
	if x < 1<<31 {
		x = x<<32 + s.word()
	}
	s.states[state] = x
	return i
}

func (s *sampleStream) finish() {
	must(len(s.rest) == 0, "no unread words")
	for _, x := range s.states {
		must(x == 1<<31, "every state to end at 2^31")
	}
}
