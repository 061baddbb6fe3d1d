package reference

// The payload and the order of coefficient.md.

func init() { models[8] = model{coefficientKind, decodeCoefficients} }

const coefficientLanes = 16

// coefficientStreams are the parts of a payload.
type coefficientStreams struct {
	networks int64
	side     *stream
	goes     [15][8]counts
	state    [coefficientLanes]int64
	words    *fields
}

func decodeCoefficients(out Page, in layerInput) {
	must(len(out.Channels) == len(in.components), "all the components in one layer")
	must(len(in.dictionary) == 0, "an empty dictionary for the coefficient model")
	f := &fields{in.payload}
	s := &coefficientStreams{networks: f.ranged(0, 2, "the number of the networks"), side: newStream(f.bytes(f.varint())), words: f}
	for i := range s.state {
		s.state[i] = 1<<24 + f.ranged(0, 1<<56-1<<24-1, "a lane's state")
	}

	var earlier []*coefficientPlane
	for c, parameters := range in.components {
		if c < 2 {
			s.goes = [15][8]counts{}
		}
		p := newCoefficientPlane(s, parameters, out.Width, out.Height, earlier)
		p.decode()
		for y := range p.rows {
			for x := range p.columns {
				for k, v := range p.block(x, y).coefficients() {
					cellBlock(out, c, parameters, x, y)[k] = uint16(v)
				}
			}
		}
		earlier = append(earlier, p)
	}

	f.end()
	for _, state := range s.state {
		must(state == 1<<24, "a final state of 2^24")
	}
}

// cellBlock returns the samples of a block, by the layout of coefficient-pages.md.
func cellBlock(page Page, channel int, c component, x, y int64) []uint16 {
	cell := page.row(channel, y/c.v)[x/c.h*page.span(channel):]
	return cell[64*(y%c.v*c.h+x%c.h):][:64]
}

// A coefficientPlane is a component as it is decoded.
type coefficientPlane struct {
	*coefficientStreams
	component
	columns, rows int64 // W and R
	blocks        map[[2]int64]*coefficientBlock
	absent        coefficientBlock
	earlier       []*coefficientPlane

	network coefficientNetwork
	last    int64
	running [coefficientLanes][64]int64
	bias    [64][]int64
	origin  []int64
}

// newCoefficientPlane starts a component.
func newCoefficientPlane(s *coefficientStreams, c component, width, height int64, earlier []*coefficientPlane) *coefficientPlane {
	p := &coefficientPlane{
		coefficientStreams: s, component: c, columns: c.h * width, rows: c.v * height,
		blocks: map[[2]int64]*coefficientBlock{}, earlier: earlier,
		network: readCoefficientNetwork(s.networks, len(earlier) > 0),
	}
	var logSteps []int64
	for k := range int64(64) {
		p.bias[k] = p.network.output.bias(k)
		logSteps = append(logSteps, p.logStep(k)>>2)
	}
	p.origin = p.network.steps.times(0, logSteps)
	return p
}

func (p *coefficientPlane) present(x, y int64) bool {
	return 0 <= x && x < p.columns && 0 <= y && y < p.rows
}

func (p *coefficientPlane) block(x, y int64) *coefficientBlock {
	if !p.present(x, y) {
		return &p.absent
	}
	return p.blocks[[2]int64{x, y}]
}

func (p *coefficientPlane) decode() {
	period := max(p.columns+1, 32)
	for t := int64(0); int64(len(p.blocks)) < p.columns*p.rows; t++ {
		var active []*openBlock
		for i := int64(0); i < coefficientLanes && t-2*i >= 0; i++ {
			x, y := (t-2*i)%period, coefficientLanes*((t-2*i)/period)+i
			p.follow(i, p.block(x-1, y))
			if p.present(x, y) {
				active = append(active, &openBlock{plane: p, lane: i, x: x, y: y})
			}
		}
		if len(active) > 0 {
			p.decodeWave(active)
		}
	}
}

func (p *coefficientPlane) follow(lane int64, left *coefficientBlock) {
	for k, mean := range p.running[lane] {
		p.running[lane][k] += (16*coefficientSize(left.value[k]) - mean) >> 5
	}
}

func (p *coefficientPlane) decodeWave(active []*openBlock) {
	var extent int64
	for extent < 15 && p.goes[extent][clamp(p.last-extent+3, 0, 7)].decode(p.side) == 1 {
		extent++
	}
	p.last = extent

	for _, b := range active {
		b.open(extent)
	}
	for _, k := range zigzag {
		if k%8+k/8 >= extent {
			break
		}
		for _, b := range active {
			b.predict(k)
			b.decode(k)
			b.absorb(k)
		}
		for _, b := range active {
			b.adaptBiases(k)
		}
	}
	for _, b := range active {
		b.close()
	}
}
