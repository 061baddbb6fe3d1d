// Package pnm splits and rebuilds PBM, PGM, PPM and PAM files, as
// spec/source-pnm.md defines, and exports pages as new ones.
package pnm

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strconv"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// Descriptor describes the format.
var Descriptor = source.Descriptor{
	ID: source.PNM, Name: "pnm", Title: "PNM", Extensions: []string{"pnm", "pbm", "pgm", "ppm", "pam"},
	Format: Format{}, Targets: targets, ShowsFirstPage: source.Always,
}

// Format is the source.Format of the netpbm family.
type Format struct{}

// ownHeader is added to a page's kind when the recipe holds its header.
const ownHeader = 8

const bufferSize = 1 << 16

// Sniff implements source.Format.
func (Format) Sniff(head []byte) bool {
	return len(head) >= 3 && head[0] == 'P' && '1' <= head[1] && head[1] <= '7' && (isSpace(int(head[2])) || head[2] == '#')
}

type splitter struct {
	scanner
	sink   source.Sink
	recipe recipe.Writer
	layout *layout
}

// Split implements source.Format. These files have no compression to drop, so
// it always keeps every byte.
func (Format) Split(file *io.SectionReader, sink source.Sink, _ source.Options) error {
	s := splitter{sink: sink, recipe: recipe.NewWriter(sink.Recipe())}
	s.left = file.Size()
	s.in = bufio.NewReaderSize(io.NewSectionReader(file, 0, s.left), bufferSize)
	for first := true; ; first = false {
		rest := io.NewSectionReader(file, file.Size()-s.left, s.left)
		k, info, err := readHeader(&s.scanner)
		switch {
		case err == nil:
			if err := s.page(k, info); err != nil {
				return err
			}
		case first || !isFault(err):
			return err
		default:
			if _, err := io.Copy(s.recipe, rest); err != nil {
				return err
			}
			return s.recipe.Flush()
		}
	}
}

func (s *splitter) page(k kind, info raster.Info) error {
	if err := s.sink.BeginPage(info); err != nil {
		return err
	}
	if bytes.Equal(s.text, k.header(info)) {
		s.recipe.Number(int64(k))
	} else {
		s.recipe.Number(int64(k) + ownHeader)
		s.recipe.Text(s.text)
	}
	guesses := &recipe.GuessWriter{Writer: s.recipe}
	defer guesses.End()
	if k.plain() {
		return s.plainRows(k, info, guesses)
	}
	return s.rawRows(k, info, guesses)
}

func (s *splitter) rawRows(k kind, info raster.Info, guesses *recipe.GuessWriter) error {
	depth, packed, padding := k.storedDepth(info), make([]byte, k.rowSize(info)), k.padding(info)
	for y := range info.Height {
		rows, err := s.sink.NextRow()
		if err != nil {
			return err
		}
		if err := s.read(packed); err != nil {
			return err
		}
		raster.Unpack(rows, packed, depth, raster.BigEndian)
		padding.Save(guesses, packed)
		if info.FullScale() == 1<<depth-1 {
			continue
		}
		for _, row := range rows {
			if top := int(slices.Max(row)); top > info.FullScale() {
				return fault.Invalid("PNM row %d has a sample of %d, above the maxval of %d", y, top, info.FullScale())
			}
		}
	}
	return nil
}

func (k kind) padding(info raster.Info) *recipe.Padding {
	return recipe.NewPadding(int64(info.Width*info.Channels)*int64(k.storedDepth(info)), k.rowSize(info))
}

func (s *splitter) plainRows(k kind, info raster.Info, guesses *recipe.GuessWriter) error {
	if s.layout == nil {
		s.layout = new(layout)
	}
	digitLimit := maxText
	if k == plainPBM {
		digitLimit = 1
	}
	for y := range info.Height {
		rows, err := s.sink.NextRow()
		if err != nil {
			return err
		}
		for x := range info.Width {
			for c, row := range rows {
				s.text = s.text[:0]
				v := s.number(info.FullScale(), digitLimit)
				if v < 0 || s.err != nil {
					return s.invalid("PNM row %d lacks a sample from 0 to %d at column %d", y, info.FullScale(), x)
				}
				row[x] = uint16(v)
				s.saveGap(guesses, v, x == 0 && c == 0)
			}
		}
	}
	return nil
}

// saveGap records what precedes the digits of v in the scanned text.
func (s *splitter) saveGap(guesses *recipe.GuessWriter, v int, startsRow bool) {
	var buffer [maxDigits]byte
	digits := len(strconv.AppendInt(buffer[:0], int64(v), 10))
	text, shape := s.text[:len(s.text)-digits], shape(startsRow, digits)
	if bytes.Equal(text, s.layout.guess(shape)) {
		guesses.Hit()
	} else {
		guesses.Miss()
		guesses.Text(text)
	}
	s.layout.learn(shape, text, digits)
}
