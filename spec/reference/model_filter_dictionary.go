package reference

import "slices"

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

// readFilterDictionary gives no records for a shared dictionary.
func readFilterDictionary(data []byte, networks string) (records []record, predictors []predictor) {
	s := newStream(data)
	shared := s.bits(1) == 1
	count := s.bits(4) + 1
	if !shared {
		records = readRecords(s, count)
		count = countPlanes(records)
	}
	reader := predictorReader{s: s, networks: networks}
	for j := range count {
		predictors = append(predictors, reader.read(min(j, 2)))
	}
	return records, predictors
}

// recordsFor applies the rules that hold when a tile uses a dictionary.
func recordsFor(tile Page, records []record) []record {
	if records == nil {
		return sharedRecords(tile)
	}
	must(len(records) == len(tile.Channels), "a record for each channel")
	for _, r := range records {
		must(r.isCopy || slices.Max(r.value) < 1<<tile.Depth, "levels below 2^depth")
	}
	return records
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

func readRecords(s *stream, count int64) []record {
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
			r.readLevels(s)
		}
		seen[r.index] = true
	}
	return records
}

func (r *record) readLevels(s *stream) {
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
	must(r.value[n-1] <= 65535, "levels of at most 65535")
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

// A vector has weights by b and by tap.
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
