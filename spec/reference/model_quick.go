package reference

import "slices"

func init() {
	models[6] = model{pixelKind, decodeQuick}
	dictionaryRules[6] = func(in layerInput) { readQuickDictionary(in.dictionary) }
}

type quickPlane struct {
	quickFilters
	width, height int64
	value         []int64
	fields        [][]int64     // P, E and T, each in raster order
	planes        []*quickPlane // by b
}

func decodeQuick(out Page, in layerInput) {
	values, filters := readQuickDictionary(in.dictionary)
	must(len(values) == len(out.Channels), "levels for each channel")
	for c, value := range values {
		must(slices.Max(value) < 1<<out.Depth, "levels below 2^depth")
		for i := range out.Channels[c] {
			out.Channels[c][i] = uint16(value[0])
		}
	}
	if len(filters) == 0 {
		must(len(in.payload) == 0, "an empty payload")
		return
	}
	var planes, latestFirst []*quickPlane
	for _, f := range filters {
		p := &quickPlane{quickFilters: f, width: out.Width, height: out.Height, value: values[f.channel], fields: grid[int64](3, out.Width*out.Height)}
		latestFirst = append([]*quickPlane{p}, latestFirst...)
		p.planes, planes = latestFirst, append(planes, p)
	}
	payload := readQuickPayload(in.payload, out.Width*out.Height*size(planes))
	for round := int64(0); 32*round-2*size(planes) < out.Width+2*out.Height; round++ {
		for p, plane := range planes {
			for i := range int64(32) {
				plane.decodeStep(32*round-2*int64(p)+i, payload, out.Channels[plane.channel])
			}
		}
	}
	payload.finish()
}

// rows returns the first and last row of a step. The last is less if it has no sample.
func (p *quickPlane) rows(t int64) (first, last int64) {
	return max(t-p.width+2, 0) >> 1, min(t>>1, p.height-1)
}

func (p *quickPlane) decodeStep(t int64, payload *quickPayload, channel []uint16) {
	first, last := p.rows(t)
	for y := first; y <= last; y++ {
		channel[y*p.width+t-2*y] = uint16(p.value[p.decodeSample(t-2*y, y, y-first, payload)])
	}
}

// Borders

func (p *quickPlane) read(field, x, y int64) int64 {
	for t := x + 2*y; t >= 0; t-- {
		if first, last := p.rows(t); first <= last {
			y = clamp(y, first, last)
			return p.fields[field][y*p.width+t-2*y]
		}
	}
	return one(field == quickP) * (size(p.value) / 2)
}

// One sample

func (p *quickPlane) filter(weights vector, taps *[2][]quickTap, x, y int64) (sum int64) {
	for b := range weights {
		for t, tap := range taps[min(b, 1)] {
			sum += weights[b][t] * p.planes[b].read(tap.field, x+tap.dx, y+tap.dy)
		}
	}
	return sum
}

// decodeSample returns the level of a step's sample j.
func (p *quickPlane) decodeSample(x, y, j int64, payload *quickPayload) int64 {
	n := size(p.value)
	top, coarse := 64*(n-1), max(bitLen(n-1)-11, 0)

	mean := clamp(wrap32(p.filter(p.w, &quickMeanTaps, x, y))>>6, 0, top)
	centre := (mean + 32) >> 6
	var sign, phase int64
	switch offset := mean - 64*centre; {
	case mean == top:
		sign, phase = -1, 4
	case mean == 0:
		sign, phase = 1, 4
	case offset < 0:
		sign, phase = -1, (-1-offset)/8
	default:
		sign, phase = 1, offset/8
	}

	s := max(wrap32(4096*p.floor+p.filter(p.u, &quickScaleTaps, x, y))>>8, 1)
	e := bitLen(s) - 1
	q := clamp(4*(e+coarse)+((4*s)>>e)%4-20, 0, 83)
	k := max(q-32, 0) / 4

	r := payload.rank(j, quickBounds()[q-4*k][phase], k)
	residual := quickSymbol(r)<<k + payload.extra(k) - (1<<k)>>1
	level, at := clamp(centre+sign*residual, 0, n-1), y*p.width+x
	p.fields[quickP][at] = level
	p.fields[quickE][at] = min(abs(64*level-mean)>>coarse, 32767)
	p.fields[quickT][at] = (3*(p.read(quickT, x+1, y-1)+p.read(quickT, x-1, y)) + 2*p.fields[quickE][at]) >> 3
	return level
}
