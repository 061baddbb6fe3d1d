package reference

const lzwClear, lzwEnd = 256, 257

// lzwCoder is what the LZW of source-tiff.md keeps for a whole file.
type lzwCoder struct {
	limit    int64
	watching bool
}

type lzwSegment struct {
	*lzwCoder
	left       []byte
	codes      bitString
	dictionary map[int64]int64 // by 256 · code + byte
	length     [4096]int64

	next, in, out, checkpoint, ratio int64
	fell                             bool
}

func (c *lzwCoder) code(plain []byte, oldStyle bool, s *series) []byte {
	z := &lzwSegment{
		lzwCoder: c, left: plain, codes: bitString{lowFirst: oldStyle}, dictionary: map[int64]int64{},
		next: 258, in: 1, out: 9, checkpoint: 10000,
	}
	for first := true; len(z.left) > 0; first = false {
		guess := z.guess(first)
		code := guess
		if !s.guessIsRight() {
			code = s.numberIn(0, min(z.next, 1<<z.width())-1, "an LZW code")
			must(code != lzwEnd, "no end code before the end")
		}
		z.codes.put(code, z.width())
		if code != lzwClear {
			z.use(code)
		} else if !first {
			z.clear(guess)
		}
	}
	z.finish(s)
	return z.codes.bytes
}

func (z *lzwSegment) width() int64 { return min(12, bitLen(z.next-one(z.codes.lowFirst))) }

func (z *lzwSegment) guess(first bool) int64 {
	if first || z.next >= z.limit || z.fell {
		return lzwClear
	}
	code := int64(z.left[0])
	for _, b := range z.left[1:] {
		longer, exists := z.dictionary[256*code+int64(b)]
		if !exists {
			break
		}
		code = longer
	}
	return code
}

func (z *lzwSegment) clear(guess int64) {
	if guess != lzwClear && z.next > 258 {
		z.limit = z.next
	}
	z.in, z.out, z.ratio, z.fell = 0, z.width(), 0, false
	z.next = 258
	clear(z.dictionary)
}

func (z *lzwSegment) use(code int64) {
	if z.next >= z.limit {
		z.limit = 8192
	}
	if z.fell {
		z.watching, z.fell = false, false
	}
	length, width := max(z.length[code], 1), z.width()
	z.left = z.left[min(length, size(z.left)):]
	if z.next < 4096 && len(z.left) > 0 {
		z.length[z.next], z.dictionary[256*code+int64(z.left[0])] = length+1, z.next
	}
	z.in, z.out, z.next = z.in+length, z.out+width, min(z.next+1, 8191)
	if z.watching && z.in >= z.checkpoint && z.next < z.limit && z.width() == width {
		r := z.in * 256 / z.out
		z.fell, z.ratio, z.checkpoint = r <= z.ratio, r, z.in+10000
	}
}

func (z *lzwSegment) finish(s *series) {
	if !s.guessIsRight() {
		k := z.codes.lacking()
		z.codes.put(s.numberIn(0, 1<<k-1, "the last bits"), k)
		return
	}
	if z.next >= z.limit {
		z.codes.put(lzwClear, z.width())
		z.next = 258
	}
	z.codes.put(lzwEnd, z.width())
}
