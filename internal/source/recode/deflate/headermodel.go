package deflate

import (
	"github.com/mdlz/mdlz/arith"
	"github.com/mdlz/mdlz/internal/entropy"
)

// A headerModel codes a dynamic block's header, given tokens of the block.
type headerModel struct {
	exact               arith.Bit
	literals, distances arith.Number
	asGuessed           mixer
	asPrevious          mixer
	longer              mixer
	lengthStep          [2]arith.Number
	useRun              [2][8]arith.Bit
	shortfall           [2]arith.Number
	runLength           [2]arith.Number
	runCodes            arith.Number
}

// code uses guess as scratch space.
func (m *headerModel) code(c *coder, h, guess *header, tokens []token) {
	var counts census
	counts.add(tokens)
	guess.predict(&counts)
	if c.flag(&m.exact, h.equal(guess)) {
		*h, *guess = *guess, *h
		return
	}
	h.literals = c.near(&m.literals, h.literals, guess.literals, 257, maxLiteralCodes)
	h.distances = c.near(&m.distances, h.distances, guess.distances, 1, maxDistanceCodes)
	m.codeLengths(c, h.literalLengths(), guess.literalLengths(), counts.literals[:])
	m.codeLengths(c, h.distanceLengths(), guess.distanceLengths(), counts.distances[:])
	m.codeRuns(c, h)
	for symbol, n := range zlibRunLengths(h.runs) {
		model := &m.runLength[entropy.ToBit(n == 0)]
		h.runLengths[symbol] = uint8(c.near(model, int(h.runLengths[symbol]), int(n), 0, maxRunLength))
	}
	used := usedRunCodes(&h.runLengths)
	h.runCodes = used + c.number(&m.runCodes, h.runCodes-used, runSymbols-used)
}

// at returns list[i], or zero outside the list.
func at[T uint8 | int](list []T, i int) int {
	if i < 0 || i >= len(list) {
		return 0
	}
	return int(list[i])
}

func clamp(v, low, high int) int { return min(max(v, low), high) }

func (m *headerModel) codeLengths(c *coder, lengths, guesses []uint8, counts []int) {
	total := 1
	for _, count := range counts {
		total += count
	}
	logTotal := log2(uint32(total))
	// lastError is by how much the latest symbol with a guess differed, for
	// each small count: encoders break ties between those in their own ways.
	var lastError [16]int
	history, same := 0, 0
	for i := range lengths {
		guess, previous, count := at(guesses, i), at(lengths, i-1), at(counts, i)
		slack := 0 // where the ideal length lies around the guess
		if count > 0 {
			slack = 1 + clamp((int(logTotal-log2(uint32(count)))-guess*oneBit+oneBit)>>5, 0, 14)
		}
		rare := min(count, 15)
		step, nextStep := clamp(previous-guess, -3, 3)+3, clamp(at(guesses, i+1)-guess, -2, 2)+2
		picks := contexts{
			slack*8 + step,
			rare*8 + clamp(lastError[rare], -2, 2) + 2,
			(step*5+nextStep)*8 + min(same, 3)*2 + entropy.ToBit(count == 0),
			history*2 + entropy.ToBit(count == 0),
			guess*16 + previous,
			i/8*2 + entropy.ToBit(count == 0),
			(rare*8+step)*4 + min(same, 3),
			(step*8+clamp(at(guesses, i+2)-previous, -2, 2)+2)*8 + clamp(at(guesses, i+1)-previous, -2, 2) + 2,
		}
		n := m.codeLength(c, int(lengths[i]), guess, previous, picks)
		lengths[i], lastError[rare] = uint8(n), n-guess
		history = (history*2 + entropy.ToBit(n != guess)) % 16
		same = (same + 1) * entropy.ToBit(n == previous)
	}
}

func (m *headerModel) codeLength(c *coder, n, guess, previous int, picks contexts) int {
	switch {
	case m.asGuessed.code(c, n == guess, 8*oneBit, picks):
		return guess
	case previous != guess && m.asPrevious.code(c, n == previous, 0, picks):
		return previous
	case guess == 0:
		return c.near(&m.lengthStep[0], n, previous, 1, maxCodeLength)
	case guess < maxCodeLength && m.longer.code(c, n > guess, 0, picks):
		return guess + 1 + c.number(&m.lengthStep[1], n-guess-1, maxCodeLength-guess-1)
	}
	return guess - 1 - c.number(&m.lengthStep[1], guess-1-n, guess-1)
}

func (m *headerModel) codeRuns(c *coder, h *header) {
	lengths := h.allLengths()
	if c.Reading() {
		h.runs = h.runs[:0]
	}
	for i, k := 0, 0; i < len(lengths); k++ {
		if c.Reading() {
			h.runs = append(h.runs, run{})
		}
		r, value := h.runs[k], lengths[i]
		n := streak(lengths[i:], value)
		// try asks whether a run of one kind is used, and if so how long it is.
		try := func(kind int, used bool, longest int) int {
			if n < minRun || !c.flag(&m.useRun[kind][min(n-minRun, 7)], used) {
				return 0
			}
			longest = min(n, longest)
			return longest - c.number(&m.shortfall[kind], longest-int(r.count), longest-minRun)
		}
		h.runs[k] = run{value, 1}
		if value == 0 {
			if count := try(0, r.symbol > repeatPrevious, maxZeros); count > 0 {
				h.runs[k] = zeroRun(count)
			}
		}
		if h.runs[k].count == 1 && i > 0 && lengths[i-1] == value {
			if count := try(1, r.symbol == repeatPrevious, maxRepeat); count > 0 {
				h.runs[k] = run{repeatPrevious, uint8(count)}
			}
		}
		i += int(h.runs[k].count)
	}
}
