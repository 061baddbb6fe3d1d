package codec

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/imagefile"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/pipeline/view"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile"
)

var colors = []string{
	raster.Grey: "grey", raster.RGB: "rgb", raster.Indexed: "palette", raster.CMYK: "cmyk", raster.InvertedGrey: "inverted grey",
}

var spaces = []string{raster.YCbCr: "ycbcr", raster.CIELab: "lab", raster.ICCLab: "lab"}

// Info checks the file's checksums and describes it.
func (f *File) Info(ctx context.Context) (*Info, error) {
	var info *Info
	err := f.with(ctx, container.Check, func(a *decode.Archive) (err error) {
		info = &Info{
			Version: format.Version, Size: f.input.Size(), Stored: a.Stored(),
			Exact: a.Header.Exact, Hash: a.End.Hash, OriginalSize: a.End.OriginalSize, Recovery: a.Header.Recovery,
		}
		for _, total := range a.Totals {
			info.Chunks = append(info.Chunks, ChunkInfo{total.Kind.String(), total.Count, total.Size})
		}
		if err := info.describeContents(ctx, a); err != nil {
			return err
		}
		info.Dictionaries, err = describeDictionaries(a)
		return err
	})
	if err != nil {
		return nil, err
	}
	return info, nil
}

// describeContents says nothing of a stored file that is no image within the limits.
func (info *Info) describeContents(ctx context.Context, a *decode.Archive) error {
	err := imagefile.WithArchive(ctx, a, func(d *view.Document) error {
		info.Source, info.Notices = Format(d.Name), d.Notices
		if d.Unread != nil {
			named, _ := registry.Source(a.Header.Source)
			info.Source = Format(cmp.Or(named.Name, strconv.Itoa(int(a.Header.Source))))
			info.Notices = append(info.Notices, "the original's metadata and page numbers cannot be read: "+d.Unread.Error())
		}
		for _, member := range d.Members {
			info.Members = append(info.Members, Member{member.Name, member.Size, Format(member.Format)})
		}
		for place := range d.Images {
			info.Pages = append(info.Pages, describePage(d, place, !a.Stored()))
		}
		return nil
	})
	if kind, _ := fault.KindOf(err); a.Stored() && (errors.Is(err, ErrNoPixels) || kind == fault.KindLimit) {
		return nil
	}
	return err
}

func describePage(d *view.Document, place int, withTiles bool) PageInfo {
	m, page := d.Images[place], d.Page(place)
	info := PageInfo{Stored: m.Stored, Preview: m.Preview, Member: m.Member, Orientation: max(m.Orientation, 1)}
	if page == nil {
		return info
	}
	picture, size := page.Picture(), d.Bounds(place).Size()
	info.Width, info.Height, info.Channels, info.Depth = size.X, size.Y, picture.Channels, picture.Depth
	info.Color, info.Alpha, info.Signed = colors[picture.Color], picture.Alpha != raster.NoAlpha, picture.Signed
	if m.Palette != nil {
		info.Color = colors[raster.Indexed]
	}
	if m.Space != nil && picture.Channels >= 3 {
		info.Color, info.Alpha = spaces[m.Space.Kind], picture.Channels > 3 && m.Space.Alpha != raster.NoAlpha
	}
	if page.Kind != nil {
		info.Numbers, info.Depth = page.Kind.Numbers()
	}
	if withTiles {
		tiles, cell := d.Archive.PageTiles(page.Number), page.Cell()
		info.TileWidth, info.TileHeight = min(page.TileWidth*cell.X, picture.Width), min(page.TileHeight*cell.Y, picture.Height)
		info.Tiles, info.Models = len(tiles), countModels(tiles)
	}
	return info
}

func countModels(tiles []container.TileEntry) map[Model]int {
	counts := map[Model]int{}
	for _, t := range tiles {
		counted := map[Model]bool{}
		for _, layer := range t.Layers {
			if name := modelName(layer.Model); !counted[name] {
				counted[name] = true
				counts[name]++
			}
		}
	}
	return counts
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
