package reference

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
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

// The dictionary

type record struct {
	index, source int64
	isCopy        bool
	value, width  []int64
	uneven        bool
}

func (r record) coded() bool { return len(r.value) > 1 }

func countPlanes(records []record) (n int64) {
	for _, r := range records {
		n += one(r.coded())
	}
	return n
}

func readFilterDictionary(data []byte, tile Page, networks string) (records []record, predictors []predictor) {
	s := newStream(data)
	shared := s.bits(1) == 1
	count := s.bits(4) + 1
	if shared {
		records = sharedRecords(tile)
	} else {
		must(count == size(tile.Channels), "a record for each channel")
		records = readRecords(s, count, tile.Depth)
		count = countPlanes(records)
	}
	reader := predictorReader{s: s, networks: networks}
	for j := range count {
		predictors = append(predictors, reader.read(min(j, 2)))
	}
	return records, predictors
}

func sharedRecords(tile Page) []record {
	all := record{width: slices.Repeat([]int64{1}, 1<<tile.Depth)}
	for i := range size(all.width) {
		all.value = append(all.value, i)
	}
	records := slices.Repeat([]record{all}, len(tile.Channels))
	for i := range records {
		records[i].index = int64(i)
	}
	if len(records) >= 3 {
		records[0].index, records[1].index = 1, 0
	}
	return records
}

func readRecords(s *stream, count, depth int64) []record {
	records := make([]record, count)
	var seen [16]bool
	for i := range records {
		r := &records[i]
		r.index = s.bits(4)
		must(r.index < count && !seen[r.index], "each channel in one record")
		if r.isCopy = s.bits(1) == 1; r.isCopy {
			r.source = s.bits(4)
			must(seen[r.source], "a copy of an earlier channel")
		} else {
			r.readLevels(s, depth)
		}
		seen[r.index] = true
	}
	return records
}

func (r *record) readLevels(s *stream, depth int64) {
	var same counts
	var skipped, change number
	n := s.bits(16) + 1
	r.value = []int64{s.bits(16)}
	for i, gap := int64(1), int64(1); i < n; i++ {
		if same.decode(s) == 0 {
			gap = skipped.unsigned(s) + 1
		}
		r.value = append(r.value, r.value[i-1]+gap)
	}
	must(r.value[n-1] < 1<<depth, "levels below 2^depth")
	r.width = slices.Repeat([]int64{1}, int(n))
	if r.uneven = s.bits(1) == 1; r.uneven {
		var sum int64
		for i := range r.width {
			r.width[i] = inRange(16+change.signed(s), 1, 271, "a level's width")
			sum += r.width[i]
		}
		must(sum <= 65536, "widths that sum to at most 65536")
	}
}

// A vector has weights by layer of taps and by tap.
type vector [][]int64

type predictor struct {
	base    vector
	atoms   []vector
	network network
}

type predictorReader struct {
	s                                                *stream
	networks                                         string
	baseWeight, atomWeight                           [2][4]number
	filterStep, unitStep, hiddenChange, outputChange number
}

func (r *predictorReader) read(references int64) (p predictor) {
	var taps []int64
	for b := range references + 1 {
		taps = append(taps, inRange(r.s.bits(6), 1, size(tapsOf(b)), "the number of taps"))
	}
	p.base = r.vector(taps, &r.baseWeight, 4096)
	for range inRange(r.s.bits(7), 0, 64, "the number of atoms") {
		p.atoms = append(p.atoms, r.vector(taps, &r.atomWeight, 0))
	}
	p.network = standardNetwork(r.networks, inRange(r.s.bits(2), 0, 2, "a network's size"), references)
	if r.s.bits(1) == 1 {
		r.change(p.network.units)
	}
	return p
}

func (r *predictorReader) vector(taps []int64, models *[2][4]number, gain int64) (v vector) {
	shift := inRange(r.filterStep.unsigned(r.s), 0, 12, "a filter's shift")
	for b, n := range taps {
		weight := make([]int64, n)
		weight[0] = gain * one(b == 0)
		for t := int64(1); t < n; t++ {
			weight[t] = models[min(b, 1)][min(bitLen(t+3)-3, 3)].signed(r.s) << shift
			weight[0] -= weight[t]
		}
		v = append(v, weight)
	}
	return v
}

