package packbits

// lookahead is enough plain bytes to decide any packet.
const lookahead = 2 * maxPacket

// A Model guesses the packets of streams, and learns from one stream to the
// next which rule their encoder follows. The zero value expects libtiff.
type Model struct {
	rule  rule
	score [ruleCount]int64
}

// A rule is a way of packing: what becomes of two equal bytes, plus flags.
type rule int

const (
	joinsLiterals rule = iota // a pair is a run unless it lies between literals
	alwaysRun
	neverRun
	startsRun // a pair is a run unless it follows a literal

	pairMask     rule = 3
	crossesRows  rule = 4
	shortPackets rule = 8 // at most 127 bytes
	ruleCount         = 16
)

// learn credits the rules that would have been right, and takes the best of them.
func (m *Model) learn(actual header, window []byte, rowLeft int) {
	best := int64(0)
	for r := range rule(ruleCount) {
		if r.guess(window, rowLeft) != actual {
			continue
		}
		if m.score[r]++; m.score[r] > best {
			m.rule, best = r, m.score[r]
		}
	}
}

func (r rule) guess(window []byte, rowLeft int) header {
	if r&crossesRows == 0 {
		window = window[:min(len(window), rowLeft)]
	}
	limit, pairs := maxPacket, r&pairMask
	if r&shortPackets != 0 {
		limit--
	}
	if n := repeats(window, limit); n > 2 || n == 2 && pairs != neverRun {
		return run(n)
	}
	length := 1
	for length < min(limit, len(window)) {
		n := repeats(window[length:], 3)
		if n == 3 || n == 2 && pairs == alwaysRun {
			break
		}
		if n == 2 && pairs == joinsLiterals && (length+2 > limit || repeats(window[length+2:], 2) != 1) {
			break
		}
		length++
	}
	return literal(length)
}

// repeats counts the bytes at the start of b that equal the first, up to limit.
func repeats(b []byte, limit int) int {
	n := 0
	for n < min(limit, len(b)) && b[n] == b[0] {
		n++
	}
	return n
}
