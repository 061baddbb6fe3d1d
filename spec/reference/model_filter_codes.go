package reference

import (
	"cmp"
	"slices"
)

type bias struct{ value, uses int64 }

// A code has a coefficient for each atom.
type code [64]int64

// A nextCode reads the code of a patch, given those of L, T and C.
type nextCode func(left, top, corner code) code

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

func newCodeReader(s *stream, atoms int) nextCode {
	r := &codeReader{s: s, picked: slices.Repeat([]int64{2}, atoms)}
	for i := range r.moreByAdded {
		r.moreByAdded[i].value = -8192
	}
	for i := range r.sign {
		r.sign[i].value = int64(3-i) * 8192
	}
	return r.read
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
func (p *filterPlane) readFilters(read nextCode) map[[2]int64]vector {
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
				c := read(at(column-1, row), at(column, row-1), at(column-1, row-1))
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
