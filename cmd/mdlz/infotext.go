package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/summary"
	"github.com/mdlz/mdlz/internal/cli/target"
)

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
	for _, member := range d.Members {
		field("member", "%s", memberText(member))
	}
	for i, page := range d.Pages {
		field(fmt.Sprint("page ", i+1), "%s", pageText(page))
	}
	for _, dictionary := range d.Dictionaries {
		field("dictionary", "%s", dictionaryText(dictionary))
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
		facts = append(facts, target.Title(d.Source))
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

func memberText(m summary.Member) string {
	return fmt.Sprintf("%s, %s, %s", m.Name, plural(m.Size, "byte"), cmp.Or(target.Title(m.Format), "stored"))
}

// orientations say how the stored pixels are shown, by Exif's numbers.
var orientations = map[int]string{
	2: "mirrored", 3: "turned 180°", 4: "mirrored top to bottom", 5: "transposed",
	6: "turned 90° clockwise", 7: "transposed and turned 180°", 8: "turned 90° anticlockwise",
}

func pageText(p summary.Page) string {
	facts := []string{"only stored: " + p.OnlyStored}
	if p.OnlyStored == "" {
		facts = pageFacts(p)
	}
	if p.Member != "" {
		return "in " + p.Member + ": " + strings.Join(facts, ", ")
	}
	return strings.Join(facts, ", ")
}

func pageFacts(p summary.Page) []string {
	color, depth := p.Color, fmt.Sprint("depth ", p.Depth)
	if p.Alpha {
		color += " with alpha"
	}
	switch {
	case p.Numbers == "coefficients":
		depth += ", JPEG coefficients"
	case p.Numbers != "":
		depth = p.Numbers
	case p.Signed:
		depth += " signed"
	}
	facts := []string{fmt.Sprintf("%dx%d", p.Width, p.Height), color, plural(p.Channels, "channel"), depth}
	if p.Preview {
		facts = append(facts, "a preview")
	}
	if shown, turned := orientations[p.Orientation]; turned {
		facts = append(facts, fmt.Sprintf("orientation %d (shown %s)", p.Orientation, shown))
	}
	if p.OnceJPEG {
		facts = append(facts, "was once a JPEG")
	}
	if p.Tiles == 0 {
		return facts
	}
	var models []string
	for _, model := range slices.Sorted(maps.Keys(p.Models)) {
		models = append(models, fmt.Sprintf("%d %s", p.Models[model], model))
	}
	return append(facts, fmt.Sprintf("%s of %dx%d (models: %s)", plural(p.Tiles, "tile"), p.TileWidth, p.TileHeight, strings.Join(models, ", ")))
}

func dictionaryText(d summary.Dictionary) string {
	if d.External {
		return fmt.Sprintf("%s, external, SHA-256 %s", d.Model, d.SHA256)
	}
	return fmt.Sprintf("%s, %s, %d bytes", d.Model, plural(d.Atoms, "atom"), d.Size)
}
