package learner

import "sync"

const (
	// once is a tally's unit.
	once     = 128
	maxTally = 1 << 15
	// maxStates bounds the states of any clue.
	maxStates = 1024
)

// A tally sets how often a level came in some context against how often the mixture expected it.
type tally struct{ seen, expected uint16 }

// tallyLogs has about 16·log2 of each count, plus a quarter of one sample as a prior.
var tallyLogs = sync.OnceValue(func() *[maxTally]uint8 {
	var logs [maxTally]uint8
	for count := range logs {
		logs[count] = uint8(log2(int32(count)+once/4)>>4 - 4*16)
	}
	return &logs
})

// state sorts a tally by the octave of its count, and by its ratio in quarters of an octave.
func (t tally) state(logs *[maxTally]uint8) uint16 {
	seen := int32(logs[t.seen%maxTally])
	return uint16(seen>>4<<6 + clamp((seen-int32(logs[t.expected%maxTally])+2)>>2, 31) + 32)
}

func (t *tally) add(seen, expected uint16) {
	t.seen, t.expected = t.seen+seen, t.expected+expected
	if t.seen|t.expected >= maxTally {
		t.seen, t.expected = t.seen/2, t.expected/2
	}
}
