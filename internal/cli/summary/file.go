// Package summary holds the JSON forms of a file's description and cost, which
// the commands and the C library share.
package summary

import (
	"maps"
	"slices"

	"github.com/mdlz/mdlz/codec"
)

// An Archive describes an mdlz file.
type Archive struct {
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
	*Shape
	Models       []codec.Model `json:"models"`
	Atoms        int           `json:"atoms"`
	Pages        []Page        `json:"pages"`
	Dictionaries []Dictionary  `json:"dictionaries"`
	Chunks       []Chunk       `json:"chunks"`
	Members      []Member      `json:"members,omitempty"`
}

// A Shape describes the samples of a page.
type Shape struct {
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

// A Page describes a page and its tiles.
type Page struct {
	Shape
	TileWidth  int                 `json:"tile_width"`
	TileHeight int                 `json:"tile_height"`
	Tiles      int                 `json:"tiles"`
	Models     map[codec.Model]int `json:"models,omitempty"`
	OnceJPEG   bool                `json:"once_jpeg,omitempty"`
	Preview    bool                `json:"preview,omitempty"`
	Member     string              `json:"member,omitempty"`
	OnlyStored string              `json:"only_stored,omitempty"`
}

func describePage(p codec.PageInfo) Page {
	return Page{
		Shape:     Shape{p.Width, p.Height, p.Channels, p.Depth, p.Color, p.Alpha, p.Signed, p.Numbers, p.Orientation},
		TileWidth: p.TileWidth, TileHeight: p.TileHeight, Tiles: p.Tiles, Models: p.Models,
		OnceJPEG: p.Models["once-jpeg"] > 0, Preview: p.Preview, Member: p.Member, OnlyStored: p.Stored,
	}
}

// A Member is a file in a bundle.
type Member struct {
	Name   string       `json:"name"`
	Size   int64        `json:"size"`
	Format codec.Format `json:"source,omitempty"`
}

// A Dictionary describes one that a file uses.
type Dictionary struct {
	Model    codec.Model `json:"model"`
	Atoms    int         `json:"atoms"`
	Size     int64       `json:"size"`
	External bool        `json:"external"`
	SHA256   string      `json:"sha256,omitempty"`
}

// A Chunk sums up the chunks of one kind.
type Chunk struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
	Size  int64  `json:"size"`
}

// Describe sums up what Info found.
func Describe(info *codec.Info) *Archive {
	d := &Archive{
		Version: info.Version, Size: info.Size, Source: info.Source, Stored: info.Stored, Exact: info.Exact,
		SHA256: info.Hash.String(), Recovery: info.Recovery,
		Models: []codec.Model{}, Pages: []Page{}, Dictionaries: []Dictionary{},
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
		d.Members = append(d.Members, Member(member))
	}
	slices.Sort(d.Models)
	d.Models, d.BPP = slices.Compact(d.Models), BitsPerPixel(info.Size, pixels)
	if i := slices.IndexFunc(d.Pages, func(p Page) bool { return p.Width > 0 }); i >= 0 {
		d.Shape = &d.Pages[i].Shape
	}
	for _, dictionary := range info.Dictionaries {
		entry := Dictionary{Model: dictionary.Model, Atoms: dictionary.Atoms, Size: dictionary.Size, External: dictionary.External}
		if dictionary.External {
			entry.SHA256 = dictionary.Hash.String()
		}
		d.Atoms += dictionary.Atoms
		d.Dictionaries = append(d.Dictionaries, entry)
	}
	for _, chunk := range info.Chunks {
		d.Chunks = append(d.Chunks, Chunk(chunk))
	}
	return d
}
