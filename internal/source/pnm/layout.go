package pnm

import "bytes"

const (
	maxDigits    = 5
	maxPosition  = 4095
	maxRemember  = 16
	shapeCount   = 2 * maxDigits
	bySampleRank = 0
	byColumn     = 1
)

// A gap is the text before a plain sample: space, comments and leading zeros.
type gap struct {
	seen   bool
	length uint8
	text   [maxRemember]byte
}

func (g *gap) bytes() []byte { return g.text[:g.length] }

// A layout guesses each gap from earlier ones. Writers break lines after so many
// samples or at some column, so it tries both rules and trusts the better.
type layout struct {
	byShape  [shapeCount]gap
	tables   [2][maxPosition + 1][shapeCount]gap
	position [2]int
	misses   [2]int64
}

// shape is what a gap may depend on besides its place in the line.
func shape(startsRow bool, digits int) int {
	if startsRow {
		return maxDigits + digits - 1
	}
	return digits - 1
}

func (l *layout) guessBy(rule, shape int) []byte {
	if g := &l.tables[rule][l.position[rule]][shape]; g.seen {
		return g.bytes()
	}
	return l.byShape[shape].bytes()
}

// guess is valid until the next call of learn.
func (l *layout) guess(shape int) []byte {
	if l.misses[byColumn] < l.misses[bySampleRank] {
		return l.guessBy(byColumn, shape)
	}
	return l.guessBy(bySampleRank, shape)
}

// learn takes the true gap before a sample of so many digits.
func (l *layout) learn(shape int, text []byte, digits int) {
	for rule := range l.tables {
		if !bytes.Equal(l.guessBy(rule, shape), text) {
			l.misses[rule]++
		}
	}
	if len(text) <= maxRemember {
		g := gap{seen: true}
		g.length = uint8(copy(g.text[:], text))
		l.byShape[shape] = g
		for rule, position := range l.position {
			l.tables[rule][position][shape] = g
		}
	}
	if lineEnd := bytes.LastIndexAny(text, "\r\n"); lineEnd >= 0 {
		l.position, text = [2]int{}, text[lineEnd+1:]
	}
	l.position[bySampleRank] = min(l.position[bySampleRank]+1, maxPosition)
	l.position[byColumn] = min(l.position[byColumn]+len(text)+digits, maxPosition)
}
