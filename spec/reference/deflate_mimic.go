package reference

// Section 4 of deflate.md.

// By level.
var (
	zlibGood  = [10]int64{1: 4, 4, 4, 4, 8, 8, 8, 32, 32}
	zlibLazy  = [10]int64{1: 4, 5, 6, 4, 16, 16, 32, 128, 258}
	zlibNice  = [10]int64{1: 8, 16, 32, 16, 32, 128, 128, 258, 258}
	zlibDepth = [10]int64{1: 4, 8, 32, 16, 32, 128, 256, 1024, 4096}
)

type zlibMiss struct {
	hits   int64
	actual zlibToken
}

func (z *zlibStream) readMiss() *zlibMiss {
	if !z.flag("missed") {
		return nil
	}
	return &zlibMiss{z.number(32767, "hits"), z.spelled("missSpelling")}
}

// mimickedToken also returns the next miss.
func (z *zlibStream) mimickedToken(p int64, miss *zlibMiss) (zlibToken, *zlibMiss) {
	t := z.predict(p)
	if t.n < 3 {
		t = zlibLiteral
	}
	if miss != nil && miss.hits == 0 {
		t, miss = miss.actual, z.readMiss()
	} else if miss != nil {
		miss.hits--
	}
	z.checkToken(p, t)
	if z.parser == 2 && t.n > zlibLazy[z.level] {
		for i := p + 1; i < p+t.n; i++ {
			z.skipped[i] = true
		}
	}
	return t, miss
}

// predict gives fewer than 3 bytes for none, as do the searches below.
func (z *zlibStream) predict(p int64) (t zlibToken) {
	switch z.parser {
	case 1:
		if p >= max(z.floor, 1) {
			return zlibToken{z.matchLength(p, 1), 1}
		}
	case 2:
		return z.search(p, 3, zlibDepth[z.level])
	case 3, 4:
		return z.lazyMatch(p, 3)
	case 5:
		return z.lazyMatch(p, 6)
	}
	return t
}

func (z *zlibStream) search(p, shortest, depth int64) (best zlibToken) {
	edge, rank := int64(1)<<z.windowBits-262, int64(0)
	for d := range z.distances(p, z.hashBits, min(edge, p-z.floor)) {
		if z.skipped[p-d] {
			continue
		}
		if rank++; rank > depth || d == edge && rank > 1 {
			break
		}
		if n := z.matchLength(p, d); n >= shortest {
			if best, shortest = (zlibToken{n, d}), n+1; n >= zlibNice[z.level] {
				break
			}
		}
	}
	if z.parser == 3 && best.n == 3 && best.d > 4096 {
		return zlibToken{}
	}
	return best
}

func (z *zlibStream) lazyMatch(p, shortest int64) zlibToken {
	t, depth := z.deferred, zlibDepth[z.level]
	if t.n == 0 || z.deferredAt != p {
		t = z.search(p, shortest, depth)
	}
	if t.n == 0 || t.n >= zlibLazy[z.level] {
		return t
	}
	if t.n >= zlibGood[z.level] {
		depth /= 4
	}
	u := z.search(p+1, t.n+1, depth)
	if u.n == 0 {
		return t
	}
	z.deferred, z.deferredAt = u, p+1
	return zlibToken{}
}
