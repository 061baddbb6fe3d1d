package reference

// Rows

var neighbours = [12]tap{
	{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {-2, 0}, {0, -2}, {1, -2}, {2, -1}, {-2, -1}, {-1, -2}, {-2, -2}, {2, -2},
}

func (b *planeGroup) at() int64 { return (b.y+4)*(b.width+8) + b.x + 4 }

// p is P, and 0 above the tile.
func (b *planeGroup) p(dx, dy int64) int64 { return orZero(b.g, b.at()+dy*(b.width+8)+dx) }

func (b *planeGroup) findNeighbours() {
	for i, t := range neighbours {
		b.n[i] = b.p(t.dx, t.dy)
	}
}

func (b *planeGroup) decodeRows(coder groupCoder) {
	for b.y = range b.height {
		b.x, b.left, b.breaksAbove, b.breaks = 0, match{}, b.breaks, 0
		for b.x < b.width {
			b.findNeighbours()
			span := b.span()
			if span != 0 {
				length := coder.runLength(span)
				for range length {
					b.g[b.at()] = b.n[0]
					b.x++
				}
				if length == span {
					continue
				}
				b.findNeighbours()
			}
			b.findMatches()
			if broken := span != 0; b.isBilevel {
				coder.bilevelPixel(broken)
			} else {
				coder.fullPixel(broken)
			}
			b.x++
		}
	}
}

func (b *planeGroup) span() int64 {
	n := b.n
	if n[4] != n[0] || b.isBilevel && (n[1] != n[0] || n[5] != n[0]) {
		return 0
	}
	var f int64
	for f < min(b.width-b.x+4, 132) && b.p(f-2, -1) == n[8] && b.p(f-2, -2) == n[10] {
		f++
	}
	span := f - 4
	if span < 3 {
		return 0
	}
	if b.left.score >= 8 {
		for i := range min(span, b.left.distance) {
			if b.g[b.at()-b.left.distance+i] != n[0] {
				return i
			}
		}
	}
	return span
}

func (b *planeGroup) runLength(span int64) int64 {
	n, m := b.n, magnitude(span)
	shape := one(n[1] == n[0]) + 2*one(n[1] == n[5])
	contexts := []int64{
		(4*m+shape)*16 + bitLen(b.left.score),
		((4*(m/2)+min(b.breaks, 3))*4+min(b.breaksAbove, 3))*16 + b.history,
		hashAll(n[0], n[1], m/2),
		256*b.x + span,
	}
	cut := b.run.mix(contexts, 0, 0)
	b.history = (2*b.history + cut) & 15
	b.breaks += cut
	if cut == 0 {
		return span
	}
	return halve(span, func(node int64) int64 { return b.run.mix(contexts, node, 0) })
}

// halve finds the length of a run that is cut short.
func halve(span int64, decide func(node int64) int64) (length int64) {
	for high, node := span, int64(1); high-length > 1; {
		middle := (length + high) / 2
		bit := decide(node)
		node = 2*node + bit
		if bit == 1 {
			length = middle
		} else {
			high = middle
		}
	}
	return length
}

// Matches

func (b *planeGroup) findMatches() {
	b.m = [2]match{b.left, b.column[b.x]}
	if next := orZero(b.column, b.x+1); next.score > b.m[1].score || b.m[1].distance == b.left.distance {
		b.m[1] = next
	}
	for i, m := range b.m {
		b.guess[i] = b.g[b.at()-m.distance]
	}
}

func (b *planeGroup) evidence(id int64) int64 {
	return 64*bitLen(b.m[0].score) + 32*one(b.guess[0] == id) + 2*bitLen(b.m[1].score) + one(b.guess[1] == id)
}

func (b *planeGroup) storeAndFollow(id int64) {
	b.g[b.at()] = id
	var best match
	for i, m := range b.m {
		s := (m.score >> 2) * one(b.isBilevel)
		if b.guess[i] == id && m.distance != 0 {
			s = min(m.score+1, 255)
		}
		if s > best.score {
			best = match{m.distance, s}
		}
	}
	b.left, b.column[b.x] = best, best
}

func (b *planeGroup) search(id int64, keys ...int64) {
	for i := range size(keys) {
		j := [2]int64{i, hash(keys[i], id) >> (32 - b.tableBits)}
		if e, s := b.place[j], int64(4)>>i; b.left.score < s && e != 0 && b.g[e] == id && b.g[e-1] == b.n[0] {
			b.left = match{b.at() - e, s}
			b.column[b.x] = b.left
		}
		b.place[j] = b.at()
	}
}
