package reference

// Levels

type filterPlane struct {
	predictor
	w, h, unitBits, top int64
	value, edge, center []int64
	planes              []*filterPlane // by b
	positions, errors   field
	knots               [][]int64    // by curve
	seen                *seenColours // or nil
}

func newFilterPlane(r record, pr predictor, tile Page, earlier []*filterPlane) *filterPlane {
	p := &filterPlane{predictor: pr, w: tile.Width, h: tile.Height, value: r.value, edge: []int64{0}}
	p.planes = append([]*filterPlane{p}, earlier[:len(pr.base)-1]...)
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
			decodeLevel := func(below func(i int64) int64) int64 {
				return samples.decode(j%len(samples.states), size(p.value), below)
			}
			var level int64
			if p.seen == nil {
				level = decodeLevel(s.distribution())
			} else {
				level = p.seen.decode(s, decodeLevel)
			}
			p.positions.values[y][x] = p.center[level]
			p.errors.values[y][x] = wrap16(p.center[level] - s.predicted)
			channel[y*p.w+x] = uint16(p.value[level])
			j++
		}
	}
}
