package tiff

import (
	"image"
	"io"
	"math"
	"strings"
	"unicode"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Describe implements source.Format.
func (f Format) Describe(from io.Reader, pages source.Shapes) (source.Contents, error) {
	r := recipe.NewReader(from)
	h := f.readHead(r, pages.Count())
	if r.Err() != nil {
		return source.Contents{}, r.Err()
	}
	var e excerpts
	defer e.bytes.Close()
	if f.firstEdition {
		return h.describeFirstEdition(r, pages, &e)
	}
	if e.read(r); r.Err() != nil {
		return source.Contents{}, r.Err()
	}
	d := h.newDescriber(pages)
	if p := e.parser(); p != nil {
		d.tags = newTagReader(p)
	}
	for _, entry := range h.entries {
		var dir *directory
		if d.tags != nil {
			dir, _ = d.tags.directory(entry.directory)
		}
		d.add(entry, dir)
	}
	return d.Contents, nil
}

// A describer lists a file's images, one entry after another.
type describer struct {
	source.Contents
	*head
	pages source.Shapes
	tags  *tagReader
	page  int // the next
	// leader is the metadata of a preview that comes first and has the others under it.
	leader *raster.Metadata
}

func (h *head) newDescriber(pages source.Shapes) *describer {
	return &describer{Contents: source.Contents{Images: make([]source.Image, 0, pages.Count())}, head: h, pages: pages}
}

// add takes an entry and its directory, which is nil if that is lost.
func (d *describer) add(e entry, dir *directory) {
	meta := raster.Metadata{PackedDepth: true, Other: []string{unreadTagsName}}
	if dir != nil {
		var info raster.Info
		if e.pages > 0 {
			info = d.pages.Info(d.page)
		}
		if meta = d.tags.metadata(dir, info); d.leader != nil {
			inherit(&meta, *d.leader)
		} else if len(d.Images) == 0 && e.preview && (dir.has(tagSubIFDs) || !dir.has(tagPhotometric)) {
			d.leader = new(meta)
		}
	}
	if meta.Preview = e.preview; e.pages == 0 {
		d.Images = append(d.Images, source.Image{Page: source.NoPage, Stored: printable(e.stored), Metadata: meta})
	}
	for range e.pages {
		d.addPage(meta)
	}
}

func (d *describer) addPage(meta raster.Metadata) {
	run := d.run(d.page)
	if run.profile > 0 {
		meta.ICCProfile = d.profiles[run.profile-1]
	}
	if run.method == lossyJPEG && run.rows > 0 && max(run.tileWidth, run.rows) <= math.MaxUint16 {
		meta.StreamCells = image.Pt(run.tileWidth, run.rows)
	}
	d.Images = append(d.Images, source.Image{Page: d.page, Metadata: meta})
	d.page++
}

// printable keeps an untrusted text from steering a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
