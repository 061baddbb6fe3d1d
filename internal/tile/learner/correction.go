package learner

import "math/bits"

const (
	maxRadius = 15
	maxWindow = 2*maxRadius + 1
	// tallies are kept in no context, given one earlier plane, and given two.
	tallies = references + 1
	// The clues about a level are two counts of the neighbours' votes, and then its tallies.
	ballots = 2
	clues   = ballots + tallies
)

// A correction reweights the levels near the mixture's mean by what a smooth
// distribution cannot know: which colours the image uses, and which its neighbours have.
type correction struct {
	earlier int
	// Tallies go by the low bytes of levels, and a context's are made when it first comes.
	contexts [tallies][]*[256]tally
	current  [tallies]*[256]tally
	logs     *[maxTally]uint8
	// biases has what each state of a clue adds to a log weight, in 65536ths of an octave.
	biases [clues][maxStates]int32

	// The window is count levels from first. Its masses are the mixture's, and
	// its weights, in 65536ths, what they are multiplied by.
	first, count int32
	states       [maxWindow][clues]uint16
	masses       [maxWindow]int32
	weights      [maxWindow]int64
	// starts cuts the coder's range into the levels below the window, each level in it, and those above.
	starts [maxWindow + 3]uint32
}

func newCorrection(earlier int) *correction {
	c := &correction{earlier: earlier, logs: tallyLogs()}
	for i := range earlier + 1 {
		c.contexts[i] = make([]*[256]tally, 1<<(8*i))
	}
	return c
}

// votes has what each causal neighbour adds to a level's state by suggesting it.
var votes = [...]uint16{1, 2, 4, 4, 12, 12, 12, 12, 12, 12, 12, 12}

// look places the window, and finds the state of each clue for its levels.
func (c *correction) look(m *mixture, scale int32, records []int32, at int, neighbours *[len(causal)]int) {
	centre, radius := m.centre(), min(2+scale*3>>8, maxRadius)
	c.first = max(centre-radius, 0)
	c.count = min(centre+radius+1, m.levels) - c.first
	states := c.states[:c.count]
	clear(states)

	first, second := records[at+valueField+1], records[at+valueField+2]
	for i, context := range [tallies]int32{0, first >> 8 & 255, first>>8&255 | second&0xff00} {
		if i > c.earlier {
			break
		}
		row := c.contexts[i][context]
		if row == nil {
			row = new([256]tally)
			c.contexts[i][context] = row
		}
		c.current[i] = row
		for j := range states {
			states[j][ballots+i] = row[uint8(int(c.first)+j)].state(c.logs)
		}
	}
	for i, vote := range votes {
		r := (*[3]int32)(records[at+neighbours[i]:])
		// A neighbour that differs from this pixel by a grey suggests the same difference here.
		step := first - r[valueField+1]
		if c.earlier == 2 && step != second-r[valueField+2] {
			continue
		}
		if j := uint32((r[valueField]+step)>>8 - c.first); j < uint32(len(states)) {
			states[j][min(abs(step), 1)] += vote
		}
	}
}

// weigh sets the coder's intervals.
func (c *correction) weigh(m *mixture) {
	var shares [maxWindow + 2]int64
	edge, used := m.below(c.first), ballots+1+c.earlier
	shares[0] = int64(edge)
	total := shares[0]
	for j := range c.count {
		log := int32(0)
		for i, state := range c.states[j][:used] {
			log += c.biases[i][state%maxStates]
		}
		next := m.below(c.first + j + 1)
		c.masses[j], c.weights[j], edge = next-edge, exp2(clamp(log>>8, 12*one)), next
		shares[j+1] = int64(c.masses[j]) * c.weights[j] >> 16
		total += shares[j+1]
	}
	shares[c.count+1] = int64(certain - edge)
	shift := max(bits.Len64(uint64(total+shares[c.count+1]))-23, 0)
	for j, share := range shares[:c.count+2] {
		c.starts[j+1] = c.starts[j] + uint32(share>>(shift&63)) + 1
	}
}

// learn moves each bias along the gradient of the log probability, and keeps the tallies.
func (c *correction) learn(level int32) {
	inverse, used := 1<<40/uint64(c.starts[c.count+2]), ballots+1+c.earlier
	for j := range c.count {
		slope := -int32(uint64(c.starts[j+2]-c.starts[j+1]) * inverse >> 24)
		if c.first+j == level {
			slope += 1 << 16
		}
		step := (slope + 32) >> 6
		for i, state := range c.states[j][:used] {
			bias := &c.biases[i][state%maxStates]
			*bias = clamp(*bias+step, 8<<16)
		}
		for _, row := range c.current[:c.earlier+1] {
			row[uint8(c.first+j)].add(0, uint16((c.masses[j]+1<<22)>>23))
		}
	}
	if level >= c.first && level < c.first+c.count {
		for _, row := range c.current[:c.earlier+1] {
			row[uint8(level)].add(once, 0)
		}
	}
}
