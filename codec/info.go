package codec

import (
	"context"
	"errors"
	"io"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

var colors = []string{
	raster.Grey: "grey", raster.RGB: "rgb", raster.Indexed: "palette", raster.CMYK: "cmyk", raster.InvertedGrey: "inverted grey",
}

// Info checks the file's checksums and describes it.
func (f *File) Info(ctx context.Context) (*Info, error) {
	var info *Info
	err := f.with(ctx, container.Check, func(a *decode.Archive) (err error) {
		info = &Info{
			Version: format.Version, Size: f.input.Size(), Source: nameOf(formats, a.Header.Source), Stored: a.Stored(),
			Exact: a.Header.Exact, Hash: a.End.Hash, OriginalSize: a.End.OriginalSize, Recovery: a.Header.Recovery,
		}
		for _, total := range a.Totals {
			info.Chunks = append(info.Chunks, ChunkInfo{total.Kind.String(), total.Count, total.Size})
		}
		if a.Stored() {
			info.Source, info.Pages, err = describeStored(ctx, a)
			return err
		}
		for _, page := range a.Pages {
			info.Pages = append(info.Pages, describePage(page, a.PageTiles(page.Number)))
		}
		info.Dictionaries, err = describeDictionaries(a)
		return err
	})
	if err != nil {
		return nil, err
	}
	return info, nil
}

func describeShape(p raster.Info) PageInfo {
	return PageInfo{
		Width: p.Width, Height: p.Height, Channels: p.Channels, Depth: p.Depth,
		Color: nameOf(colors, p.Color), Alpha: p.Alpha != raster.NoAlpha, Signed: p.Signed,
	}
}

func describePage(page *container.Page, tiles []container.TileEntry) PageInfo {
	info := describeShape(page.Info)
	info.TileWidth, info.TileHeight, info.Tiles, info.Models = page.TileWidth, page.TileHeight, len(tiles), map[Model]int{}
	for _, t := range tiles {
		counted := map[tile.ID]bool{}
		for _, layer := range t.Layers {
			if !counted[layer.Model] {
				counted[layer.Model] = true
				info.Models[modelName(layer.Model)]++
			}
		}
	}
	return info
}

func describeDictionaries(a *decode.Archive) (list []DictionaryInfo, err error) {
	for _, d := range a.Dictionaries {
		info := DictionaryInfo{Model: modelName(d.Model), Size: int64(d.BodySize), External: d.External}
		if d.External {
			info.Hash = Hash(d.Body)
		}
		if !d.External || a.HasExternal(d) {
			coder, err := a.Coder(d.Model, d.Number)
			if err != nil {
				return nil, err
			}
			info.Atoms = len(coder.Describe().Atoms)
		}
		list = append(list, info)
	}
	return list, nil
}

// describeStored returns the format and pages of a stored file that is an image
// within the limits, and otherwise nothing.
func describeStored(ctx context.Context, a *decode.Archive) (name Format, pages []PageInfo, err error) {
	sink := &shapeSink{ctx: ctx, tally: container.Tally{Limits: a.Limits}}
	err = a.WithStored(ctx, func(original *io.SectionReader) error {
		id, _ := registry.Identify(original) // Split fails if this does
		name = nameOf(formats, id)
		return registry.Split(original, sink, a.Limits)
	})
	if kind, _ := fault.KindOf(err); errors.Is(err, ErrNoPixels) || kind == fault.KindLimit {
		return "", nil, nil
	}
	return name, sink.pages, err
}

// A shapeSink keeps only the shapes of pages.
type shapeSink struct {
	ctx   context.Context
	tally container.Tally
	pages []PageInfo
	row   [][]uint16
}

func (s *shapeSink) BeginPage(info raster.Info) error {
	if err := s.tally.Add(info); err != nil {
		return err
	}
	s.pages, s.row = append(s.pages, describeShape(info)), raster.NewBlock(info.Width, 1, info.Channels, info.Depth).Planes
	return nil
}

func (s *shapeSink) NextRow() ([][]uint16, error) { return s.row, s.ctx.Err() }
func (s *shapeSink) Recipe() io.Writer            { return io.Discard }

// Atoms returns the atoms of the dictionary at that index of Info.Dictionaries.
func (f *File) Atoms(ctx context.Context, dictionary int) (atoms []Atom, err error) {
	err = f.with(ctx, container.Check, func(a *decode.Archive) error {
		if dictionary < 0 || dictionary >= len(a.Dictionaries) {
			return badArgument("there is no dictionary %d: the file has %d", dictionary, len(a.Dictionaries))
		}
		d := a.Dictionaries[dictionary]
		coder, err := a.Coder(d.Model, d.Number)
		if err == nil {
			atoms = atomsOf(coder)
		}
		return err
	})
	return atoms, err
}

func atomsOf(coder tile.Coder) (atoms []Atom) {
	for _, atom := range coder.Describe().Atoms {
		atoms = append(atoms, Atom(atom))
	}
	return atoms
}
