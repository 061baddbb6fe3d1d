package decode_test

import (
	"io"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/mdlz/mdlz/internal/container"
	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/pipeline"
	"github.com/mdlz/mdlz/internal/pipeline/decode"
	"github.com/mdlz/mdlz/internal/pipeline/encode"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/spool"
	"github.com/mdlz/mdlz/internal/tile"
)

// The page is about twice what the cache keeps.
const width, height = 2000, 20000

type countingReader struct {
	io.ReaderAt
	read atomic.Int64
}

func (r *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.read.Add(int64(len(p)))
	return r.ReaderAt.ReadAt(p, offset)
}

func fill(sink source.Sink) error {
	if err := sink.BeginPage(raster.Info{Width: width, Height: height, Channels: 1, Depth: 8}); err != nil {
		return err
	}
	for y := range height {
		row, err := sink.NextRow()
		if err != nil {
			return err
		}
		row[0][0], row[0][width-1] = uint16(y&0xff), uint16(y>>8)
	}
	return nil
}

func TestNoOrderOfRowsDecodesATileMoreThanTwice(t *testing.T) {
	resources := pipeline.Resources{Pool: parallel.NewPool(2), Limits: container.DefaultLimits()}
	var file spool.Buffer
	defer file.Close()
	if err := encode.Samples(t.Context(), &file, fill, encode.Settings{Resources: resources, Model: tile.Raw, NoVerify: true}); err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		row    func(i int) int
		passes int64
	}{
		"down":   {func(i int) int { return i }, 1},
		"up":     {func(i int) int { return height - 1 - i }, 1},
		"sweeps": {func(i int) int { return i * 7 % height }, 2},
		"random": {func(int) int { return random.IntN(height) }, 2},
	} {
		counter := &countingReader{ReaderAt: file.Reader()}
		a, err := decode.Open(t.Context(), io.NewSectionReader(counter, 0, file.Size()), container.Skim, resources)
		if err != nil {
			t.Fatal(err)
		}
		counter.read.Store(0)
		err = a.View(t.Context(), a.WholePages(), func(pages source.Pages) error {
			for i := range height {
				y := c.row(i)
				row, err := pages.Row(0, y)
				if err != nil {
					return err
				}
				if got := int(row[0][0]) | int(row[0][width-1])<<8; got != y {
					t.Fatalf("%s: asked for row %d, got %d", name, y, got)
				}
			}
			return nil
		})
		if read := counter.read.Load(); err != nil || read > c.passes*file.Size() {
			t.Errorf("%s: read %d bytes of %d, %v", name, read, file.Size(), err)
		}
	}
}
