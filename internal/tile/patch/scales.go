package patch

import (
	"math/bits"
	"sync"

	"github.com/mdlz/mdlz/model"
)

// Steps and the scales of distributions are rungs of one ladder, with four to
// an octave from 1/16 to 57344. Their values are in 64ths.
const (
	rungs      = 80
	ladderBits = 6
	rungOfOne  = 16
)

// ladder returns about 64·2^(rung/4 − 4), on a straight line within each octave.
func ladder(rung int) int { return (4 + rung&3) << (rung >> 2) }

func fixedAt(rung int) model.Fixed { return model.Fixed(ladder(rung)) * (model.One >> ladderBits) }

// rungOf returns the highest rung that is not above x, or else the lowest.
func rungOf(x uint32) int {
	x = max(x, 4)
	octave := uint(bits.Len32(x)-3) & 31
	return min(int(4*octave)+int(x>>octave)-4, rungs-1)
}

// A cachedTable is a distribution whose table is built when first needed.
type cachedTable struct {
	model.Distribution
	once  sync.Once
	table *model.Table
}

func (c *cachedTable) frequencies() *model.Table {
	c.once.Do(func() { c.table = c.Table() })
	return c.table
}

// A family has a distribution for each rung.
type family [rungs]cachedTable

func newFamily(at func(scale model.Fixed) model.Distribution) *family {
	f := new(family)
	for rung := range f {
		f[rung].Distribution = at(fixedAt(rung))
	}
	return f
}

// An average follows the mean magnitude of the values of one context, in 1024ths.
type average int32

const (
	averageBits = 10
	// An average moves 2^−averageRate of the way to each new value.
	averageRate = 6
)

func averageAt(rung int) average { return average(ladder(rung)) << (averageBits - ladderBits) }

func (a average) rung() int { return rungOf(uint32(a) >> (averageBits - ladderBits)) }

// beta returns the rung of the β whose MOE has this mean.
func (a average) beta() int { return (2 * a).rung() }

// update does a += (|v| − a)/64.
func (a *average) update(v int) { *a += (average(max(v, -v))<<averageBits - *a) >> averageRate }
