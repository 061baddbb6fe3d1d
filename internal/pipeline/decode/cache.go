package decode

import (
	"container/list"
	"image"
	"slices"
	"sync/atomic"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile/raw"
)

const (
	// keptSamples is how much is kept of the bands that have been read.
	keptSamples = 20 << 20
	// lookAheadSamples bounds, for each thread, the bands decoded in advance.
	lookAheadSamples = 8 << 20
)

type bandKey struct{ window, band int }

// A band is the tiles that one window needs from one row of tiles.
type band struct {
	key     bandKey
	info    *raster.Info
	bounds  image.Rectangle
	samples raster.Block
	pending atomic.Int32
	errs    []error // one a tile

	resident  *list.Element // nil once the samples have left memory
	spilled   bool
	spilledAt int64
}

func (b *band) ready() bool { return b.pending.Load() == 0 }

func (b *band) size() int64 { return int64(b.bounds.Dx() * b.bounds.Dy() * b.info.CellSamples()) }

func (b *band) err() error {
	for _, err := range b.errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// A bandCache keeps the bands last used. Once a band that it dropped is wanted
// again, it moves old bands to a spool instead, so that whatever the order of
// the rows no band is decoded more than twice.
type bandCache struct {
	bands    map[bandKey]*band
	recent   *list.List // resident bands, last used at the back
	samples  int64      // in those
	recycler raster.Recycler

	spilling     bool
	spill        spool.Buffer
	packed       []byte
	unpacked     raster.Block // a row of unpackedFrom
	unpackedFrom *band
	rows         [][]uint16
}

func newBandCache() bandCache { return bandCache{bands: map[bandKey]*band{}, recent: list.New()} }

func (c *bandCache) close() { c.spill.Close() }

// dropped reports whether a band was decoded and is no longer in memory.
func (c *bandCache) dropped(key bandKey) bool {
	b := c.bands[key]
	return b != nil && b.resident == nil
}

// find returns a band that need not be decoded again, or nil.
func (c *bandCache) find(key bandKey) *band {
	b := c.bands[key]
	switch {
	case b == nil:
	case b.resident != nil:
		c.recent.MoveToBack(b.resident)
	case !b.spilled:
		c.spilling = true
		return nil
	}
	return b
}

// add gives a band memory for its samples.
func (c *bandCache) add(b *band) {
	b.samples = c.recycler.Get(*b.info, b.bounds.Dx(), b.bounds.Dy())
	b.resident, c.bands[b.key] = c.recent.PushBack(b), b
	c.samples += b.size()
}

// trim evicts the least recently used bands, but not the one in use or any
// used after it, until the others fit the budget. The band before the one in
// use always stays, for readers of a window of rows that spans both.
func (c *bandCache) trim(inUse *band) error {
	budget := int64(keptSamples)
	for e := inUse.resident; e != nil; e = e.Next() {
		budget += e.Value.(*band).size()
	}
	for c.samples > budget {
		oldest := c.recent.Front()
		if b := oldest.Value.(*band); oldest.Next() == inUse.resident || !b.ready() {
			break
		} else if err := c.evict(b); err != nil {
			return err
		}
	}
	return nil
}

func (c *bandCache) evict(b *band) error {
	if c.spilling && b.err() == nil {
		b.spilled, b.spilledAt = true, c.spill.Size()
		if _, err := c.spill.Write(raw.Pack(b.samples)); err != nil {
			return err
		}
	}
	c.recent.Remove(b.resident)
	c.recycler.Put(b.samples)
	c.samples -= b.size()
	b.resident, b.samples = nil, raster.Block{}
	return nil
}

// row returns a row of a band that is resident or spilled.
func (c *bandCache) row(b *band, y int) ([][]uint16, error) {
	if b.resident != nil {
		c.rows = b.samples.Rows(c.rows, y)
		return c.rows, nil
	}
	if c.unpackedFrom != b {
		c.unpacked, c.unpackedFrom = b.info.NewBlock(b.bounds.Dx(), 1), b
	}
	size := raw.Size(c.unpacked)
	c.packed = slices.Grow(c.packed[:0], size)[:size]
	if _, err := c.spill.Reader().ReadAt(c.packed, b.spilledAt+int64(y)*int64(size)); err != nil {
		return nil, err
	}
	raw.Unpack(c.unpacked, c.packed)
	return c.unpacked.Planes, nil
}
