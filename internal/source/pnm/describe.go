package pnm

import (
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Describe implements source.Format.
func (Format) Describe(from io.Reader, pages source.Shapes) (source.Contents, error) {
	r, contents := recipe.NewReader(from), source.PlainContents(pages.Count())
	meta := new(raster.Metadata)
	for page := range contents.Images {
		meta = &contents.Images[page].Metadata
		if err := describePage(r, pages.Info(page), meta); err != nil {
			return contents, err
		}
	}
	if rest, _ := r.Rest().Peek(r.Rest().Size()); len(bytes.TrimSpace(rest)) > 0 {
		meta.Other = append(meta.Other, "bytes after the last image")
	}
	return contents, r.Err()
}

func describePage(r *recipe.Reader, info raster.Info, meta *raster.Metadata) error {
	k, header, err := readPageStart(r, info)
	if err != nil {
		return err
	}
	if comment := commentIn(header); len(comment) > 0 {
		meta.Text = []raster.Text{{Keyword: "Comment", Value: string(bytes.ToValidUTF8(comment, []byte("\uFFFD")))}}
	}
	amongSamples := false
	if k.plain() {
		samples := int64(info.Width*info.Channels) * int64(info.Height)
		r.Skip(samples, func() { amongSamples = bytes.ContainsRune(r.Text(maxText), '#') || amongSamples })
	} else if k == rawPBM && info.Width%8 != 0 {
		r.Skip(int64(info.Height), func() { r.Copy(io.Discard, 1) })
	}
	if amongSamples {
		meta.Other = append(meta.Other, "comments among the samples")
	}
	return nil
}

// commentIn joins the comments of a header, a line each.
func commentIn(header []byte) []byte {
	var lines [][]byte
	for line := range bytes.FieldsFuncSeq(header, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if _, comment, found := bytes.Cut(line, []byte("#")); found {
			lines = append(lines, bytes.TrimSpace(comment))
		}
	}
	return bytes.Join(lines, []byte("\n"))
}
