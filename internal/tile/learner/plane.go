package learner

import (
	"github.com/mdlz/mdlz/internal/entropy"
	"github.com/mdlz/mdlz/internal/tile/learner/kernel"
)

// observers, where not nil, are shown each sample.
type observers struct {
	// watch sees it just after it is coded.
	watch func(p *plane, level int32)
	// collect takes it instead, so that nothing is written and the network stays as it is.
	collect func(p *plane, level int32)
}

// A plane codes the levels of one channel, and learns from each.
type plane struct {
	stream        entropy.Stream
	canvas        *canvas
	regression    *regression
	neighbourhood *neighbourhood
	network       *network
	correction    *correction
	mixture       mixture
	site          site
	observers
}

func newPlane(s entropy.Stream, c *canvas, start *weights, earlier, levels int) *plane {
	return &plane{
		stream: s, canvas: c,
		regression:    newRegression(c, earlier),
		neighbourhood: newNeighbourhood(c, earlier),
		network:       newNetwork(start[earlier], batch),
		correction:    newCorrection(earlier),
		mixture:       mixture{curves: curves(), levels: int32(levels)},
		site:          site{top: int32(levels-1) * one},
	}
}

// codeRow writes the levels of a row, or reads them into it.
func (p *plane) codeRow(row []uint16, y int) {
	// The network learns fast at first, and then more finely.
	p.network.rate = int32(128 + 192<<15/(1<<15+y*len(row)))
	p.site.y = y
	for x := range row {
		if p.site.x = x; x%run == 0 {
			p.regression.refit(x / run)
		}
		row[x] = uint16(p.codeSample(int32(row[x])))
		if x%run == run-1 || x == len(row)-1 {
			p.regression.endRun(x/run, y)
		}
	}
}

func (p *plane) codeSample(level int32) int32 {
	s, c, r, m := &p.site, p.canvas, p.regression, &p.mixture
	at := c.at(s.x, s.y)
	record, west := c.record(at), c.records[at-fields+valueField]
	setValue := func(v int32) {
		record[valueField] = v
		record[excessField+1], record[excessField+2] = v-record[valueField+1], v-record[valueField+2]
	}

	r.gather(c.records, at)
	guess := func(fit *kernel.Vector) int32 { return int32(min(max(int64(west)+r.predict(fit), 0), int64(s.top))) }
	s.guess, s.broadGuess = guess(&r.fit), guess(&r.broadFit)
	setValue(s.guess)
	p.neighbourhood.describe(p.network.input(0), s, c.records, at)
	p.network.run(1)
	m.set(p.network.output(0), s.guess, s.scale)
	if p.collect != nil {
		p.collect(p, level)
	} else {
		level = p.codeAndLearn(level, at)
	}

	miss := level*one - m.mean
	r.observe(s.x, level*one-west, s.scale, miss)
	setValue(level * one)
	record[errorField], record[unrestField] = miss, s.unrest+(abs(miss)-s.unrest+4)>>3
	if s.x == 0 || s.y == 0 || s.x == c.width-1 || s.y == c.height-1 {
		c.spread(s.x, s.y)
	}
	return level
}

func (p *plane) codeAndLearn(level int32, at int) int32 {
	c, m := p.correction, &p.mixture
	c.look(m, p.site.scale, p.canvas.records, at, &p.neighbourhood.causal)
	c.weigh(m)
	level = c.code(p.stream, m, level)
	if p.watch != nil {
		p.watch(p, level)
	}
	c.learn(level)
	m.slopes(p.network.gradient(0), level)
	p.network.learn(1)
	return level
}
