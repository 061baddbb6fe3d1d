package graphic

const (
	activitySteps = 20
	// edgeActivity is where the values of samples say more than their prediction.
	edgeActivity = 32
)

// countLiteral is codeLiteral for the screen model.
func (g *planeGroup) countLiteral() (id uint32, outcome int) {
	r, s := &g.repeats, &g.screens
	w, n, nw, ne := g.colors[r.near[0]], g.colors[r.near[1]], g.colors[r.near[2]], g.colors[r.near[3]]
	want, top := g.source[g.x], int32(1)<<g.depth-1
	var known color
	var completed *slot
	var completion slot
	var surprise int32
	for lane := range g.lanes {
		// Later lanes are taken less the first.
		later := -int32(flag(lane > 0))
		west, north := w.lane(lane)-w.lane(0)&later, n.lane(lane)-n.lane(0)&later
		corner, ahead := nw.lane(lane)-nw.lane(0)&later, ne.lane(lane)-ne.lane(0)&later
		activity := abs(west-corner) + abs(north-corner) + abs(north-ahead)
		mean := min(max((6*west+5*north-4*corner+ahead+4)>>3+known.lane(0), 0), top)
		var v int32
		if lane == 0 && g.depth <= 8 && activity >= edgeActivity && r.novelty < 3*byLiteral {
			v = g.countValue(want.lane(0), mean<<3>>g.depth)
		} else {
			counters := &s.sizes[lane][min(magnitude(activity+surprise), activitySteps-1)]
			v = (mean + g.countResidual(want.lane(lane)-mean, counters)) & top
		}
		known |= color(v) << (16 * lane & 63)
		if surprise = 2 * abs(v-mean); lane == 0 {
			surprise >>= 2
		}
		if lane == 0 && g.lanes > 1 {
			completed = &s.completed[v&255]
			completion = *completed
			if id, found := g.countCompletion(completion, v); found {
				*completed = completion.after(id)
				return id, byCompletion
			}
		}
	}
	if id = g.id(known); completed != nil {
		*completed = completion.after(id)
	}
	return id, byLiteral
}

// countCompletion offers the last two colours that had the same first sample.
func (g *planeGroup) countCompletion(s slot, first int32) (id uint32, found bool) {
	r := &g.repeats
	for age := range 2 {
		id = s.color(age)
		if s.history() == 0 || g.colors[id].lane(0) != first || r.isRejected(id) {
			continue
		}
		if g.count(g.wanted(id), &g.screens.completion[s.steadiness()][age][r.novelty]) == 1 {
			return id, true
		}
		r.reject(id)
	}
	return 0, false
}

// countValue codes a sample from its high bit down, which learns the few shades of text.
func (g *planeGroup) countValue(want, context int32) int32 {
	s, node := &g.screens, int32(1)
	for bit := g.depth - 1; bit >= 0; bit-- {
		node = 2*node + int32(g.refine(int(want>>bit&1), &s.fineValues[context&7][uint8(node)], &s.values[uint8(node)]))
	}
	return node - 1<<g.depth
}

// residualCounters code a number as its bit length, its further bits and its sign.
type residualCounters struct {
	longer   [16]counter
	second   [17]counter
	negative counter
}

func (g *planeGroup) countResidual(want int32, c *residualCounters) int32 {
	size, length := abs(want), 0
	for length < g.depth && g.count(flag(size>>length > 0), &c.longer[length]) == 1 {
		length++
	}
	if length == 0 {
		return 0
	}
	v := int32(1)
	if length > 1 {
		v = 2 + int32(g.count(int(size>>(length-2)&1), &c.second[length]))
	}
	if length > 2 {
		v = v<<(length-2) | int32(g.bits(int(size)&(1<<(length-2)-1), length-2))
	}
	return v - 2*v*int32(g.count(flag(want < 0), &c.negative))
}
