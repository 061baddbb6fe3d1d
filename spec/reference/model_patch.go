package reference

import "sync"

// The ladder

const rungs = 80

func ladder(r int64) int64 { return (4 + r%4) << (r / 4) }

func rung(x int64) (r int64) {
	for r+1 < rungs && ladder(r+1) <= x {
		r++
	}
	return r
}

type average int64

func (a *average) update(v int64) { *a += (average(abs(v)<<10) - *a) >> 6 }
func (a *average) theta() int64   { return rung(int64(*a) >> 4) }
func (a *average) beta() int64    { return rung((2 * int64(*a)) >> 4) }

// Distributions

func moe(t, s int64) int64 {
	q := (s << 30) / (t + s)
	return (((q * q) >> 30) * q) >> 28
}

func laplace(t, s int64) int64 { return moeTail(t, infiniteKappa, s) }

func noisy(f func(t, s int64) int64, t, s, sigma int64) int64 {
	sum, binomial := int64(0), int64(1)
	for j := range int64(17) {
		if u := t + (j-8)*(sigma/2); u >= 0 {
			sum += binomial * f(u, s)
		} else {
			sum += binomial * (1<<33 - f(-u, s))
		}
		binomial = binomial * (16 - j) / (j + 1)
	}
	return sum >> 16
}

func bucket(b int64) (first, extra int64) {
	if b < 16 {
		return b, 0
	}
	extra = b/8 - 1
	return (8 + b%8) << extra, extra
}

// A family has a member's frequencies for each rung, worked out when first used.
type family struct {
	signed  bool
	members [rungs]func() []int64
}

var (
	moeFamily   = newFamily(false, func(t, s, _ int64) int64 { return moe(t, s) })
	moegFamily  = newFamily(true, func(t, s, _ int64) int64 { return noisy(moe, t, s, 18919) })
	localFamily = newFamily(true, func(t, s, r int64) int64 {
		g := s / 8 * 7
		if r >= 14 {
			return noisy(laplace, t, g, g)
		}
		return noisy(moe, t, 2*s, g)
	})
)

func newFamily(signed bool, tail func(t, s, r int64) int64) *family {
	f := &family{signed: signed}
	for r := range int64(rungs) {
		f.members[r] = sync.OnceValue(func() []int64 {
			return frequencies(one(signed), func(t int64) int64 { return tail(t, ladder(r)<<10, r) })
		})
	}
	return f
}

func frequencies(h int64, tail func(t int64) int64) []int64 {
	freq := make([]int64, 1+143<<h)
	freq[0] = 1 << 24
	var outer int64
	for b := int64(143); b >= 1; b-- {
		first, _ := bucket(b)
		inner := max(outer, tail(first*65536-32768))
		f := 1 + (((inner - outer) * (1<<24 - 512)) >> (32 + h))
		freq[b<<h-h], freq[b<<h] = f, f
		freq[0] -= f << h
		outer = inner
	}
	return freq
}

func (f *family) value(s *stream, r int64) int64 {
	b, sign := s.symbol(f.members[r]()), int64(1)
	if f.signed {
		b, sign = (b+1)/2, 1-2*(b%2)
	}
	first, extra := bucket(b)
	return sign * (first + s.bits(extra))
}

// Dictionary

type patchDictionary struct {
	adaptive bool // patch, not paper
	levels   int64
	atoms    [][64]int64
}

func readPatchDictionary(data []byte, adaptive bool) patchDictionary {
	d := patchDictionary{adaptive: adaptive}
	if len(data) == 0 {
		return d
	}
	s := newStream(data)
	d.atoms = make([][64]int64, 1+s.uniform(1024))
	d.levels = 1 + s.uniform(1024)
	a := average(128 * d.levels)
	for k := range d.atoms {
		atom := &d.atoms[k]
		for i := range int64(64) {
			if !adaptive {
				atom[i] = s.uniform(2*d.levels+1) - d.levels
				continue
			}
			left, above := one(i%8 > 0)*orZero(atom[:], i-1), orZero(atom[:], i-8)
			v := localFamily.value(s, a.theta())
			atom[i] = inRange((left+above+1)>>1+v, -d.levels, d.levels, "an atom's element")
			a.update(v)
		}
	}
	return d
}