func (r *predictorReader) change(units [][]int64) {
	for u, weights := range units {
		model := &r.hiddenChange
		if u >= len(units)-4 {
			model = &r.outputChange
		}
		shift := inRange(r.unitStep.unsigned(r.s), 0, 10, "a unit's shift")
		var sum int64
		for i, w := range weights {
			weights[i] = inRange(w+model.signed(r.s)<<shift, -32767, 32767, "a unit's weight")
			sum += abs(weights[i])
		}
		must(sum <= 65535, "a unit's weights to sum to at most 65535")
	}
}

// The payload

func decodeFilter(out Page, dictionary, payload []byte, networks string) {
	records, predictors := readFilterDictionary(dictionary, out, networks)
	f := &fields{payload}
	codes := newStream(f.bytes(f.varint()))
	samples := &sampleStream{fields: f}
	samples.start(out.Width * out.Height * countPlanes(records))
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
			p.decode(channel, p.readFilters(codes), samples)
			earlier = append([]*filterPlane{p}, earlier...)
		}
	}
	samples.finish()
}

// Codes

type bias struct{ value, uses int64 }

// A code has a coefficient for each atom.
type code [64]int64

type codeReader struct {
	s                                   *stream
	keptByAtom, signByAtom, largeByAtom [64]bias
	kept                                [6][8]bias
	more                                [6][4]bias
	large                               [5][5]bias
	moreByAdded                         [4]bias
	sign                                [7]bias
	picked                              []int64
}

func newCodeReader(s *stream, atoms int) *codeReader {
	r := &codeReader{s: s, picked: slices.Repeat([]int64{2}, atoms)}
	for i := range r.moreByAdded {
		r.moreByAdded[i].value = -8192
	}
	for i := range r.sign {
		r.sign[i].value = int64(3-i) * 8192
	}
	return r
}

func (r *codeReader) decide(a, b *bias) bool {
	i := clamp(a.value+b.value, -45055, 45055) >> 8
	j := max(i, -1-i)
	p := (1 << 21) / (32 + (33+2*(j%16))<<(j/16))
	if i >= 0 {
		p = 65536 - p
	}
	d := r.s.bit(p)
	for _, each := range []*bias{a, b} {
		rate := 2 + 1024/(each.uses+32)
		each.value = clamp(each.value+((65536*d-p)*rate)>>10, -45055, 45055)
		each.uses = min(each.uses+1, 1024)
	}
	return d == 1
}

func (r *codeReader) readSupport(left, top, corner code) support {
	var near, others []int64
	pattern := func(k int64) int64 { return one(left[k] != 0) + 2*one(top[k] != 0) + 4*one(corner[k] != 0) }
	for k := range size(r.picked) {
		if pattern(k) != 0 {
			near = append(near, k)
		} else {
			others = append(others, k)
		}
	}
	crowd := min(len(near), 5)
	used := support{}
	for _, k := range near {
		if r.decide(&r.keptByAtom[k], &r.kept[crowd][pattern(k)]) {
			used[k] = true
		}
	}
	for added := 0; len(others) > 0 && r.decide(&r.moreByAdded[min(added, 3)], &r.more[crowd][min(len(used), 3)]); added++ {
		var freq []int64
		for _, k := range others {
			freq = append(freq, r.picked[k])
		}
		i := int(r.s.symbol(freq))
		used[others[i]] = true
		r.picked[others[i]]++
		others = slices.Delete(others, i, i+1)
	}
	return used
}

func (r *codeReader) read(left, top, corner code) (c code) {
	used := r.readSupport(left, top, corner)
	for k := range size(r.picked) {
		if !used[k] {
			continue
		}
		lean := 3 + cmp.Compare(left[k], 0) + cmp.Compare(top[k], 0) + cmp.Compare(corner[k], 0)
		s := 1 - 2*one(r.decide(&r.signByAtom[k], &r.sign[lean]))
		strength := clamp(max(s*left[k], s*top[k]), 0, 4)
		m := int64(1)
		for m < 15 && r.decide(&r.largeByAtom[k], &r.large[strength][min(m, 5)-1]) {
			m++
		}
		c[k] = s * m
	}
	return c
}

