package reference

// packBitsCoder is the PackBits of source-tiff.md.
type packBitsCoder struct {
	rule   int64
	scores [16]int64
}

func (c *packBitsCoder) code(plain []byte, rowSize int64, s *series) (out []byte) {
	for at := int64(0); at < size(plain); {
		left, row := plain[at:], plain[at:(at/rowSize+1)*rowSize]
		header := packBitsGuess(c.rule, left, row)
		if !s.guessIsRight() {
			guess := header
			if header = s.numberIn(0, 255, "a packet's header"); header != guess {
				c.learn(header, left, row)
			}
		}
		out = append(out, byte(header))
		if header < 128 {
			out = append(out, left[:min(header+1, size(left))]...)
			at += header + 1
		} else if header > 128 {
			out = append(out, left[0])
			at += 257 - header
		}
	}
	return out
}

func (c *packBitsCoder) learn(header int64, left, row []byte) {
	var highest int64
	for rule := range int64(16) {
		if packBitsGuess(rule, left, row) == header {
			if c.scores[rule]++; c.scores[rule] > highest {
				c.rule, highest = rule, c.scores[rule]
			}
		}
	}
}

// packBitsGuess is given the bytes that remain, and those of them in the current row.
func packBitsGuess(rule int64, left, row []byte) int64 {
	b, limit, pairs := row, 128-rule>>3, rule&3
	if rule&4 != 0 {
		b = left
	}
	same := func(p, most int64) (n int64) {
		for n < most && p+n < size(b) && b[p+n] == b[p] {
			n++
		}
		return n
	}
	if n := same(0, limit); n > 2 || n == 2 && pairs != 2 {
		return 257 - n
	}
	length := int64(1)
	for ; length < limit && length < size(b); length++ {
		n := same(length, 3)
		if n == 3 || n == 2 && (pairs == 1 || pairs == 0 && (length+2 > limit || same(length+2, 2) != 1)) {
			break
		}
	}
	return length - 1
}