// Tile

func decodePatches(out Page, dictionary, payload []byte, adaptive bool) {
	d := readPatchDictionary(dictionary, adaptive)
	s := newStream(payload)
	colour := len(out.Channels) >= 3 && s.uniform(2) == 1
	planes := make([][]int64, len(out.Channels))
	for c := range planes {
		planes[c] = decodePatchPlane(s, d, out)
	}
	m := int64(1)<<out.Depth - 1
	for i := range out.Width * out.Height {
		if colour {
			co, cg := planes[1][i]-m, planes[2][i]-m
			middle := planes[0][i] - cg>>1
			planes[1][i] = middle + cg
			planes[2][i] = middle - co>>1
			planes[0][i] = planes[2][i] + co
		}
		for c, plane := range planes {
			out.Channels[c][i] = uint16(inRange(plane[i], 0, m, "a sample"))
		}
	}
}

// Plane

type patchPlane struct {
	patchDictionary
	s                         *stream
	width, height, span, step int64
	p                         [][]int64 // the prediction, by y and x
	supports                  map[[2]int64]support
	uses                      map[[3]int64]*counts // by class, atom and state
	a                         map[[2]int64]*average
	b                         map[int64]*average
}

// A support is a set of atoms.
type support map[int64]bool

func (s support) size() int64 { return int64(len(s)) }

func activity(n int64) int64 { return one(n >= 1) + one(n >= 5) + one(n >= 12) }

func decodePatchPlane(s *stream, d patchDictionary, tile Page) []int64 {
	low := s.uniform(2 << tile.Depth)
	span := s.uniform(2 << tile.Depth)
	values := make([]int64, tile.Width*tile.Height)
	if span != 0 {
		columns, rows := ceilDiv(tile.Width, 8), ceilDiv(tile.Height, 8)
		p := &patchPlane{
			patchDictionary: d, s: s, width: tile.Width, height: tile.Height, span: span,
			step: s.uniform(rungs), p: grid[int64](8*rows, 8*columns),
			supports: map[[2]int64]support{}, uses: map[[3]int64]*counts{},
			a: map[[2]int64]*average{}, b: map[int64]*average{},
		}
		for row := range rows {
			for column := range columns {
				p.decodePatch(column, row)
			}
		}
		p.decodeResidual(values)
	}
	for i := range values {
		values[i] += low
	}
	return values
}

func (p *patchPlane) decodePatch(column, row int64) {
	var used support
	if p.adaptive {
		at := func(column, row int64) support { return p.supports[[2]int64{column, row}] }
		used = p.markovSupport(at(column-1, row), at(column, row-1), at(column-1, row-1))
	} else {
		used = p.enumerativeSupport()
	}
	must(used.size() <= 64, "at most 64 atoms in a support")
	p.supports[[2]int64{column, row}] = used

	x, y := 8*column, 8*row
	shape := p.decodeShape(used)
	var v int64
	if p.adaptive {
		a := entry(p.b, activity(2*used.size()), 2048)
		v = moegFamily.value(p.s, a.beta())
		a.update(v)
	} else {
		v = moegFamily.value(p.s, min(p.step, 28))
	}
	mean := p.guessMean(x, y, shape) + v*max(1, ladder(p.step)>>9)
	for i := range int64(64) {
		p.p[y+i/8][x+i%8] = clamp(mean+shape[i], 0, p.span)
	}
}

func (p *patchPlane) enumerativeSupport() support {
	used, atoms := support{}, size(p.atoms)
	rest := p.s.uniform(atoms + 1)
	for k := int64(0); rest > 0; k++ {
		if rest == atoms-k || p.s.bit((rest<<16)/(atoms-k)) == 1 {
			used[k] = true
			rest--
		}
	}
	return used
}