// readFilters reads a plane's codes, and returns each patch's weights by column and row.
func (p *filterPlane) readFilters(s *stream) map[[2]int64]vector {
	r := newCodeReader(s, len(p.atoms))
	codes := map[[2]int64]code{}
	at := func(column, row int64) code { return codes[[2]int64{column, row}] }
	filters := map[[2]int64]vector{}
	for row := range ceilDiv(p.h, 8) {
		exists := map[int64]bool{}
		for y := 8 * row; y < min(8*row+8, p.h); y++ {
			for x := range p.w {
				exists[(x+2*y)/8] = true
			}
		}
		for column := range ceilDiv(p.w+2*p.h, 8) {
			if exists[column] {
				c := r.read(at(column-1, row), at(column, row-1), at(column-1, row-1))
				codes[[2]int64{column, row}], filters[[2]int64{column, row}] = c, p.filter(c)
			}
		}
	}
	return filters
}

func (p predictor) filter(c code) (w vector) {
	for b, base := range p.base {
		w = append(w, slices.Clone(base))
		for t := range base {
			for k, atom := range p.atoms {
				w[b][t] += c[k] * atom[b][t]
			}
			w[b][t] = wrap16(w[b][t])
		}
	}
	return w
}

// Levels

type filterPlane struct {
	predictor
	w, h, unitBits, top int64
	value, edge, center []int64
	layers              []*filterPlane // by b
	positions, errors   field
}

func newFilterPlane(r record, pr predictor, tile Page, earlier []*filterPlane) *filterPlane {
	p := &filterPlane{predictor: pr, w: tile.Width, h: tile.Height, value: r.value, edge: []int64{0}}
	p.layers = append([]*filterPlane{p}, earlier[:len(pr.base)-1]...)
	var sum int64
	for _, width := range r.width {
		sum += width
	}
	nominal := 4 * one(r.uneven)
	stretch := min(6-nominal, 16-bitLen(sum-1))
	p.unitBits = nominal + stretch
	for i, width := range r.width {
		p.edge = append(p.edge, p.edge[i]+width<<stretch)
		p.center = append(p.center, p.edge[i]+(p.edge[i+1]-p.edge[i])/2-32768)
	}
	p.top = p.center[len(p.center)-1]
	p.positions = field{values: grid[int64](p.h, p.w), start: p.center[len(p.center)/2]}
	p.errors = field{values: grid[int64](p.h, p.w)}
	return p
}

// Fields and borders

type field struct {
	values [][]int64
	start  int64
}

// read gives F(x, y). Only the plane being decoded depends on the step.
func (f field) read(x, y int64, beingDecoded bool, step int64) int64 {
	y = min(y, size(f.values)-1)
	if x < 0 {
		if y <= 0 {
			return f.start
		}
		return f.values[y-1][0]
	}
	x = min(x, size(f.values[0])-1)
	switch {
	case y >= 0:
		return f.values[y][x]
	case !beingDecoded:
		return f.values[0][x]
	case step == 0:
		return f.start
	}
	return f.values[0][min(x, step-1)]
}

// Steps

func (p *filterPlane) decode(channel []uint16, filters map[[2]int64]vector, samples *sampleStream) {
	for step := range p.w + 2*(p.h-1) {
		j := 0
		for y := range p.h {
			x := step - 2*y
			if x < 0 || x >= p.w {
				continue
			}
			s := &sample{filterPlane: p, x: x, y: y}
			s.predict(filters[[2]int64{step / 8, y / 8}])
			s.scale = s.log(s.distances(s.e, 0, scaleTaps, 0))
			s.findEcho()
			level := samples.decode(j%len(samples.states), size(p.value), s.distribution())
			p.positions.values[y][x] = p.center[level]
			p.errors.values[y][x] = wrap16(p.center[level] - s.predicted)
			channel[y*p.w+x] = uint16(p.value[level])
			j++
		}
	}
}

