package main

import (
	"maps"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/cli/report"
)

func infoCommand(s *session) *cli.Command {
	var atoms string
	return &cli.Command{
		Name:      "info",
		Usage:     "describe files: size, depth, models, atoms, chunks, SHA-256",
		ArgsUsage: "FILE.mdlz...",
		Description: "Checks a file's checksums and describes it, its pages and a bundle's members, without\n" +
			"decoding its pixels. It also describes a dictionary from mdlz learn.",
		Flags: append([]cli.Flag{pathFlag("atoms", "draw the dictionary in `OUT.png`", &atoms), s.forceFlag()}, s.readerFlags()...),
		Action: func(c *cli.Context) error {
			return s.examine(c, "atoms", func(t *task) (result, error) {
				if t.peek(len(format.DictionarySignature)) == format.DictionarySignature {
					return s.describeDictionary(t, atoms)
				}
				return withFile(func(t *task, file *codec.File) (result, error) { return s.describe(t, file, atoms) })(t)
			})
		},
	}
}

type described struct {
	status
	Version      int          `json:"version"`
	Size         int64        `json:"size"`
	BPP          float64      `json:"bpp,omitempty"`
	Source       codec.Format `json:"source,omitempty"`
	Stored       bool         `json:"stored"`
	Exact        bool         `json:"exact"`
	OriginalSize *int64       `json:"original_size,omitempty"`
	SHA256       string       `json:"sha256"`
	Recovery     int          `json:"recovery_percent"`
	// The first page's shape stands at the top level too, since most files have one.
	*shape
	Models       []codec.Model         `json:"models"`
	Atoms        int                   `json:"atoms"`
	Pages        []describedPage       `json:"pages"`
	Dictionaries []describedDictionary `json:"dictionaries"`
	Chunks       []describedChunk      `json:"chunks"`
	Members      []describedMember     `json:"members,omitempty"`
}

type shape struct {
	Width       int    `json:"width"`
	Height      int    `json:"height"`
	Channels    int    `json:"channels"`
	Depth       int    `json:"depth"`
	Color       string `json:"color"`
	Alpha       bool   `json:"alpha"`
	Signed      bool   `json:"signed"`
	Numbers     string `json:"numbers,omitempty"`
	Orientation int    `json:"orientation"`
}

type describedPage struct {
	shape
	TileWidth  int                 `json:"tile_width"`
	TileHeight int                 `json:"tile_height"`
	Tiles      int                 `json:"tiles"`
	Models     map[codec.Model]int `json:"models,omitempty"`
	OnceJPEG   bool                `json:"once_jpeg,omitempty"`
	Preview    bool                `json:"preview,omitempty"`
	Member     string              `json:"member,omitempty"`
	OnlyStored string              `json:"only_stored,omitempty"`
}

func describePage(p codec.PageInfo) describedPage {
	return describedPage{
		shape:     shape{p.Width, p.Height, p.Channels, p.Depth, p.Color, p.Alpha, p.Signed, p.Numbers, p.Orientation},
		TileWidth: p.TileWidth, TileHeight: p.TileHeight, Tiles: p.Tiles, Models: p.Models,
		OnceJPEG: p.Models["once-jpeg"] > 0, Preview: p.Preview, Member: p.Member, OnlyStored: p.Stored,
	}
}

type describedMember struct {
	Name   string       `json:"name"`
	Size   int64        `json:"size"`
	Format codec.Format `json:"source,omitempty"`
}

type describedDictionary struct {
	Model    codec.Model `json:"model"`
	Atoms    int         `json:"atoms"`
	Size     int64       `json:"size"`
	External bool        `json:"external"`
	SHA256   string      `json:"sha256,omitempty"`
}

type describedChunk struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
	Size  int64  `json:"size"`
}

func (s *session) describe(t *task, file *codec.File, picture string) (result, error) {
	info, err := file.Info(t.ctx)
	if err != nil {
		return nil, err
	}
	t.notices = append(t.notices, info.Notices...)
	d := newDescribed(info)
	if picture == "" {
		return d, nil
	}
	atoms, err := report.Atoms(t.ctx, file, info)
	if err == nil {
		d.Output, err = picture, s.drawAtoms(t, picture, atoms)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

func newDescribed(info *codec.Info) *described {
	d := &described{
		Version: info.Version, Size: info.Size, Source: info.Source, Stored: info.Stored, Exact: info.Exact,
		SHA256: info.Hash.String(), Recovery: info.Recovery,
		Models: []codec.Model{}, Pages: []describedPage{}, Dictionaries: []describedDictionary{},
	}
	if info.Exact {
		d.OriginalSize = &info.OriginalSize
	}
	var pixels int64
	for _, p := range info.Pages {
		pixels += int64(p.Width) * int64(p.Height)
		d.Models = slices.AppendSeq(d.Models, maps.Keys(p.Models))
		d.Pages = append(d.Pages, describePage(p))
	}
	for _, member := range info.Members {
		d.Members = append(d.Members, describedMember(member))
	}
	slices.Sort(d.Models)
	d.Models, d.BPP = slices.Compact(d.Models), bitsPerPixel(info.Size, pixels)
	if i := slices.IndexFunc(d.Pages, func(p describedPage) bool { return p.Width > 0 }); i >= 0 {
		d.shape = &d.Pages[i].shape
	}
	for _, dictionary := range info.Dictionaries {
		entry := describedDictionary{Model: dictionary.Model, Atoms: dictionary.Atoms, Size: dictionary.Size, External: dictionary.External}
		if dictionary.External {
			entry.SHA256 = dictionary.Hash.String()
		}
		d.Atoms += dictionary.Atoms
		d.Dictionaries = append(d.Dictionaries, entry)
	}
	for _, chunk := range info.Chunks {
		d.Chunks = append(d.Chunks, describedChunk(chunk))
	}
	return d
}
