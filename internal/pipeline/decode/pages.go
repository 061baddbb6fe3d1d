package decode

import (
	"cmp"
	"context"
	"image"
	"sync/atomic"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
)

const tileSteps = 100

// A Window is the part of a page that is wanted.
type Window struct {
	Page   *container.Page
	Bounds image.Rectangle
}

// WholePages returns a window for each page. In a damaged file it leaves out
// the pages that have no tile left.
func (a *Archive) WholePages() (windows []Window) {
	for _, page := range a.Pages {
		if len(a.PageTiles(page.Number)) > 0 {
			windows = append(windows, Window{page, page.Bounds()})
		}
	}
	return windows
}

// tiles returns the columns and bands of the tiles that the window touches.
func (w Window) tiles() image.Rectangle {
	tw, th := w.Page.TileWidth, w.Page.TileHeight
	return image.Rect(w.Bounds.Min.X/tw, w.Bounds.Min.Y/th, (w.Bounds.Max.X-1)/tw+1, (w.Bounds.Max.Y-1)/th+1)
}

// pages is the source.Pages of some windows. It decodes bands on demand, and
// those that will be next on any idle threads.
type pages struct {
	ctx     context.Context
	archive *Archive
	windows []Window
	queue   *parallel.Queue
	cache   bandCache
	// onePass expects no band to be wanted twice, and so keeps none. Reusing one
	// band's memory is much quicker than touching new pages.
	onePass bool
	// hashes, if not nil, receives the hash of each tile's samples.
	hashes []*container.Hash

	current *band
	row     [][]uint16
	// done and total count hundredths of a tile, for progress.
	done  atomic.Int64
	total int64
}

// View gives use the samples of some windows, as one page each.
func (a *Archive) View(ctx context.Context, windows []Window, use func(source.Pages) error) error {
	return a.withPages(ctx, windows, func(p *pages) error { return use(p) })
}

// withPages runs use. If that was given all of a sound file that is not exact,
// it then checks the file's hash.
func (a *Archive) withPages(ctx context.Context, windows []Window, use func(*pages) error) error {
	if err := a.checkDictionaries(); err != nil {
		return err
	}
	work, cancel := context.WithCancel(ctx)
	p := &pages{ctx: work, archive: a, windows: windows, queue: a.Pool.NewQueue(), cache: newBandCache(), onePass: true}
	defer p.cache.close()
	for _, w := range windows {
		p.total += tileSteps * int64(w.tiles().Dx()*w.tiles().Dy())
	}
	if !a.Header.Exact && len(a.Problems) == 0 && p.total == tileSteps*int64(len(a.Tiles)) {
		p.hashes = make([]*container.Hash, len(a.Tiles))
	}
	err := parallel.Safely(func() error { return use(p) })
	cancel()
	p.queue.Wait()
	if err != nil || p.hashes == nil {
		return err
	}
	return a.checkSamples(ctx, p.hashes)
}

// Count implements source.Pages.
func (p *pages) Count() int { return len(p.windows) }

// Info implements source.Pages.
func (p *pages) Info(page int) raster.Info {
	w := p.windows[page]
	info := w.Page.Info
	info.Width, info.Height = w.Bounds.Dx(), w.Bounds.Dy()
	return info
}

// Pool implements source.Threaded.
func (p *pages) Pool() *parallel.Pool { return p.archive.Pool }

// Row implements source.Pages.
func (p *pages) Row(page, y int) ([][]uint16, error) {
	if page < 0 || page >= len(p.windows) || y < 0 || y >= p.windows[page].Bounds.Dy() {
		return nil, fault.Invalid("the recipe asks for a row that the file does not have")
	}
	w := p.windows[page]
	y += w.Bounds.Min.Y
	if key := (bandKey{page, y / w.Page.TileHeight}); p.current == nil || p.current.key != key {
		if err := p.moveTo(key); err != nil {
			return nil, err
		}
	}
	row, err := p.cache.row(p.current, y-p.current.bounds.Min.Y)
	p.row = p.row[:0]
	for c, samples := range row {
		span := w.Page.Span(c)
		p.row = append(p.row, samples[(w.Bounds.Min.X-p.current.bounds.Min.X)*span:][:w.Bounds.Dx()*span])
	}
	return p.row, err
}

func (p *pages) moveTo(key bandKey) error {
	previous := p.current
	p.current = nil
	if p.onePass && !p.cache.spilling && previous != nil && previous.resident != nil {
		if err := p.cache.evict(previous); err != nil {
			return err
		}
	}
	b := p.request(key)
	p.lookAhead(key, p.direction(previous, key))
	p.queue.Until(b.ready)
	if err := b.err(); err != nil {
		return err
	}
	p.current = b
	return cmp.Or(p.ctx.Err(), p.cache.trim(b))
}

// direction guesses whether rows are being read down (1) or up (-1).
func (p *pages) direction(previous *band, key bandKey) int {
	if previous != nil && previous.key.window == key.window {
		if key.band == previous.key.band-1 {
			return -1
		}
	} else if tiles := p.windows[key.window].tiles(); tiles.Dy() > 1 && key.band == tiles.Max.Y-1 {
		return -1
	}
	return 1
}

// lookAhead starts enough of the following bands to keep the other threads busy.
func (p *pages) lookAhead(key bandKey, step int) {
	threads := p.archive.Pool.Threads()
	for tiles, samples := 0, int64(0); tiles < 4*(threads-1) && samples < int64(threads)*lookAheadSamples; {
		key.band += step
		if span := p.windows[key.window].tiles(); key.band < span.Min.Y || key.band >= span.Max.Y {
			if key.window++; step < 0 || key.window == len(p.windows) {
				return
			}
			key.band = p.windows[key.window].tiles().Min.Y
		}
		if p.cache.dropped(key) {
			return
		}
		b := p.request(key)
		tiles, samples = tiles+len(b.errs), samples+b.size()
	}
}

// request returns a band, and starts decoding it if need be.
func (p *pages) request(key bandKey) *band {
	if b := p.cache.find(key); b != nil {
		return b
	}
	w := p.windows[key.window]
	first, count := key.band*w.Page.Columns()+w.tiles().Min.X, w.tiles().Dx()
	b := &band{key: key, info: &w.Page.Info, errs: make([]error, count)}
	b.bounds = w.Page.TileBounds(first).Union(w.Page.TileBounds(first + count - 1))
	b.pending.Store(int32(count))
	progress := p.archive.Progress
	if p.cache.dropped(key) {
		progress = nil // its tiles have been counted
	}
	p.cache.add(b)
	for i := range count {
		bounds := w.Page.TileBounds(first + i)
		dst := b.samples.Crop(bounds.Min.X-b.bounds.Min.X, 0, bounds.Dx(), bounds.Dy())
		p.queue.Go(func() {
			b.errs[i] = p.decode(w.Page.Number, first+i, dst, progress)
			b.pending.Add(-1)
		})
	}
	return b
}

func (p *pages) decode(page, index int, dst raster.Block, progress pipeline.Progress) error {
	if err := p.ctx.Err(); err != nil {
		return err
	}
	advance := progress.Share(tileSteps, &p.done, func() int64 { return p.total })
	place, err := p.archive.fillTile(tile.WithProgress(p.ctx, advance), page, index, dst)
	advance(1)
	if err == nil && place >= 0 && p.hashes != nil {
		p.hashes[place] = new(container.HashSamples(dst))
	}
	return err
}
