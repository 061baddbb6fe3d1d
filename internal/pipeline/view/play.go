package view

import (
	"cmp"
	"image"
	"slices"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/raster/convert"
	"github.com/mdlz/mdlz/internal/source"
)

// An animation is a run of images that have frames.
type animation struct {
	first int
	// composed says that some frame shows what came before it. Otherwise each is
	// its own picture.
	composed bool
}

// findAnimations returns the animation that each image is part of, or nil.
func (d *Document) findAnimations() []*animation {
	all := make([]*animation, len(d.Images))
	var a *animation
	for place, m := range d.Images {
		page := d.Page(place)
		if m.Frame == nil || page == nil || page.Kind != nil {
			a = nil
			continue
		}
		if a == nil || m.Frame.First {
			a = &animation{first: place}
		}
		all[place] = a
		a.composed = a.composed || place > a.first && (d.frameBounds(place) != d.frameBounds(a.first) || m.Frame.Over && hasAlpha(page.Info, m))
	}
	for place := 1; place < len(all); place++ {
		// A default image that is no frame gets a canvas too, so that one file can hold them all.
		if a := all[place]; a != nil && a.composed && all[place-1] == nil && d.Images[place-1].Member == d.Images[place].Member &&
			d.Page(place-1) != nil && d.Page(place-1).Kind == nil {
			all[place-1] = &animation{first: place - 1, composed: true}
		}
	}
	return all
}

// Unplayed returns a document that shows each frame alone, as it is stored.
func (d Document) Unplayed() *Document {
	d.animations = nil
	return &d
}

func hasAlpha(info raster.Info, m source.Image) bool {
	return info.Alpha != raster.NoAlpha || info.TransparentColor != nil || m.TransparentColor != nil || convert.PaletteHasAlpha(info.Palette)
}

func (d *Document) isPlayed(place int) bool {
	return d.animations != nil && d.animations[place] != nil && d.animations[place].composed
}

func (d *Document) firstFrame(place int) int { return d.animations[place].first }

func (d *Document) frame(place int) *source.Frame {
	return cmp.Or(d.Images[place].Frame, new(source.Frame))
}

func (d *Document) frameBounds(place int) image.Rectangle {
	f := d.frame(place)
	return d.Page(place).Bounds().Add(image.Pt(f.X, f.Y))
}

// A player holds the canvas of the animation that is being shown.
type player struct {
	// frames has the visible part of each frame that may have to be drawn.
	frames map[Selection]output
	canvas raster.Block
	// shown is what the canvas shows, and under what its last frame covered.
	shown Selection
	under raster.Block
}

// played returns the output for a frame as it plays (PNG, third edition, 4.9).
func (s *showing) played(selection Selection) output {
	p, first := &s.player, s.firstFrame(selection.Place)
	if p.frames == nil {
		p.frames = map[Selection]output{}
	}
	start := selection.Place
	for ; start >= first; start-- {
		if _, planned := p.frames[Selection{start, selection.Region}]; planned {
			break
		}
	}
	for place := start + 1; place <= selection.Place; place++ {
		var frame output
		if bounds := s.frameBounds(place); bounds.Overlaps(selection.Region) {
			frame = s.still(Selection{place, bounds.Intersect(selection.Region).Sub(bounds.Min)}, source.Holding{})
		}
		p.frames[Selection{place, selection.Region}] = frame
	}
	info := s.Page(first).Info
	canvas := raster.Info{Width: selection.Region.Dx(), Height: selection.Region.Dy(), Depth: max(info.Depth, 8), Alpha: raster.StraightAlpha}
	if info.Color != raster.Grey {
		canvas.Color = raster.RGB
	}
	canvas.Channels = canvas.Color.Channels() + 1
	return output{canvas, s.Images[selection.Place].Metadata, func() (raster.Rows, error) {
		err := s.playTo(selection, canvas)
		var row [][]uint16
		return func(y int) ([][]uint16, error) {
			row = p.canvas.Rows(row, y)
			return row, nil
		}, err
	}}
}

func (s *showing) playTo(to Selection, canvas raster.Info) error {
	p, first := &s.player, s.firstFrame(to.Place)
	if p.shown.Region != to.Region || p.shown.Place < first || p.shown.Place > to.Place {
		if err := s.Archive.Limits.CheckInMemory(int64(canvas.Width) * int64(canvas.Height)); err != nil {
			return err
		}
		p.canvas, p.shown = canvas.NewBlock(canvas.Width, canvas.Height), Selection{first - 1, to.Region}
	}
	for p.shown.Place < to.Place {
		if p.shown.Place >= first && p.under.Planes != nil {
			s.area(p.shown).CopyFrom(p.under)
		}
		p.shown.Place++
		if err := s.draw(canvas); err != nil {
			p.shown = Selection{}
			return err
		}
	}
	return nil
}

// area returns the part of the canvas that a visible frame covers.
func (s *showing) area(frame Selection) raster.Block {
	r := s.frameBounds(frame.Place).Intersect(frame.Region).Sub(frame.Region.Min)
	return s.player.canvas.Crop(r.Min.X, r.Min.Y, r.Dx(), r.Dy())
}

// draw puts the frame that is now shown on the canvas.
func (s *showing) draw(canvas raster.Info) error {
	p := &s.player
	frame, control := p.frames[p.shown], s.frame(p.shown.Place)
	if p.under = (raster.Block{}); frame.open == nil {
		return nil
	}
	area := s.area(p.shown)
	if control.Dispose != source.Keep {
		if p.under = canvas.NewBlock(area.Width, area.Height); control.Dispose == source.Revert {
			p.under.CopyFrom(area)
		}
	}
	rows, err := frame.open()
	if err != nil {
		return err
	}
	c := convert.New(frame.info, convert.Target{Depth: func(raster.Info) int { return canvas.Depth }})
	opaque := slices.Repeat([]uint16{uint16(canvas.FullScale())}, area.Width)
	for y := range area.Height {
		src, err := rows(y)
		if err != nil {
			return err
		}
		if src = c.Row(src); c.Info.Alpha == raster.NoAlpha {
			src = append(src, opaque)
		}
		blend(area.Rows(nil, y), src, uint64(canvas.FullScale()), control.Over)
	}
	return nil
}

// blend draws a row with straight alpha, which is the last channel of each.
// Over gives alpha = s + d·(1 − s), and colours weighted by those two terms.
func blend(dst, src [][]uint16, full uint64, over bool) {
	colors := len(dst) - 1
	for x, alpha := range src[len(src)-1] {
		top, below := uint64(alpha)*full, uint64(dst[colors][x])*(full-uint64(alpha))
		if !over {
			top, below = max(top, 1), 0
		}
		if top == 0 {
			continue
		}
		for c := range colors {
			v := uint64(src[min(c, len(src)-2)][x])
			dst[c][x] = uint16((v*top + uint64(dst[c][x])*below + (top+below)/2) / (top + below))
		}
		dst[colors][x] = uint16((top + below + (full-1)/2) / full)
	}
}
