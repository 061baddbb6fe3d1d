package container

import (
	"math"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/cosine"
	"github.com/mdlz/mdlz/internal/raster/wide"
)

// kindParser returns the reader of a kind's parameters, or nil if it is unknown.
func kindParser(id raster.KindID) func(page raster.Info, parameters []byte) (raster.Kind, error) {
	switch id {
	case raster.Coefficients:
		return cosine.Parse
	case raster.Wide:
		return wide.Parse
	}
	return nil
}

func (p *Page) cellPayload() []byte {
	b := appendNumbers(nil, p.Number, p.Width, p.Height, p.TileWidth, p.TileHeight, p.Channels, int(p.Color), int(p.Alpha), int(p.KindID()))
	return append(b, p.Kind.Parameters()...)
}

func parseCellPage(payload []byte) (*Page, error) {
	f := fields{rest: payload}
	p := parseGrid(&f)
	p.Depth = raster.MaxDepth
	p.parseColor(&f)
	f.require(p.Color != raster.Indexed)
	id, parameters := raster.KindID(f.number(1, math.MaxUint8)), f.remainder()
	if err := f.finish(format.CellPage); err != nil {
		return nil, err
	}
	parse := kindParser(id)
	if parse == nil {
		return nil, fault.Unsupported("unknown kind of page %d", id)
	}
	var err error
	if p.Kind, err = parse(p.Info, parameters); err != nil {
		return nil, err
	}
	f.require(p.withinBounds())
	return p, f.finish(format.CellPage)
}

func parseAnyPage(kind format.Kind, payload []byte) (*Page, error) {
	switch kind {
	case format.Page:
		return ParsePage(payload)
	case format.CellPage:
		return parseCellPage(payload)
	}
	return nil, fault.Invalid("a %s chunk is no page", kind)
}