// One sample

type sample struct {
	*filterPlane
	x, y               int64
	predicted, scale   int64
	echo, doubt, votes int64
}

func (s *sample) p(b int64, t tap) int64 {
	return s.layers[b].positions.read(s.x+t.dx, s.y+t.dy, b == 0, s.x+2*s.y)
}

func (s *sample) e(b int64, t tap) int64 {
	return s.layers[b].errors.read(s.x+t.dx, s.y+t.dy, b == 0, s.x+2*s.y)
}

func (s *sample) predict(w vector) {
	sum := int64(2048)
	for b := range size(w) {
		for t, weight := range w[b] {
			sum += weight * s.p(b, tapsOf(b)[t])
		}
	}
	s.predicted = min(sat(wrap32(sum)>>12), s.top)
}

func (s *sample) distances(field func(int64, tap) int64, b int64, taps []tap, from int64) (sum int64) {
	for _, t := range taps {
		sum += dist(field(b, t), from)
	}
	return sum
}

func (s *sample) log(sum int64) int64 {
	v := min(1<<max(s.unitBits-1, 0)+sum, 65535)
	e := bitLen(v) - 1
	return 256*e + ((v*256)>>e)%256
}

func (s *sample) relative(a, b int64) int64 {
	return clamp((sat(a-b)*(1024-2*(s.scale%256)))>>(s.scale/256), -1024, 1024)
}

func (s *sample) findEcho() {
	references := len(s.layers) - 1
	change := func(b int64, t int) int64 { return sat(s.p(b, tap{}) - s.p(b, ownTaps[t])) }
	var carried [4]int64
	for t := range carried {
		carried[t] = s.p(0, ownTaps[t])
		if references > 0 {
			carried[t] = sat(carried[t] + change(1, t))
		}
	}
	best := carried[0]
	s.doubt = 32767
	for t := range 4 {
		d := dist(carried[t], s.predicted)
		if references == 2 {
			d += 2 * dist(change(1, t), change(2, t))
		}
		if d < s.doubt {
			best, s.doubt = carried[t], d
		}
	}
	for _, c := range carried {
		s.votes += one(c == best)
	}
	s.echo = min(best, s.top)
}

type feature struct {
	name string
	b    int64
	taps []tap
}

func (s *sample) feature(f feature) int64 {
	middle := s.predicted
	if f.b > 0 {
		middle = s.p(f.b, tap{})
	}
	switch f.name {
	case "error-size":
		return s.log(s.distances(s.e, f.b, f.taps, 0)) - s.scale
	case "contrast":
		return s.log(s.distances(s.p, f.b, f.taps, middle)) - s.scale
	case "error":
		return s.relative(s.e(f.b, f.taps[0]), 0)
	case "difference":
		return s.relative(s.p(f.b, f.taps[0]), middle)
	case "above-bottom":
		return s.log(dist(s.predicted, -32768)) - s.scale
	case "below-top":
		return s.log(dist(s.predicted, s.top)) - s.scale
	case "scale":
		return s.scale - 256*(s.unitBits+4)
	case "votes":
		return 64 * s.votes
	case "echo":
		return s.relative(s.echo, s.predicted)
	case "echo-distance":
		return s.log(dist(s.echo, s.predicted)) - s.scale
	case "echo-doubt":
		return s.log(s.doubt) - s.scale
	}
	fail(ErrInvalid, "networks.txt has the unknown feature "+f.name)
	return 0
}

// Standard networks

type network struct {
	features []feature
	hidden   []int64
	units    [][]int64
}

