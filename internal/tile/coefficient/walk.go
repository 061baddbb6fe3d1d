package coefficient

import (
	"context"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/coefficient/lanes"
	"github.com/mdlz/mdlz/internal/tile/coefficient/network"
	"github.com/mdlz/mdlz/internal/tile/coefficient/wavefront"
)

// A direction is what differs between the encoder and the decoder.
type direction interface {
	// openWave readies the walker's values, and codes the wave's extent.
	openWave() (extent int)
	// code codes coefficient k of each lane by the walker's distribution.
	code(k int) *lanes.Interval
	closeWave() error
}

// A predictor runs a network along a walk. Its rows come first, to keep them aligned.
type predictor struct {
	start, state [network.MaxUnits]lanes.Row
	hidden, deep [network.MaxUnits / 2]lanes.Row
	steps        [wavefront.StepRows]lanes.Row
	interval     lanes.Interval
	wavefront.Walker
	tails   *lanes.Tails
	extents extents
	// biases are those of each coefficient's outputs, as they have adapted to the component.
	biases [cosine.BlockSize][lanes.Outputs]int32
}

var zeros [network.MaxUnits]lanes.Row

// wavesBetweenReports is a few milliseconds' work.
const wavesBetweenReports = 128

func (p *predictor) walk(ctx context.Context, t raster.Block, size int, d direction) error {
	defer p.Release()
	p.tails = network.Tails()
	for c := range t.Channels() {
		net := network.Standard(size, c)
		p.Start(t, c)
		p.Steps(&p.steps)
		net.Steps.Sum(p.start[:], zeros[:], p.steps[:])
		for k := range p.biases {
			p.biases[k] = [lanes.Outputs]int32(net.Output[k].Bias)
		}
		p.extents.startComponent(c)
		for n := 0; p.Next(); n++ {
			if n%wavesBetweenReports == 0 {
				if err := tile.Advance(ctx, (float64(c)+p.Done())/float64(t.Channels())); err != nil {
					return err
				}
			}
			if extent := d.openWave(); extent > 0 {
				p.wave(net, extent, d)
			}
			p.Finish()
			if err := d.closeWave(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *predictor) wave(net *network.Network, extent int, d direction) {
	net.Context.Sum(p.state[:], p.start[:], p.Begin(extent))
	for _, k := range wavefront.Order(extent) {
		p.Observe(int(k))
		last := p.hidden[:net.State/2]
		net.Hidden[k].Rectify(last, p.state[:], p.Features[:])
		if net.Second > 0 {
			net.Deep[k].Rectify(p.deep[:], zeros[:], last)
			last = p.deep[:net.Second/2]
		}
		output := lanes.Layer{Bias: p.biases[k][:], Weights: net.Output[k].Weights}
		output.Sum(p.Outputs[:], zeros[:], last)
		lanes.Distribute(&p.Step)
		p.Adapt(&p.biases[k], d.code(int(k)), &p.Values[k])
		net.Update[k].Sum(p.state[:], p.state[:], p.Absorb(int(k))[:])
	}
}

// locate sets the interval of coefficient k in each lane.
func (p *predictor) locate(dst *lanes.Interval, k int) {
	lanes.Locate(dst, &p.Distribution, p.tails, &p.Values[k], p.Present())
}
