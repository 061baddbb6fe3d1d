package encode

import (
	"cmp"
	"context"
	"io"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/spool"
)

// A sink gathers rows into bands, cuts those into groups of tiles, has the
// groups coded on other threads, and writes them in order.
type sink struct {
	ctx      context.Context
	settings *Settings
	queue    *parallel.Queue
	writer   *chunkWriter
	tally    container.Tally
	recipe   spool.Buffer
	recycler raster.Recycler
	meter    meter

	page     *container.Page
	pages    int
	y        int // rows handed out
	band     raster.Block
	bandTop  int
	row      [][]uint16
	filling  *group
	inFlight []*group
	pixels   int64
	// apart keeps the page out of the group before it, and nextApart the next page.
	apart, nextApart bool
	notices          []string
}

// Recipe implements source.Sink.
func (s *sink) Recipe() io.Writer { return &s.recipe }

// BeginPage implements source.Sink.
func (s *sink) BeginPage(info raster.Info) error {
	if err := s.endPage(); err != nil {
		return err
	}
	if err := s.tally.Add(info); err != nil {
		return err
	}
	if info.Width < 1 || info.Height < 1 || info.Channels < 1 {
		return fault.Invalid("the image is empty")
	}
	s.page, s.pages, s.y = newGrid(s.pages, info, s.settings.firstTileHeight(info)), s.pages+1, 0
	if s.page.Check() != nil {
		return fault.Unsupported("the format cannot describe page %d", s.pages)
	}
	s.pixels += s.page.Pixels()
	s.apart, s.nextApart = s.nextApart, false
	s.startBand()
	return nil
}

// NextRow implements source.Sink.
func (s *sink) NextRow() ([][]uint16, error) {
	if s.page == nil || s.y == s.page.Height {
		return nil, fault.Invalid("page %d has too many rows", s.pages)
	}
	if s.y == s.bandTop+s.band.Height && !s.heighten() {
		if err := s.endBand(); err != nil {
			return nil, err
		}
		s.startBand()
	}
	s.row = s.band.Rows(s.row, s.y-s.bandTop)
	s.y++
	return s.row, nil
}

func (s *sink) startBand() {
	p := s.page
	s.band, s.bandTop = s.recycler.Get(p.Info, p.Width, min(p.TileHeight, p.Height-s.y)), s.y
}

// heighten makes a page's tiles taller if its first band looks as if it would
// gain from that.
func (s *sink) heighten() bool {
	if s.bandTop > 0 || !s.settings.Auto || s.page.Kind != nil {
		return false
	}
	taller := newGrid(s.page.Number, s.page.Info, min(s.settings.chooser().TileHeight(s.ctx, s.band, s.page.Info), 2*tileHeight))
	if taller.TileHeight <= s.page.TileHeight {
		return false
	}
	first := s.band
	s.page, s.band = taller, s.recycler.Get(taller.Info, taller.Width, taller.TileHeight)
	s.band.Crop(0, 0, first.Width, first.Height).CopyFrom(first)
	return true
}

func (s *sink) endPage() error {
	if s.page == nil {
		return nil
	}
	if s.y < s.page.Height {
		return fault.Invalid("page %d has too few rows", s.pages)
	}
	return s.endBand()
}

func (s *sink) endBand() error {
	p := s.page
	if g := s.filling; g != nil && s.bandTop == 0 && (s.apart || g.pixels+p.Pixels() > groupLimit(p) || len(g.tiles) >= groupTiles) {
		if err := s.endGroup(); err != nil {
			return err
		}
	}
	s.meter.expect(s.pixels, int64(p.Height-s.y)*int64(p.Width)*p.CellPixels())
	for column := range p.Columns() {
		t := &tileJob{page: p, index: s.bandTop/p.TileHeight*p.Columns() + column}
		bounds := p.TileBounds(t.index)
		t.samples = s.band.Crop(bounds.Min.X, 0, bounds.Dx(), bounds.Dy())
		if column == p.Columns()-1 {
			t.releases = s.band
		}
		if s.filling == nil {
			s.filling = &group{settings: s.settings, meter: &s.meter}
		}
		s.filling.add(t)
		if endsGroup(p, t.index) {
			if err := s.endGroup(); err != nil {
				return err
			}
		}
	}
	return cmp.Or(s.ctx.Err(), s.settings.Limits.CheckFileSize(s.recipe.Size()))
}

// endGroup starts coding the group being filled. Then it waits until few enough
// groups are in flight, which is what bounds memory.
func (s *sink) endGroup() error {
	if s.filling != nil {
		s.filling.start(s.ctx, s.queue)
		s.inFlight, s.filling = append(s.inFlight, s.filling), nil
	}
	return s.drain((s.settings.Pool.Threads() + 1) / 3)
}

func (s *sink) drain(keep int) error {
	for len(s.inFlight) > keep {
		g := s.inFlight[0]
		s.inFlight[0], s.inFlight = nil, s.inFlight[1:]
		s.queue.Until(g.coded)
		if err := g.finish(); err != nil {
			return err
		}
		if err := s.writer.writeGroup(g); err != nil {
			return err
		}
		for _, t := range g.tiles {
			if t.releases.Planes != nil {
				s.recycler.Put(t.releases)
			}
		}
	}
	return nil
}

// finish writes the tiles that are left.
func (s *sink) finish() error {
	if s.page == nil {
		return fault.Invalid("the file has no image")
	}
	if err := s.endPage(); err != nil {
		return err
	}
	if err := s.endGroup(); err != nil {
		return err
	}
	return s.drain(0)
}
