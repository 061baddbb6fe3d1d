package reference

import "fmt"

// dictionaryRules checks a dictionary that no tile need use, for each model of pictures that has one.
var dictionaryRules = map[int64]func(in layerInput){}

func checkNoDictionary(in layerInput) { must(len(in.dictionary) == 0, "an empty dictionary") }

// Keys

// A wideFormat is B, F and bias.
type wideFormat struct{ bits, fraction, bias int64 }

var wideFormats = []wideFormat{{16, 10, 15}, {32, 23, 127}, {64, 52, 1023}, {bits: 32}, {bits: 32}, {bits: 64}, {bits: 64}}

func (f wideFormat) wrap(v int64) int64 { return v << (64 - f.bits) >> (64 - f.bits) }

// signedKey is signed(m, k). The magnitude of k is signedKey(k, k).
func signedKey(m, k int64) int64 {
	if k >= 0 {
		return m
	}
	return -1 - m
}

// Sections

// A wideStream holds numbers of 64 bits modulo 2^64, so that long is bits.
type wideStream struct{ *stream }

func (s wideStream) field(most int64, name string) int64 {
	return inRange(s.bits(bitLen(most)), 0, most, name)
}

func (s wideStream) sized(guess int64, lengths *number) int64 {
	n := inRange(guess+lengths.signed(s.stream), 0, 64, "a number's length")
	if n == 0 {
		return 0
	}
	return 1<<(n-1) + s.bits(n-1)
}

func wideUnzigzag(u int64) int64 { return int64(uint64(u)>>1) ^ -(u & 1) }

func (f *fields) wideSection(isLast bool) []byte {
	if isLast {
		return f.bytes(size(f.rest))
	}
	return f.bytes(f.varint())
}

// The dictionary

type wideOption struct {
	model      int64
	dictionary []byte
}

type wideRun struct {
	depth    int64
	options  []wideOption
	mappings []wideMapping // one for each channel
}

func readWideDictionary(in layerInput, channels int64) []wideRun {
	f := &fields{in.dictionary}
	s := wideStream{newStream(f.wideSection(false))}
	must(s.field(6, "type") == in.wideType, "a dictionary of the page's type")
	runs := make([]wideRun, s.bits(4)+1)
	for i := range runs {
		r := &runs[i]
		r.mappings = make([]wideMapping, s.bits(4)+1)
		r.depth = s.bits(4) + 1
		for range s.bits(2) + 1 {
			r.options = append(r.options, wideOption{model: s.bits(8)})
		}
		channels -= size(r.mappings)
	}
	must(channels == 0, "runs that total the layer's channels")
	for i, r := range runs {
		for c := range r.mappings {
			r.mappings[c] = readWideMapping(s, wideFormats[in.wideType])
		}
		for j := range r.options {
			r.options[j].dictionary = f.wideSection(i == len(runs)-1 && j == len(r.options)-1)
			r.options[j].check(in.networks)
		}
	}
	return runs
}

func (o wideOption) check(networks string) {
	m, known := models[o.model]
	if !known && o.model != 0 {
		fail(ErrUnsupported, fmt.Sprint("model ", o.model))
	}
	must(m.kind == pixelKind, "an option's model to code pictures")
	rules := dictionaryRules[o.model]
	if rules == nil {
		rules = checkNoDictionary
	}
	rules(layerInput{dictionary: o.dictionary, networks: networks})
}

type wideMapping struct {
	wideFormat                      // of ranks, if there is a table
	table, special                  []int64
	knee, keep, lowest, zeros, mode int64
}

func readWideMapping(s wideStream, f wideFormat) wideMapping {
	m := wideMapping{wideFormat: f}
	if s.bits(1) == 1 {
		m.table, m.wideFormat = readWideTable(s, f), wideFormat{bits: 32}
	}
	for range s.field(15, "specials") {
		m.special = append(m.special, m.wrap(s.bits(m.bits)))
	}
	if m.fraction > 0 {
		m.knee, m.keep = s.field(2*m.bias-1, "knee"), s.field(min(m.fraction, 40), "keep")
	} else {
		m.knee, m.keep = s.field(m.bits-1, "knee"), s.field(40, "keep")
	}
	m.lowest = wideUnzigzag(s.bits(s.field(56, "the length of lowest")))
	m.zeros, m.mode = s.field(63, "zeros"), s.field(3, "mode")
	return m
}
