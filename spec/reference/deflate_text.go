package reference

import "encoding/binary"

// zlibText is the plain bytes, and the searches in them that deflate.md defines
// by trying every distance. Chains of equal hashes pass over the hopeless ones.
type zlibText struct {
	plain  []byte
	limit  int64
	chains [18]*zlibChain // of H3 by its bits, and last of H4
}

const zlibH4 = 17

// A zlibChain has for each position the latest earlier one with the same hash,
// or −1, and how many such there are.
type zlibChain struct{ previous, rank []int32 }

func (t *zlibText) hash(p, bits int64) int64 {
	if bits == zlibH4 {
		return int64(binary.LittleEndian.Uint32(t.plain[p:]) * 2654435761 >> 16)
	}
	s := (bits + 2) / 3
	return (int64(t.plain[p])<<(2*s) ^ int64(t.plain[p+1])<<s ^ int64(t.plain[p+2])) & (1<<bits - 1)
}

func (t *zlibText) chain(bits int64) *zlibChain {
	if t.chains[bits] == nil {
		n := max(size(t.plain)-2-one(bits == zlibH4), 0)
		c, latest := &zlibChain{make([]int32, n), make([]int32, n)}, map[int64]int32{}
		for p := range n {
			h := t.hash(p, bits)
			if c.previous[p] = latest[h] - 1; latest[h] > 0 {
				c.rank[p] = c.rank[c.previous[p]] + 1
			}
			latest[h] = int32(p + 1)
		}
		t.chains[bits] = c
	}
	return t.chains[bits]
}

// matchLength is L.
func (t *zlibText) matchLength(p, d int64) (n int64) {
	for most := min(258, t.limit-p); n < most && t.plain[p+n] == t.plain[p+n-d]; {
		n++
	}
	return n
}

// distances yields, in rising order and up to farthest, each d at which H3 of
// that many bits is as at p.
func (t *zlibText) distances(p, bits, farthest int64) func(func(int64) bool) {
	return func(yield func(int64) bool) {
		if t.limit-p < 3 {
			return
		}
		previous := t.chain(bits).previous
		for q := int64(previous[p]); q >= 0 && p-q <= farthest && yield(p-q); {
			q = int64(previous[q])
		}
	}
}

// A zlibFront lists matches that are each longer than all before.
type zlibFront []zlibToken

func (f zlibFront) longest() zlibToken { return orZero(f, size(f)-1) }

func (f zlibFront) with(t zlibToken) zlibFront {
	if t.n >= 3 && t.n > f.longest().n {
		return append(f, t)
	}
	return f
}

// front is F.
func (t *zlibText) front(p int64) (f zlibFront) {
	var n int64
	for d := range t.distances(p, 15, 32768) {
		if t.plain[p+n] == t.plain[p+n-d] {
			f = f.with(zlibToken{t.matchLength(p, d), d})
			if n = f.longest().n; n == min(258, t.limit-p) {
				break
			}
		}
	}
	return f
}

// rankClass is r3 or r4, given 3 or 4. The match makes the hashes at q and q − d equal.
func (t *zlibText) rankClass(bytes int64, m zlibToken, q int64) int64 {
	if m.n < bytes {
		return 0
	}
	rank := t.chain([]int64{3: 15, 4: zlibH4}[bytes]).rank
	return 1 + min(14, bitLen(int64(rank[q]-rank[q-m.d]-1)))
}
