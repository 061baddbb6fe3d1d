package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/report"
)

func infoCommand(s *session) *cli.Command {
	var atoms string
	return &cli.Command{
		Name:      "info",
		Usage:     "describe files: size, depth, models, atoms, chunks, SHA-256",
		ArgsUsage: "FILE.mdlz...",
		Description: "Checks a file's checksums and describes it, without decoding its pixels. It also\n" +
			"describes a dictionary from mdlz learn.",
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
}

type shape struct {
	Width    int    `json:"width"`
	Height   int    `json:"height"`
	Channels int    `json:"channels"`
	Depth    int    `json:"depth"`
	Color    string `json:"color"`
	Alpha    bool   `json:"alpha"`
	Signed   bool   `json:"signed"`
}

type describedPage struct {
	shape
	TileWidth  int                 `json:"tile_width"`
	TileHeight int                 `json:"tile_height"`
	Tiles      int                 `json:"tiles"`
	Models     map[codec.Model]int `json:"models,omitempty"`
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
		d.Pages = append(d.Pages, describedPage{
			shape{p.Width, p.Height, p.Channels, p.Depth, p.Color, p.Alpha, p.Signed}, p.TileWidth, p.TileHeight, p.Tiles, p.Models,
		})
	}
	slices.Sort(d.Models)
	d.Models, d.BPP = slices.Compact(d.Models), bitsPerPixel(info.Size, pixels)
	if len(d.Pages) > 0 {
		d.shape = &d.Pages[0].shape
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

func (d *described) print(out *console.Console) {
	field := func(name, format string, args ...any) { out.Printf("  %-11s %s", name, fmt.Sprintf(format, args...)) }
	out.Printf("%s: mdlz format %d", d.File, d.Version)
	if d.BPP > 0 {
		field("size", "%d bytes, %.3f bpp", d.Size, d.BPP)
	} else {
		field("size", "%d bytes", d.Size)
	}
	field("original", "%s", d.original())
	if d.Exact {
		field("SHA-256", "%s", d.SHA256)
	} else {
		field("SHA-256", "%s (of the samples and metadata)", d.SHA256)
	}
	for i, page := range d.Pages {
		field(fmt.Sprint("page ", i+1), "%s", page)
	}
	for _, dictionary := range d.Dictionaries {
		field("dictionary", "%s", dictionary)
	}
	if d.Recovery > 0 {
		field("recovery", "%d%%", d.Recovery)
	}
	for _, chunk := range d.Chunks {
		field("chunks", "%d %s, %d bytes", chunk.Count, chunk.Name, chunk.Size)
	}
}

func (d *described) original() string {
	var facts []string
	if d.Source != "" {
		facts = append(facts, upper(d.Source))
	}
	if d.Exact {
		facts = append(facts, plural(*d.OriginalSize, "byte"), "exact")
	} else {
		facts = append(facts, "pixels and metadata only")
	}
	if d.Stored {
		facts = append(facts, "stored without an image model")
	}
	return strings.Join(facts, ", ")
}

func (p describedPage) String() string {
	text := fmt.Sprintf("%dx%d, %s", p.Width, p.Height, p.Color)
	if p.Alpha {
		text += " with alpha"
	}
	text += fmt.Sprintf(", %s, depth %d", plural(p.Channels, "channel"), p.Depth)
	if p.Signed {
		text += " signed"
	}
	if p.Tiles == 0 {
		return text
	}
	var models []string
	for _, model := range slices.Sorted(maps.Keys(p.Models)) {
		models = append(models, fmt.Sprintf("%d %s", p.Models[model], model))
	}
	return fmt.Sprintf("%s, %s of %dx%d (models: %s)", text, plural(p.Tiles, "tile"), p.TileWidth, p.TileHeight, strings.Join(models, ", "))
}

func (d describedDictionary) String() string {
	if d.External {
		return fmt.Sprintf("%s, external, SHA-256 %s", d.Model, d.SHA256)
	}
	return fmt.Sprintf("%s, %s, %d bytes", d.Model, plural(d.Atoms, "atom"), d.Size)
}
