package encode

import (
	"cmp"
	"crypto/sha256"
	"hash"
	"slices"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile"
)

const (
	// sharedNumber is the number of a shared dictionary's chunk.
	sharedNumber = 1
	// A page or dictionary chunk is written again after the last tile, so that one
	// spot of damage cannot take all that depends on it. It is worth that if the
	// copy adds under a thousandth to the file, or for a page or shared dictionary
	// of this many tiles.
	repeatRatio, repeatTiles = 1000, 16
)

// A chunkWriter writes the pages, dictionaries and tiles of a file, in order.
type chunkWriter struct {
	out      *spool.Buffer
	settings *Settings
	// hash takes the pages and tiles of a file that is not exact.
	hash         hash.Hash
	pending      []byte
	dictionaries int
	tiles        int
	// vital is the places of the chunks that tiles depend on.
	vital  []vitalChunk
	shared int // the shared dictionary's place in vital
}

type vitalChunk struct {
	offset, size int64
	manyTiles    bool
}

func newChunkWriter(out *spool.Buffer, s *Settings) *chunkWriter {
	w := &chunkWriter{out: out, settings: s, hash: sha256.New()}
	if s.Dictionary != nil {
		w.dictionaries = sharedNumber
	}
	return w
}

func (w *chunkWriter) size() int64 { return w.out.Size() + int64(len(w.pending)) }

func (w *chunkWriter) flush() error {
	_, err := w.out.Write(w.pending)
	w.pending = w.pending[:0]
	return err
}

func (w *chunkWriter) writeGroup(g *group) error {
	for _, t := range g.tiles {
		if t.index == 0 {
			w.hash.Write(t.page.Payload())
			w.addVital(t.page.Append(nil), t.page.Tiles() >= repeatTiles)
		}
		if w.tiles == 0 && w.settings.Dictionary != nil {
			w.shared = len(w.vital)
			w.addVital(w.sharedChunk(), false)
		}
		if err := w.addTile(t); err != nil {
			return err
		}
		if len(w.pending) >= 64<<10 {
			if err := w.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *chunkWriter) addTile(t *tileJob) error {
	chunk := container.Tile{Page: t.page.Number, Index: t.index}
	for _, job := range t.layers {
		winner := job.winner()
		layer := container.Layer{Channels: job.samples.Channels(), Model: tile.Raw, Payload: winner.payload}
		if f := winner.family; f != nil {
			if f.number == 0 && len(f.dictionary) > 0 {
				w.dictionaries++
				f.number = w.dictionaries
				w.addVital(container.Dictionary{Number: f.number, Model: f.id, Body: f.dictionary}.Append(nil), false)
			}
			layer.Model, layer.Dictionary = f.id, f.number
		}
		chunk.Layers = append(chunk.Layers, layer)
	}
	start := len(w.pending)
	w.pending = chunk.Append(w.pending)
	w.hash.Write(t.hash[:])
	w.tiles++
	if size, limit := int64(len(w.pending)-start), w.settings.Limits.ChunkSize; size > limit {
		return fault.Limit("a chunk of %d bytes exceeds the limit of %d", size, limit)
	}
	return nil
}

// sharedChunk returns the chunk of the shared dictionary.
func (w *chunkWriter) sharedChunk() []byte {
	shared := w.settings.Dictionary
	d := container.Dictionary{Number: sharedNumber, Model: shared.Model, Body: shared.Body}
	if w.settings.External {
		d.External, d.Body = true, shared.Hash[:]
	}
	return d.Append(nil)
}

func (w *chunkWriter) addVital(chunk []byte, manyTiles bool) {
	w.vital = append(w.vital, vitalChunk{w.size(), int64(len(chunk)), manyTiles})
	w.pending = append(w.pending, chunk...)
}

// maxRepeated bounds the share of a file that copies take. Each may be cheap
// while a file of very many small pages has a great many.
const maxRepeated = 200

// repeatVital writes the copies, once all else but the end chunk is written. If
// they do not all fit, the smallest go first.
func (w *chunkWriter) repeatVital() error {
	if w.settings.Dictionary != nil {
		w.vital[w.shared].manyTiles = w.tiles >= repeatTiles
	}
	slices.SortStableFunc(w.vital, func(a, b vitalChunk) int { return cmp.Compare(a.size, b.size) })
	written, size := w.out.Reader(), w.size()
	room := size / maxRepeated
	for _, c := range w.vital {
		if !c.manyTiles && (c.size*repeatRatio >= size || c.size > room) {
			continue
		}
		chunk := make([]byte, c.size)
		if _, err := written.ReadAt(chunk, c.offset); err != nil {
			return err
		}
		w.pending, room = append(w.pending, chunk...), room-c.size
	}
	return w.flush()
}
