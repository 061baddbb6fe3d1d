package reference

// Sections 5.1 and 5.2 of deflate.md.

const zlibLengthSymbols, zlibDistanceSymbols = 286, 30

func (z *zlibStream) readPrices() {
	old, roots := z.roots, make([]int64, zlibLengthSymbols+zlibDistanceSymbols)
	for i := range size(roots) {
		before, now := orZero(old, i-1)+orZero(old, i-2), orZero(roots, i-1)+orZero(roots, i-2)
		guess := (now + orZero(roots, i-1) + 1) / 3
		if before > 0 {
			guess = min((old[i]*now+before/2)/before, 1023)
		}
		roots[i] = z.near(guess, 0, 1023, "rootStep", min(bitLen(guess), 7))
	}
	z.roots, z.prices = roots, nil
	for _, group := range [][]int64{roots[:zlibLengthSymbols], roots[zlibLengthSymbols:]} {
		total := int64(1)
		for _, root := range group {
			total += 2 * root * root
		}
		for _, root := range group {
			z.prices = append(z.prices, zlibLog(total)-zlibLog(max(2*root*root, 1)))
		}
	}
}

func (z *zlibStream) price(t zlibToken) int64 {
	n, d := zlibLengthSymbol(t.n), zlibDistanceSymbol(t.d)
	return z.prices[n.value] + z.prices[zlibLengthSymbols+d.value] + 256*(n.extraBits+d.extraBits)
}

// A zlibPlan has G and rest, counted from start.
type zlibPlan struct {
	start, end int64
	fronts     []zlibFront
	rest       []int64
}

func (p *zlibPlan) restAt(q int64) int64 { return p.rest[q-p.start] }

func (p *zlibPlan) isInherited(q int64) bool {
	return q > p.start && p.fronts[q-1-p.start].longest().n > 32
}

func (z *zlibStream) renewPlan(p int64) {
	must(z.prices != nil, "prices before a token that is not blind")
	if z.plan != nil && z.plan.end >= min(z.limit, p+512) {
		return
	}
	limit := z.limit
	z.limit = min(p+16384, limit)
	z.plan = &zlibPlan{start: p, end: z.limit, fronts: make([]zlibFront, z.limit-p), rest: make([]int64, z.limit-p+1)}
	z.planFronts(z.plan)
	z.planRest(z.plan)
	z.limit = limit
}

func (z *zlibStream) planFronts(plan *zlibPlan) {
	for i := range size(plan.fronts) {
		q := plan.start + i
		if !plan.isInherited(q) {
			plan.fronts[i] = z.front(q)
			continue
		}
		for _, t := range plan.fronts[i-1] {
			plan.fronts[i] = plan.fronts[i].with(zlibToken{z.matchLength(q, t.d), t.d})
		}
	}
}

func (z *zlibStream) planRest(plan *zlibPlan) {
	var carried []zlibToken
	for i := size(plan.fronts) - 1; i >= 0; i-- {
		q := plan.start + i
		least := z.prices[z.plain[q]] + plan.rest[i+1]
		consider := func(t zlibToken) { least = min(least, z.price(t)+plan.rest[i+t.n]) }
		if plan.isInherited(q) {
			if q+1 < plan.end && !plan.isInherited(q+1) {
				carried = plan.fronts[i+1]
			}
			var extended []zlibToken
			for _, t := range carried {
				if t.d <= q && z.plain[q] == z.plain[q-t.d] {
					extended = append(extended, zlibToken{min(t.n+1, 258), t.d})
				}
			}
			carried = extended
			for _, t := range plan.fronts[i] {
				consider(t)
			}
			for _, t := range carried {
				consider(t)
			}
		} else {
			for t := range plan.fronts[i].offers {
				consider(t)
			}
		}
		plan.rest[i] = least
	}
}
