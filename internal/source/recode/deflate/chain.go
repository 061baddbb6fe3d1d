package deflate

// ringSize positions are indexed at a time: those a match can reach, and as
// many ahead. A position's place in a ring is its low 16 bits.
const ringSize = 1 << 16

const chainHashBits = 16

// A chain links each position to the previous one with the same hash. Links
// that lead to other strings only cost time, so heads are never cleared.
type chain struct {
	next   int    // the first position not linked yet
	origin uint32 // a position's stamp less the position
	heads  [1 << chainHashBits]uint32
	gaps   [ringSize]uint16 // the distance back, less one
}

// restart forgets all links; the next position to link is pos.
func (c *chain) restart(pos int) {
	c.origin += uint32(c.next-pos) + ringSize
	c.next = pos
}

func (c *chain) slide(n int) {
	c.origin += uint32(n)
	c.next = max(c.next-n, 0)
}

func (c *chain) link(pos int, hash uint16) {
	stamp := c.origin + uint32(pos)
	c.gaps[uint16(pos)] = uint16(min(stamp-c.heads[hash]-1, ringSize-1))
	c.heads[hash] = stamp
}

// extend links the positions whose first width bytes all lie before end.
func (c *chain) extend(bytes []byte, end, width int) {
	const golden = 0x9e3779b97f4a7c15
	pos := c.next
	if width > wordSize {
		for ; pos+width <= end; pos++ {
			mixed := (word(bytes, pos)*golden>>7 ^ word(bytes, pos+width-wordSize)) * golden
			c.link(pos, uint16(mixed>>(64-chainHashBits)))
		}
	}
	// The factor's low zeros shift the bytes after the first width away.
	factor := uint64(golden) << max(64-8*width, 0)
	for ; pos+width <= end; pos++ {
		c.link(pos, uint16(word(bytes, pos)*factor>>(64-chainHashBits)))
	}
	c.next = pos
}

// unmatched counts the positions from pos to end, in a row, whose first width
// bytes surely do not occur earlier. Whether a link is a chance one cannot
// be foreseen, so it follows two without branching.
func (c *chain) unmatched(bytes []byte, pos, end, width int) int {
	mask := uint64(1)<<(8*width) - 1
	for p := pos; p < end; p++ {
		reach, here := min(p, maxDistance), word(bytes, p)
		differs := func(distance int) uint64 {
			beyond := (reach - distance) >> 31 // all ones, or none
			return (word(bytes, p-distance&^beyond)^here)&mask | uint64(beyond)
		}
		first := c.back(p, 0)
		second := c.back(p, first)
		if differs(first) == 0 || differs(second) == 0 || c.back(p, second) <= reach {
			return p - pos
		}
	}
	return end - pos
}

// back returns the distance from pos to the link after the one at distance.
func (c *chain) back(pos, distance int) int {
	return distance + int(c.gaps[uint16(pos-distance)]) + 1
}

// A zlibHash is the hash of three bytes that zlib uses with a table of 1<<bits.
type zlibHash struct {
	shift uint
	mask  uint32
}

func newZlibHash(bits int) zlibHash { return zlibHash{uint(bits+2) / 3, 1<<bits - 1} }

func (h zlibHash) of(bytes []byte, pos int) uint16 {
	b := bytes[pos : pos+3]
	return uint16(((uint32(b[0])<<(h.shift&7)^uint32(b[1]))<<(h.shift&7) ^ uint32(b[2])) & h.mask)
}

// A ranking tells how far along an encoder's hash chain a match lies, without
// walking that chain: it numbers the positions of each hash.
type ranking struct {
	next    int
	counts  [1 << 16]uint16
	serials [ringSize]uint16
}

func (r *ranking) number(pos int, hash uint16) {
	serial := r.counts[hash] + 1
	r.counts[hash], r.serials[uint16(pos)] = serial, serial
}

// extendThree ranks by zlib's hash the positions whose bytes lie before end.
func (r *ranking) extendThree(bytes []byte, end int, hash zlibHash) {
	pos := r.next
	for ; pos+3 <= end; pos++ {
		r.number(pos, hash.of(bytes, pos))
	}
	r.next = pos
}

// extendFour is extendThree for the four-byte hash that newer encoders use.
func (r *ranking) extendFour(bytes []byte, end int) {
	pos := r.next
	for ; pos+4 <= end; pos++ {
		r.number(pos, uint16(uint32(word(bytes, pos))*2654435761>>16))
	}
	r.next = pos
}

// rank is 1 for the nearest position with the hash of pos, 2 for the next, and so on.
func (r *ranking) rank(pos, distance int) int {
	return int(r.serials[uint16(pos)] - r.serials[uint16(pos-distance)])
}
