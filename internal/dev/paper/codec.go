package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/source"
)

// compress returns a page's mdlz file, which the codec has decoded and compared.
func compress(ctx context.Context, page source.Page, o *codec.Options) ([]byte, error) {
	pgm, err := asPGM(page)
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	_, err = codec.Compress(ctx, &file, pgm, o)
	return file.Bytes(), err
}

func pixels(pages []source.Page) (sum float64) {
	for _, page := range pages {
		sum += float64(page.Info.Width * page.Info.Height)
	}
	return sum
}

// ownDictionaries measures files that each hold a dictionary of their own.
func (l *lab) ownDictionaries(ctx context.Context) error {
	pages, err := l.read(ctx, "kodak-grey/*.png")
	if err != nil {
		return err
	}
	n := pixels(pages)
	t := newTable("codec", "Coder", "Whole file", "Ideal", "Actual", "Worst image", "Dictionary", "By the paper's charge", "Atoms")
	for _, model := range []codec.Model{codec.Paper, codec.Patch} {
		var s costSums
		for _, page := range pages {
			if err := s.add(ctx, page, model); err != nil {
				return err
			}
		}
		t.add("`%s` | %.3f | %.3f | %.3f | %.3f%% | %.3f | %.3f | %.0f", model, s.file/n, s.ideal/n, s.actual/n,
			100*s.worstGap, s.dictionary/n, s.paperCharge/n, s.atoms/float64(len(pages)))
	}
	for _, peer := range []struct{ name, column string }{{"PNG", "png"}, {"JPEG-LS", "jpegls"}} {
		size, err := l.peerBytes("kodak-grey/", peer.column)
		if err != nil {
			return err
		}
		t.add("%s | %.3f | | | | | |", peer.name, 8*size/n)
	}
	return l.publish(t)
}

type costSums struct {
	file, ideal, actual, dictionary, paperCharge float64 // bits
	atoms, worstGap                              float64
}

func (s *costSums) add(ctx context.Context, page source.Page, model codec.Model) error {
	data, err := compress(ctx, page, &codec.Options{Model: model})
	if err != nil {
		return err
	}
	f, err := codec.Open(ctx, bytes.NewReader(data), nil)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Info(ctx)
	if err != nil {
		return err
	}
	cost, err := f.Cost(ctx, 0)
	if err != nil {
		return err
	}
	s.file += float64(cost.FileBits)
	s.ideal += cost.IdealBits
	s.actual += float64(cost.ActualBits)
	s.dictionary += cost.Components[0].ActualBits
	s.paperCharge += cost.PaperBits
	s.worstGap = max(s.worstGap, math.Abs(float64(cost.ActualBits)/cost.IdealBits-1))
	for _, d := range info.Dictionaries {
		s.atoms += float64(d.Atoms)
	}
	return nil
}

// peerBytes sums a column of the corpus's peers.tsv over one set.
func (l *lab) peerBytes(set, column string) (sum float64, err error) {
	content, err := os.ReadFile(filepath.Join(l.corpus, "peers.tsv"))
	if err != nil {
		return 0, err
	}
	reader := csv.NewReader(bytes.NewReader(content))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) == 0 || !slices.Contains(rows[0], column) {
		return 0, fmt.Errorf("peers.tsv is not a table with a column %q", column)
	}
	for _, row := range rows[1:] {
		if strings.HasPrefix(row[0], set) {
			size, err := strconv.ParseFloat(row[slices.Index(rows[0], column)], 64)
			if err != nil {
				return 0, fmt.Errorf("peers.tsv: %w", err)
			}
			sum += size
		}
	}
	return sum, nil
}
