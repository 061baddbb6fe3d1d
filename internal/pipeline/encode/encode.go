// Package encode writes mdlz files: it stands between a source format and the
// tile models, and decides when a file is better stored.
package encode

import (
	"context"
	"fmt"
	"io"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/container/recovery"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/auto"
)

// Settings steer the writing of a file. The public codec.Options describes them.
type Settings struct {
	pipeline.Resources
	// Auto chooses a model for each layer, in place of Model.
	Auto     bool
	Model    tile.ID
	Effort   tile.Effort
	External bool
	Pixels   bool
	Strict   bool
	NoVerify bool
	Recovery int
}

// headerSize is the bytes of the signature and the header chunk.
const headerSize = 20

// codingShare is the part of the time that coding takes, before verifying.
const codingShare = 0.85

func (s *Settings) forModel(d tile.Descriptor) tile.Settings {
	return tile.Settings{Pool: s.Pool, Effort: d.Effort(s.Effort)}
}

func (s *Settings) chooser() auto.Chooser {
	return auto.Chooser{Models: registry.Models(), Effort: s.Effort, Pool: s.Pool}
}

// firstTileHeight returns the height of a page's tiles, before any row is seen.
func (s *Settings) firstTileHeight(info raster.Info) int {
	if info.Kind == nil {
		return tileHeight
	}
	return s.chooser().KindTileHeight(info.KindID())
}

// choose returns a tile's layers. A model that was asked for by name is used on
// every page of the kind that it codes.
func (s *Settings) choose(ctx context.Context, t *tileJob) []auto.Layer {
	if d, _ := registry.Model(s.Model); !s.Auto && d.Codes(t.page.KindID()) {
		return []auto.Layer{{Count: t.page.Channels, Models: []tile.Descriptor{d}}}
	}
	return s.chooser().Choose(ctx, t.samples, t.page.Info)
}

// Samples writes the pages that fill hands to a sink, as a file with no original.
func Samples(ctx context.Context, out *spool.Buffer, fill func(source.Sink) error, s Settings) error {
	s.Pixels = true
	body, err := s.writePages(ctx, out, source.None, func(to *sink) error { return fill(to) }, func() float64 { return 1 })
	if err != nil {
		return err
	}
	return s.seal(ctx, out, container.End{Pages: body.pages, Hash: body.hash})
}

func (s *Settings) writeHeader(out *spool.Buffer, id source.ID, exact bool) error {
	if err := out.Reset(); err != nil {
		return err
	}
	_, err := out.Write(container.Header{Source: id, Exact: exact, Recovery: s.Recovery}.Append([]byte(format.Signature)))
	return err
}

// A body is what writePages wrote.
type body struct {
	pages  int
	pixels int64
	// hash is that of a file that is not exact.
	hash    container.Hash
	notices []string
}

// writePages writes a modelled file up to its end chunk. The function consumed
// says what fraction of its input fill has read.
func (s *Settings) writePages(ctx context.Context, out *spool.Buffer, id source.ID, fill func(*sink) error, consumed func() float64) (body, error) {
	if err := s.writeHeader(out, id, !s.Pixels); err != nil {
		return body{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	sink := &sink{ctx: ctx, settings: s, queue: s.Pool.NewQueue(), writer: newChunkWriter(out, s), tally: container.Tally{Limits: s.Limits}}
	sink.meter.progress, sink.meter.consumed = s.Progress.Stage(0, codingShare), consumed
	defer sink.recipe.Close()
	defer sink.queue.Wait()
	defer cancel()
	if err := fill(sink); err != nil {
		return body{}, err
	}
	if err := sink.finish(); err != nil {
		return body{}, err
	}
	if err := sink.writer.flush(); err != nil {
		return body{}, err
	}
	if s.Pixels {
		if err := spool.Copy(ctx, sink.writer.hash, sink.recipe.Reader()); err != nil {
			return body{}, err
		}
	}
	if err := s.writeSource(ctx, out, sink.recipe.Reader(), out.Size(), nil); err != nil {
		return body{}, err
	}
	return body{sink.pages, sink.pixels, container.Hash(sink.writer.hash.Sum(nil)), sink.notices}, sink.writer.repeatVital()
}

// seal ends a file, adds its parity and verifies it.
func (s *Settings) seal(ctx context.Context, out *spool.Buffer, end container.End) error {
	if _, err := out.Write(end.Append(nil)); err != nil {
		return err
	}
	if err := recovery.Protect(ctx, out, s.Recovery); err != nil || s.NoVerify {
		return err
	}
	resources := s.Resources
	resources.Progress = s.Progress.Stage(codingShare, 1)
	archive, err := decode.Open(ctx, out.Reader(), container.Check, resources)
	if err == nil {
		err = archive.Restore(ctx, io.Discard)
	}
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("the output failed verification: %w", err)
	}
	return err
}
