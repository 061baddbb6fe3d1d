package encode

import (
	"crypto/sha256"
	"hash"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile"
)

const (
	// sharedNumber is the number of a shared dictionary's chunk.
	sharedNumber = 1
	// A chunk that many tiles depend on is written again after them, so that one
	// spot of damage cannot take them all. It is worth that with this many tiles,
	// or if it adds under a thousandth.
	repeatTiles, repeatRatio = 16, 1000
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
	pageStart    int64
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
			w.pageStart = w.size()
			w.hash.Write(t.page.Payload())
			w.pending = t.page.Append(w.pending)
		}
		if w.tiles == 0 {
			w.pending = append(w.pending, w.sharedChunk()...)
		}
		if err := w.addTile(t); err != nil {
			return err
		}
		if t.index == t.page.Tiles()-1 {
			w.repeat(t.page.Append(nil), t.page.Tiles(), w.pageStart)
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
				w.pending = container.Dictionary{Number: f.number, Model: f.id, Body: f.dictionary}.Append(w.pending)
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

// sharedChunk returns the chunk of the shared dictionary, if there is one.
func (w *chunkWriter) sharedChunk() []byte {
	shared := w.settings.Dictionary
	if shared == nil {
		return nil
	}
	d := container.Dictionary{Number: sharedNumber, Model: shared.Model, Body: shared.Body}
	if w.settings.External {
		d.External, d.Body = true, shared.Hash[:]
	}
	return d.Append(nil)
}

func (w *chunkWriter) repeat(chunk []byte, tiles int, since int64) {
	if tiles >= repeatTiles || tiles > 1 && int64(len(chunk))*repeatRatio <= w.size()-since {
		w.pending = append(w.pending, chunk...)
	}
}

func (w *chunkWriter) finish() error {
	w.repeat(w.sharedChunk(), w.tiles, 0)
	return w.flush()
}
