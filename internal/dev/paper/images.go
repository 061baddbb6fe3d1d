package main

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"

	"github.com/mdlz/mdlz/internal/paper/patches"
	"github.com/mdlz/mdlz/internal/pipeline/imagefile"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/pnm"
)

// read returns the images that match a pattern, in order of name and in grey.
func (l *lab) read(ctx context.Context, pattern string) ([]source.Page, error) {
	pages, err := l.readInColour(ctx, pattern)
	for i, page := range pages {
		pages[i] = grey(page)
	}
	return pages, err
}

func (l *lab) readInColour(ctx context.Context, pattern string) ([]source.Page, error) {
	paths, err := filepath.Glob(filepath.Join(l.corpus, pattern))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("%s has no %s", l.corpus, pattern)
	}
	var pages []source.Page
	for _, path := range paths {
		file, err := imagefile.ReadFile(ctx, path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		pages = append(pages, file.Pages[0])
	}
	return pages, nil
}

// readEach is read for several patterns.
func (l *lab) readEach(ctx context.Context, patterns ...string) (sets [][]source.Page, err error) {
	sets = make([][]source.Page, len(patterns))
	for i, pattern := range patterns {
		if sets[i], err = l.read(ctx, pattern); err != nil {
			return nil, err
		}
	}
	return sets, nil
}

// grey turns RGB to Rec. 601 luma.
func grey(page source.Page) source.Page {
	if page.Info.Color != raster.RGB {
		return page
	}
	rgb := page.Samples
	luma := raster.NewBlock(rgb.Width, rgb.Height, 1, rgb.Depth)
	for i := range luma.Planes[0] {
		luma.Planes[0][i] = uint16((299*int(rgb.Planes[0][i]) + 587*int(rgb.Planes[1][i]) + 114*int(rgb.Planes[2][i]) + 500) / 1000)
	}
	return patches.PageOf(luma)
}

// asPGM returns a page as a file with no metadata.
func asPGM(page source.Page) (*bytes.Buffer, error) {
	file := new(bytes.Buffer)
	_, err := pnm.Export(file, &source.Memory{Pages: []source.Page{page}}, make([]raster.Metadata, 1))
	return file, err
}
