package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/cli/console"
	"github.com/mdlz/mdlz/internal/cli/summary"
	"github.com/mdlz/mdlz/internal/cli/target"
)

func compressCommand(s *session) *cli.Command {
	o := &s.options
	return &cli.Command{
		Name:      "compress",
		Usage:     "compress files: a.png becomes a.png.mdlz",
		ArgsUsage: "FILE...",
		Description: wrap("Compresses each file, decodes the result to check it, and prints its size, bits per pixel and saving. " +
			prose(target.Readable(), "and") + " files go through the image models. " +
			"A file in which no image is found is stored with a general-purpose compressor, and a notice says why."),
		Flags: slices.Concat(s.batchOutputFlags(), s.gzipFlags(), s.effort.flags(), []cli.Flag{
			choiceFlag("model", "code with the model `M`: "+prose(modelChoices(), "or")+" (default: auto)", &o.Model, modelChoices()...),
			switchFlag("pixels", "keep samples and metadata, but not the source's own compression", &o.Pixels),
			switchFlag("strict", "refuse a file that cannot be read as an image", &o.Strict),
			switchFlag("no-verify", "skip decoding the output to check it", &o.NoVerify),
			parsedFlag("recovery", "add `PERCENT` of parity, such as 5%, for mdlz repair", &o.Recovery, parsePercent),
			pathFlag("dict", "code with the dictionary `DICT` from mdlz learn, and embed it", &s.dictionary),
			switchFlag("external", "hold only the hash of --dict, which decoding will then need", &o.External),
		}, s.selectionFlags(), s.commonFlags(), s.limitFlags()),
		Action: func(c *cli.Context) error {
			if o.External && o.Dictionary == nil {
				return usagef("--external needs --dict")
			}
			if o.Dictionary != nil && cmp.Or(o.Model, codec.Auto) != codec.Auto && o.Model != o.Dictionary.Model() {
				return usagef("%s is a dictionary for the %s model, not for %s", s.dictionary, o.Dictionary.Model(), o.Model)
			}
			if s.remove && (o.Pixels || o.NoVerify) {
				return usagef("--rm needs an exact and verified output, so it goes with neither --pixels nor --no-verify")
			}
			if s.stdout && s.many(c) {
				return usagef("-c takes one input, since an mdlz file holds one original; tar can bundle several")
			}
			return s.transform(c, s.listOriginals, target.PackedName, s.compress)
		},
	}
}

type compressed struct {
	status
	OriginalSize int64        `json:"original_size"`
	Size         int64        `json:"size"`
	BPP          float64      `json:"bpp,omitempty"`
	Saving       float64      `json:"saving"`
	Source       codec.Format `json:"source,omitempty"`
	Stored       bool         `json:"stored"`
	Exact        bool         `json:"exact"`
	SHA256       string       `json:"sha256"`

	quiet bool
}

func (s *session) compress(t *task) (result, error) {
	if done, err := s.resumeCompress(t); done || err != nil {
		t.spent = done
		return nil, err
	}
	var r *codec.Result
	output := s.outputOf(t)
	output.Durable = true
	_, err := t.write(output, func(w io.Writer) (err error) {
		r, err = codec.Compress(t.ctx, w, t.input, &t.options)
		return err
	})
	if err != nil {
		return nil, err
	}
	t.spent = r.Exact
	if r.Stored != "" {
		t.noticef("stored without an image model: %s", r.Stored)
	}
	t.notices = append(t.notices, r.Notices()...)
	c := &compressed{
		status: status{Output: t.Output}, OriginalSize: r.OriginalSize, Size: r.Size, BPP: summary.BitsPerPixel(r.Size, r.Pixels),
		Source: r.Source, Stored: r.Stored != "", Exact: r.Exact, SHA256: r.Hash.String(), quiet: s.quiet,
	}
	if r.OriginalSize > 0 {
		c.Saving = 1 - float64(r.Size)/float64(r.OriginalSize)
	}
	return c, nil
}

func (c *compressed) print(out *console.Console) {
	if c.quiet {
		return
	}
	line := fmt.Sprintf("%s -> %s: %d bytes", c.File, c.Output, c.Size)
	if c.BPP > 0 {
		line += fmt.Sprintf(", %.3f bpp", c.BPP)
	}
	if c.Size > c.OriginalSize {
		out.Printf("%s, no saving (%s more)", line, plural(c.Size-c.OriginalSize, "byte"))
	} else {
		out.Printf("%s, saving %.1f%%", line, 100*c.Saving)
	}
}
