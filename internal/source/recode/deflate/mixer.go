package deflate

import (
	"math/bits"
	"sync"

	"github.com/mdlz/mdlz/internal/entropy"
)

// oneBit is the fixed-point unit of costs and of log odds.
const oneBit = 256

// log2 returns the logarithm of x > 0 in units of oneBit, rounded down. Each
// squaring of the mantissa doubles its logarithm, and so carries out one bit.
func log2(x uint32) int32 {
	result := int32(bits.Len32(x) - 1)
	mantissa := uint64(x) << (31 - result)
	for range 8 {
		mantissa = mantissa * mantissa >> 31
		carry := mantissa >> 32
		mantissa >>= carry
		result = result<<1 | int32(carry)
	}
	return result
}

const maxLogOdds = 13 * oneBit

// logistic converts between probabilities and log odds: stretch(p) is
// log2(p / (1 − p)) at the middle of each 4096th, and squash is its inverse.
type logistic struct {
	stretch [4096]int16
	squash  [2*maxLogOdds + 1]uint16
}

var logisticTables = sync.OnceValue(func() *logistic {
	t := new(logistic)
	for i := range t.stretch {
		t.stretch[i] = int16(log2(uint32(2*i+1)) - log2(uint32(8191-2*i)))
	}
	i := 0
	for x := range t.squash {
		for i < len(t.stretch)-1 && int(t.stretch[i]) < x-maxLogOdds {
			i++
		}
		t.squash[x] = uint16(16*i + 8)
	}
	return t
})

const (
	mixerInputs   = 8
	mixerContexts = 1024
	maxSeen       = 1023
	maxWeight     = 1 << 20
)

// contexts picks one estimate for each input of a mixer.
type contexts [mixerInputs]int

// An estimate is the probability of a set flag in one context.
type estimate struct {
	lean int16 // the probability in 65536ths, less a half
	seen uint16
}

// A mixer predicts a flag by a learned, weighted sum of log odds: those of an
// estimate for each context, and a hint. The zero value is ready.
type mixer struct {
	estimates [mixerInputs][mixerContexts]estimate
	weights   [mixerInputs + 1]int32 // in 65536ths, less startWeight
	coded     int32
}

const startWeight = 1 << 14

// code predicts p = squash(Σ weight·input), and then descends the gradient of the
// codelength: weight += rate · (flag − p) · input. Each estimate moves towards the
// flag by 1 / (seen + 2), which makes it a running mean.
func (m *mixer) code(c *coder, v bool, hint int32, picks contexts) bool {
	tables := logisticTables()
	var inputs [mixerInputs + 1]int32
	for i, pick := range picks {
		inputs[i] = int32(tables.stretch[(int(m.estimates[i][pick].lean)+32768)>>4])
	}
	inputs[mixerInputs] = min(max(hint, -maxLogOdds), maxLogOdds)
	var sum int64
	for i, input := range inputs {
		sum += int64(input) * int64(m.weights[i]+startWeight)
	}
	p := tables.squash[min(max(sum>>16, -maxLogOdds), maxLogOdds)+maxLogOdds]
	v = c.chance(p, v)

	target := int32(65535 * entropy.ToBit(v))
	// Weights move fast at first, so that small streams learn too.
	m.coded = min(m.coded+1, 1<<14)
	step := int64(target-int32(p)) * int64(4+4096/(m.coded+128))
	for i, input := range inputs {
		m.weights[i] = min(max(m.weights[i]+int32((step*int64(input)+1<<18)>>19), -maxWeight), maxWeight)
	}
	for i, pick := range picks {
		e := &m.estimates[i][pick]
		e.lean += int16((target - 32768 - int32(e.lean)) * (32768 / (int32(e.seen) + 2)) >> 15)
		e.seen = min(e.seen+1, maxSeen)
	}
	return v
}
