package reference

import "math/big"

func init() { models[10] = model{wideKind, decodeWide} }

func decodeWide(out Page, in layerInput) {
	runs := readWideDictionary(in, size(out.Channels))
	f := &fields{in.payload}
	s := wideStream{newStream(f.wideSection(false))}
	channels := out.Channels
	for i, r := range runs {
		option := r.options[s.uniform(size(r.options))]
		coarse := blankPage(out.Width, out.Height, size(r.mappings), r.depth)
		decodeLayer(option.model, coarse, layerInput{dictionary: option.dictionary, payload: f.wideSection(i == len(runs)-1), networks: in.networks})
		for c, m := range r.mappings {
			channel := wideChannel{wideMapping: m, s: s, keys: grid[int64](out.Height, out.Width), length: make([]int64, out.Width)}
			wideFormats[in.wideType].store(channels[c], channel.decode(coarse.Channels[c]))
		}
		channels = channels[len(r.mappings):]
	}
}

// store turns keys into the samples of cells.
func (f wideFormat) store(samples []uint16, keys []int64) {
	span := f.bits / 16
	for i, bits := range keys {
		if f.fraction > 0 && bits < 0 {
			bits = signedKey(bits, bits) | 1<<(f.bits-1)
		}
		for j := range span {
			samples[int64(i)*span+j] = uint16(bits >> (16 * (span - 1 - j)))
		}
	}
}

// Rungs

func (m wideMapping) rung(r int64) (least, free int64) {
	octave := max(r>>m.keep, 1) - 1
	must(octave < 2048, "a valid rung") // no type has more, and this keeps the integers short
	s := r - octave<<m.keep
	var exponent int64
	switch {
	case m.fraction == 0:
		free = octave + m.knee
	case r == 0:
		free = min(m.fraction-m.keep+m.knee, m.fraction)
	default:
		shift := min(m.keep+1-bitLen(s), m.knee)
		free, exponent = m.fraction-m.keep+shift, octave+m.knee-shift
	}
	sum := new(big.Int).Lsh(big.NewInt(exponent), uint(m.fraction))
	sum.Add(sum, new(big.Int).Lsh(big.NewInt(s), uint(free)))
	must(int64(sum.BitLen()) < m.bits, "a valid rung")
	return sum.Int64(), free
}

// A tile

type wideChannel struct {
	wideMapping
	s       wideStream
	keys    [][]int64 // or ranks
	x, y    int64
	zero    counts
	octaves number
	end     [64][64]counts
	length  []int64
	near    [2]number
}

// decode returns the keys of the numbers.
func (w *wideChannel) decode(coarse []uint16) (keys []int64) {
	for i, c := range coarse {
		w.x, w.y = int64(i%len(w.length)), int64(i/len(w.length))
		k := w.keyOrRank(int64(c))
		w.keys[w.y][w.x] = k
		if w.table != nil {
			k = w.table[inRange(k, 0, size(w.table)-1, "a rank")]
		}
		keys = append(keys, k)
	}
	return keys
}

func (w *wideChannel) keyOrRank(c int64) int64 {
	switch {
	case c == 0:
		return w.wrap(w.s.bits(w.bits))
	case c <= size(w.special):
		return w.special[c-1]
	}
	r := w.lowest + c - 1 - size(w.special)
	return signedKey(w.remainder(r), r)
}

func (w *wideChannel) remainder(r int64) int64 {
	least, free := w.rung(signedKey(r, r))
	if top := one(w.fraction > 0) * max(w.knee-w.keep, 0); top > 0 && signedKey(r, r) == 0 {
		if w.zero.decode(w.s.stream) == 1 {
			return 0
		}
		least = (top - inRange(w.octaves.unsigned(w.s.stream), 0, top, "down")) << w.fraction
	}
	switch n := free - w.zeros; {
	case n <= 0:
		return least
	case w.mode == 0:
		return least + w.s.bits(n)<<w.zeros
	case w.mode == 1:
		return least + w.restEndingInZeros(n)<<w.zeros
	default:
		return least + w.smoothRest(n, r, least)<<w.zeros
	}
}

func (w *wideChannel) restEndingInZeros(n int64) int64 {
	for i := range n {
		if w.end[n][i].decode(w.s.stream) == 1 {
			return (2*w.s.bits(n-i-1) + 1) << i
		}
	}
	return 0
}

func (w *wideChannel) smoothRest(n, r, least int64) int64 {
	k := func(a, b int64) int64 { return orZero(orZero(w.keys, w.y-b), w.x-a) }
	p := k(1, 0) + k(0, 1) - k(1, 1)
	if w.mode == 3 {
		p = 2*(k(1, 0)+k(0, 1)+k(2, 1)+k(1, 2)) - 4*k(1, 1) - k(2, 0) - k(0, 2) - k(2, 2)
	}
	most := int64(uint64(1)<<n - 1)
	guess := min((max(signedKey(p, r), least)-least)>>w.zeros, most)
	expected := min((orZero(w.length, w.x-1)+w.length[w.x])/2, n)
	u := w.s.sized(expected, &w.near[one(expected+2 >= n)])
	w.length[w.x] = bitLen(u)
	return (guess + wideUnzigzag(u)) & most
}