func standardNetwork(text string, networkSize, references int64) (n network) {
	wanted := false
	for line := range strings.Lines(text) {
		words := strings.Fields(line)
		if len(words) == 0 || line[0] == '#' || !wanted && words[0] != "network" {
			continue
		}
		switch v := parseIntegers(words[1:]); words[0] {
		case "network":
			wanted = v[0] == networkSize && v[1] == references
		case "hidden":
			n.hidden = v
		case "unit":
			n.units = append(n.units, v)
		default:
			f := feature{name: words[0], b: v[0]}
			for pair := range slices.Chunk(v[1:], 2) {
				f.taps = append(f.taps, tap{pair[0], pair[1]})
			}
			n.features = append(n.features, f)
		}
	}
	must(n.units != nil, fmt.Sprintf("network %d %d in networks.txt", networkSize, references))
	return n
}

func parseIntegers(words []string) (values []int64) {
	for _, word := range words {
		v, err := strconv.ParseInt(word, 10, 64)
		must(err == nil, "decimal integers in networks.txt")
		values = append(values, v)
	}
	return values
}

func (n network) outputs(features []int64) []int64 {
	units := n.units
	evaluate := func(count, lowest int64, inputs []int64) (values []int64) {
		for _, weights := range units[:count] {
			var sum int64
			for i, w := range weights {
				sum += w * inputs[i]
			}
			values = append(values, max(sat(sum>>10), lowest))
		}
		units = units[count:]
		return values
	}
	constant := []int64{256}
	first := evaluate(n.hidden[0], 0, slices.Concat(features, constant))
	second := evaluate(orZero(n.hidden, 1), 0, slices.Concat(constant, first))
	return evaluate(4, -32768, slices.Concat(features, constant, first, second))
}

// Distributions

const mass = 1<<28 - 1<<16

var curves = sync.OnceValue(func() [][]int64 {
	knots := grid[int64](8, 1026)
	for c, nu := range []int64{1, 2, 3, 4, 6, 9, 16, 48} {
		var sum [513]int64
		for i := range int64(512) {
			square := big.NewInt((nu << 40) / (1024*nu + (2*i+1)*(2*i+1)) << 30)
			root := square.Sqrt(square).Int64()
			density := root
			for range nu {
				density = (density * root) >> 30
			}
			sum[i+1] = sum[i] + density
		}
		for i := range sum {
			part := big.NewInt(sum[i])
			part.Mul(part, big.NewInt(mass/2)).Div(part, big.NewInt(sum[512]))
			knots[c][512+i], knots[c][512-i] = mass/2+part.Int64(), mass/2-part.Int64()
		}
		knots[c][1025] = mass
	}
	return knots
})

// distribution returns the function below.
func (s *sample) distribution() func(i int64) int64 {
	var features []int64
	for _, f := range s.network.features {
		features = append(features, s.feature(f))
	}
	out := s.network.outputs(features)
	shift, rescale, shape, trust := out[0], out[1], out[2], clamp(out[3]+256, 0, 1023)
	knot := curves()[clamp((shape+1152)>>8, 0, 7)]
	scale := clamp(s.scale+rescale+256, 256*s.unitBits, 4863)
	share := (trust * trust) >> 12
	n := size(s.value)
	return func(i int64) int64 {
		if i == 0 || i == n {
			return one(i == n) << 28
		}
		d := 2*s.edge[i] - 1 - 2*(s.predicted+32768)
		z := (d * (512 - scale%256) * 1024) >> (scale / 256)
		place := clamp(z+1<<21-256*clamp(shift, -2048, 2048), 0, 1<<22)
		low, high := knot[place/4096], knot[place/4096+1]
		c := low + (((high-low)>>4)*(place%4096))>>8
		return (c>>8)*(256-share) + share*(mass>>8)*one(s.echo+32768 < s.edge[i]) + s.edge[i]*(65536/s.edge[n])
	}
}

// The sample stream

type sampleStream struct {
	*fields
	states []uint64
}

func (s *sampleStream) word() uint64 { return uint64(binary.LittleEndian.Uint32(s.bytes(4))) }

func (s *sampleStream) start(samples int64) {
	n := one(samples > 0)
	for _, more := range []int64{2, 4, 8, 16} {
		if 16384*more <= samples {
			n = more
		}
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

func init() {
	models[3] = model{pixelKind, func(out Page, in layerInput) { decodeFilter(out, in.dictionary, in.payload, in.networks) }}
}
