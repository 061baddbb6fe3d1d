package recipe

import (
	"bytes"
	"math"
)

// A GuessWriter records which of a series of guesses were wrong. Until End,
// nothing else may be written to the recipe but a correction after each Miss.
type GuessWriter struct {
	Writer
	hits int64
}

// Hit records a right guess.
func (g *GuessWriter) Hit() { g.hits++ }

// Miss records a wrong guess. The caller then writes the correction.
func (g *GuessWriter) Miss() {
	g.Number(g.hits)
	g.hits = 0
}

// End closes the series.
func (g *GuessWriter) End() {
	if g.hits > 0 {
		g.Miss()
	}
}

// Repeat guesses that actual equals last, which is as long, and then makes it so.
func (g *GuessWriter) Repeat(last, actual []byte) {
	switch {
	case len(last) == 0:
	case bytes.Equal(last, actual):
		g.Hit()
	default:
		g.Miss()
		g.Raw(actual)
		copy(last, actual)
	}
}

// A GuessReader reads one series written by a GuessWriter.
type GuessReader struct {
	*Reader
	hits    int64
	counted bool
}

// Hit reports whether the next guess is right. If not, the caller reads the
// correction.
func (g *GuessReader) Hit() bool {
	if !g.counted {
		g.hits = g.Number(math.MaxInt64)
	}
	g.counted = g.hits > 0
	g.hits--
	return g.counted
}

// Repeat leaves last as it is, or overwrites it with the correction.
func (g *GuessReader) Repeat(last []byte) {
	if len(last) > 0 && !g.Hit() {
		g.Raw(last)
	}
}

// Skip passes over a series of count guesses, calling correction for each miss.
func (r *Reader) Skip(count int64, correction func()) {
	for count > 0 && r.err == nil {
		if count -= r.Number(math.MaxInt64); count > 0 {
			correction()
			count--
		}
	}
}
