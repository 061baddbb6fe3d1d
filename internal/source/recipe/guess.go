package recipe

import "math"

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
	g.Number(g.hits + 1)
	g.hits = 0
}

// Check records a guess whose correction is the true value, as a number.
func (g *GuessWriter) Check(guess, actual int) {
	if guess == actual {
		g.Hit()
		return
	}
	g.Miss()
	g.Number(int64(actual))
}

// End closes the series. Its last run is not counted, so that all series
// without a miss look alike to the compressor.
func (g *GuessWriter) End() {
	if g.hits > 0 {
		g.Number(0)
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
		g.hits = g.run()
	}
	g.counted = g.hits > 0
	g.hits--
	return g.counted
}

// run reads how many guesses are right before the next miss.
func (r *Reader) run() int64 {
	if n := r.Number(math.MaxInt64); n > 0 {
		return n - 1
	}
	return math.MaxInt64
}

// Skip passes over a series of count guesses, calling correction for each miss.
func (r *Reader) Skip(count int64, correction func()) {
	for count > 0 && r.err == nil {
		if count -= r.run(); count > 0 {
			correction()
			count--
		}
	}
}
