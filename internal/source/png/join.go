package png

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/recipe"
	"github.com/mdlz/mdlz/internal/source/recode/deflate"
)

// A recipeReader reads the parts of a recipe that depend on the pages' Info.
type recipeReader struct {
	*recipe.Reader
	pages source.Shapes
	mode  int
	page  int // the next one
}

func newRecipeReader(in io.Reader, pages source.Shapes) *recipeReader {
	r := &recipeReader{Reader: recipe.NewReader(in), pages: pages}
	r.mode = r.Int(pixelsOnly)
	return r
}

// nextInfo describes the next page, which PNG must be able to hold.
func (r *recipeReader) nextInfo() (raster.Info, error) {
	if r.page >= r.pages.Count() {
		return raster.Info{}, r.Reject("has more images than there are pages")
	}
	info := r.pages.Info(r.page)
	if _, ok := colorTypeOf(info); !ok {
		return info, r.Reject("is for a PNG file, which cannot hold its pages")
	}
	return info, cmp.Or(r.Err(), checkSize(int64(info.Width), int64(info.Height), info))
}

func (r *recipeReader) chunkHead() (name string, size int) {
	var field [4]byte
	r.Raw(field[:])
	return string(field[:]), r.Int(math.MaxInt32)
}

// An imageRecord is what precedes an image's corrections.
type imageRecord struct {
	runs    []run
	passes  []*pass
	surplus []byte
}

func (r *recipeReader) imageRecord(info raster.Info) imageRecord {
	runs, passes := readRuns(r.Reader), passesOf(info, r.mode == exactInterlaced)
	for _, p := range passes {
		p.readNotes(r.Reader)
	}
	return imageRecord{runs, passes, r.Text(maxSurplus)}
}

// A partReader reads what a partWriter wrote.
type partReader struct {
	*recipe.Reader
	left  int
	ended bool
}

func (r *partReader) Read(b []byte) (int, error) {
	if r.left == 0 && !r.ended {
		r.left = r.Int(math.MaxInt32)
		r.ended = r.left == 0
	}
	b = b[:min(len(b), r.left)]
	if r.Raw(b); r.ended || r.Err() != nil {
		return 0, cmp.Or(r.Err(), io.EOF)
	}
	r.left -= len(b)
	return len(b), nil
}

type joiner struct {
	*recipeReader
	rows      source.Pages
	chunks    *chunkWriter
	rebuilder deflate.Rebuilder
}

// Join implements source.Format.
func (Format) Join(w io.Writer, in io.Reader, pages source.Pages) error {
	j := &joiner{recipeReader: newRecipeReader(in, pages), rows: pages}
	defer j.rebuilder.Release()
	first, err := j.nextInfo()
	if err != nil {
		return err
	}
	j.chunks = newFile(w, first, j.mode == exactInterlaced)
	for {
		record := j.Int(recordFrameControl)
		if record == recordEnd {
			return j.end()
		}
		// An empty write returns the first error of the output.
		err := j.record(record, first)
		if _, writeErr := j.chunks.Write(nil); cmp.Or(writeErr, j.Err(), err) != nil {
			return cmp.Or(writeErr, j.Err(), err)
		}
	}
}

func (j *joiner) record(record int, first raster.Info) error {
	switch record {
	case recordChunk:
		name, size := j.chunkHead()
		j.chunks.begin(name, size)
		j.Copy(j.chunks, int64(size))
		j.chunks.end()
	case recordPalette:
		j.chunks.chunk("PLTE", paletteBody(first))
	case recordTransparency:
		body := transparencyBody(first)
		j.chunks.chunk("tRNS", body[:j.Int(len(body))])
	case recordFrameControl:
		info, err := j.nextInfo()
		var fields [frameFields]byte
		j.Raw(fields[:])
		j.chunks.frameControl(info, fields[:])
		return err
	case recordImage:
		return j.image()
	}
	return nil
}

func (j *joiner) image() error {
	info, err := j.nextInfo()
	if err != nil {
		return err
	}
	page := j.page
	j.page++
	row := func(y int) ([][]uint16, error) { return j.rows.Row(page, y) }
	if j.mode == pixelsOnly {
		return j.chunks.compressPage(page, info, row)
	}
	image := j.imageRecord(info)
	if j.Err() != nil {
		return j.Err()
	}
	data := &dataWriter{cursor: cursor{runs: image.runs}, chunks: j.chunks, page: page}
	plain := io.MultiReader(&scanlines{info: info, row: row, passes: image.passes}, bytes.NewReader(image.surplus))
	corrections := bufio.NewReader(&partReader{Reader: j.Reader})
	if err := j.rebuilder.Rebuild(data, plain, corrections); err != nil {
		return err
	}
	if _, err := corrections.ReadByte(); err == nil {
		return j.Reject("has corrections to spare")
	}
	j.Copy(data, j.Number(math.MaxInt64))
	return data.close()
}

func (j *joiner) end() error {
	if j.page != j.pages.Count() {
		return j.Reject("has fewer images than there are pages")
	}
	j.chunks.chunk("IEND", nil)
	j.CopyRest(j.chunks)
	return cmp.Or(j.Err(), j.chunks.out.Flush())
}
