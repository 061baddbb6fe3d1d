package ccitt

import (
	"bytes"
	"math/bits"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// An analyzer follows a Decoder row by row, and holds the stream against the guesses.
type analyzer struct {
	*Model
	guesses recipe.GuessWriter
	decoder Decoder
	in      bitReader
	guess   bitString
}

// Analyze writes the corrections that rebuild the start of a stream from the rows
// that a Decoder reads. It returns how many bytes of the stream they rebuild.
func (m *Model) Analyze(w recipe.Writer, stream []byte, scheme Scheme, width, rows int) int64 {
	m.beginStream(width)
	a := analyzer{Model: m, guesses: recipe.GuessWriter{Writer: w}, in: bitReader{stream: stream}}
	a.decoder.Reset(stream, scheme, width)
	for range rows {
		coded := a.decoder.decodeRow()
		m.advance()
		m.row.take(&a.decoder.row)
		a.checkLead(coded)
		twoDimensional := m.beginRow(int64(coded.start))
		for p := rowStart; p.a0 < width; {
			p = a.checkStep(p, twoDimensional, coded.end)
		}
	}
	a.checkEnding()
	a.guesses.End()
	return int64(a.in.at+7) / 8
}

// leads reports whether a style gives just the bits before a row, and the right kind of row.
func (a *analyzer) leads(s leadStyle, coded codedRow) bool {
	a.putLead(a.guess.reset(), s, int64(a.in.at))
	return a.in.at+a.guess.length == coded.start && a.twoDimensional(s) == coded.twoDimensional &&
		a.in.takeString(&a.guess, coded.start)
}

func (a *analyzer) checkLead(coded codedRow) {
	if a.leads(a.lead, coded) {
		a.guesses.Hit()
		return
	}
	literal := new(bitString)
	s, fits := a.findLead(coded)
	if !fits {
		literal = a.in.cut(coded.start - int(endOfLine.length)*bit(s.endOfLine) - bit(s.tag))
		a.in.at = coded.start
	}
	a.lead = s
	a.guesses.Miss()
	for _, v := range []int{bit(s.endOfLine) + 2*bit(s.tag) + 4*s.alignment, s.period, s.least} {
		a.guesses.Number(int64(v))
	}
	literal.write(a.guesses.Writer)
}

// findLead returns the style that fits a row and differs least from the last. If
// none fits, it returns one with no fill.
func (a *analyzer) findLead(coded codedRow) (s leadStyle, fits bool) {
	s = leadStyle{endOfLine: coded.afterEndOfLine, tag: coded.tagged, period: a.lead.period}
	switch {
	case a.twoDimensional(s) == coded.twoDimensional:
	case !coded.twoDimensional:
		s.period = max(a.sinceRuns, 1)
	case a.sinceRuns < 0:
		s.period = 0
	default:
		s.period = maxPeriod
	}
	for _, least := range []int{a.lead.least, 0, min(coded.start-int(a.rowStart), maxLeast)} {
		for _, alignment := range []int{a.lead.alignment, 0, 1, 2} {
			trial := s
			if trial.least, trial.alignment = least, alignment; a.leads(trial, coded) {
				return trial, true
			}
		}
	}
	return s, false
}

// checkStep settles the step at a pen, in a row whose bits stop at end.
func (a *analyzer) checkStep(p pen, twoDimensional bool, end int) pen {
	// Avoiding more comes first, so that an encoder's habit is soon learned whole.
	for i, avoided := range [...]modeSet{a.avoided, a.avoided | noPass, a.avoided | noVertical, noPass | noVertical, 0, noPass, noVertical} {
		next := a.putStep(a.guess.reset(), p, twoDimensional, avoided)
		if !a.in.takeString(&a.guess, end) {
			continue
		}
		if i == 0 {
			a.guesses.Hit()
		} else {
			a.guesses.Check(int(a.avoided), int(avoided))
		}
		a.avoided = avoided
		return next
	}
	trial, width := a.in, a.row.width
	s, ok := a.decoder.readStep(&trial, p, twoDimensional)
	if !ok || trial.at > end {
		trial.at, s.pen = end, pen{width, white}
	}
	s.a0 = min(s.a0, width)
	a.guesses.Miss()
	a.guesses.Number(int64(literalStep))
	a.in.cut(trial.at).write(a.guesses.Writer)
	a.guesses.Number(int64(2*(width-s.a0) + s.color))
	return s.pen
}

// checkEnding covers the bits up to the stream's last 1 if they are few, and
// otherwise only those that complete a byte.
func (a *analyzer) checkEnding() {
	end := (a.in.at + 7) &^ 7
	if rest := bytes.TrimRight(a.in.stream[end/8:], "\x00"); end+8*len(rest)-a.in.at <= maxEnding {
		end += 8 * len(rest)
	}
	a.guess.reset().putString(a.ending)
	a.guess.putZeros(-(a.in.at + a.guess.length) & 7)
	if a.in.at+a.guess.length >= end && a.in.takeString(&a.guess, 8*len(a.in.stream)) {
		a.guesses.Hit()
		return
	}
	if end > a.in.at {
		end = max(a.in.at, end-bits.TrailingZeros8(a.in.stream[end/8-1]))
	}
	a.ending = a.in.cut(end)
	a.guesses.Miss()
	a.ending.write(a.guesses.Writer)
}