func (p *patchPlane) markovSupport(left, top, topLeft support) support {
	used := support{}
	class := activity(left.size() + top.size())
	for k := range size(p.atoms) {
		state := one(left[k]) + 2*one(top[k]) + 4*one(topLeft[k])
		if entry(p.uses, [3]int64{class, k, state}, counts{}).decodeHalvingAt(p.s, 32768) == 1 {
			used[k] = true
		}
	}
	return used
}

func (p *patchPlane) decodeShape(used support) (shape [64]int64) {
	if used.size() == 0 {
		return shape
	}
	var sum [64]int64
	var largest int64
	for k := range size(p.atoms) {
		if !used[k] {
			continue
		}
		var v int64
		if p.adaptive {
			a := entry(p.a, [2]int64{activity(2 * used.size()), min(largest, 7)}, 1024)
			v = moeFamily.value(p.s, a.beta())
			a.update(v)
		} else {
			v = moeFamily.value(p.s, 16)
		}
		must(v < 16383, "a coefficient below 16384")
		largest = max(largest, v+1)
		c := (v + 1) * (1 - 2*p.s.uniform(2))
		for i, element := range p.atoms[k] {
			sum[i] += c * element
		}
	}
	factor := (ladder(p.step) << 18) / p.levels
	for i := range shape {
		shape[i] = clamp((sum[i]*factor+1<<23)>>24, -1<<18, 1<<18)
	}
	return shape
}

func (p *patchPlane) guessMean(x, y int64, shape [64]int64) int64 {
	if x == 0 && y == 0 {
		return p.span / 2
	}
	var sum int64
	for i := range int64(8) {
		if x > 0 {
			sum += p.p[y+i][x-1] - shape[8*i]
		}
		if y > 0 {
			sum += p.p[y-1][x+i] - shape[i]
		}
	}
	if x == 0 || y == 0 {
		sum *= 2
	}
	return (sum + 8) >> 4
}

func (p *patchPlane) decodeResidual(values []int64) {
	averages := map[[2]int64]*average{}
	v := make([]int64, p.width)
	for y := range p.height {
		above := append([]int64(nil), v...)
		u := func(x int64) int64 { return orZero(above, x) }
		h := u(0)
		for x := range p.width {
			var e int64
			if p.adaptive {
				r := rung((u(x-2) + 3*u(x-1) + 8*u(x) + 3*u(x+1) + u(x+2) + 12*h) >> 3)
				j := min(bitLen(p.slope(x, y)>>max(0, p.step/4-5)), 7)
				a := entry(averages, [2]int64{r, j}, average(ladder(r)<<4))
				e = localFamily.value(p.s, a.theta())
				a.update(e)
				h = h>>1 + 8*abs(e)
				v[x] = v[x]>>1 + 8*abs(e)
			} else {
				e = moegFamily.value(p.s, p.step)
			}
			values[y*p.width+x] = inRange(p.p[y][x]+e, 0, p.span, "a prediction plus its residual")
		}
	}
}

func (p *patchPlane) slope(x, y int64) int64 {
	return abs(p.p[y][min(x+1, p.width-1)]-p.p[y][max(x-1, 0)]) +
		abs(p.p[min(y+1, p.height-1)][x]-p.p[max(y-1, 0)][x])
}

func init() {
	models[1] = model{pixelKind, func(out Page, in layerInput) { decodePatches(out, in.dictionary, in.payload, false) }}
	models[2] = model{pixelKind, func(out Page, in layerInput) { decodePatches(out, in.dictionary, in.payload, true) }}
	dictionaryRules[1] = func(in layerInput) { readPatchDictionary(in.dictionary, false) }
	dictionaryRules[2] = func(in layerInput) { readPatchDictionary(in.dictionary, true) }
}
