package source

import (
	"bytes"
	"io"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/raster"
)

// A Page is a whole image in memory.
type Page struct {
	Info    raster.Info
	Samples raster.Block
}

// Memory is a Sink that keeps everything, and the Pages that give it back.
type Memory struct {
	// MaxSamples bounds the samples of all pages together; zero means no bound.
	MaxSamples  int64
	Pages       []Page
	RecipeBytes bytes.Buffer

	samples float64
	nextY   int
	row     [][]uint16
}

// BeginPage implements Sink.
func (m *Memory) BeginPage(info raster.Info) error {
	m.samples += float64(info.Width) * float64(info.Height) * float64(info.CellSamples())
	if m.MaxSamples > 0 && m.samples > float64(m.MaxSamples) {
		return fault.Limit("image has more than %d samples", m.MaxSamples)
	}
	m.Pages = append(m.Pages, Page{info, info.NewBlock(info.Width, info.Height)})
	m.nextY = 0
	return nil
}

// NextRow implements Sink.
func (m *Memory) NextRow() ([][]uint16, error) {
	m.nextY++
	return m.Row(len(m.Pages)-1, m.nextY-1)
}

// Recipe implements Sink.
func (m *Memory) Recipe() io.Writer { return &m.RecipeBytes }

// Count implements Pages.
func (m *Memory) Count() int { return len(m.Pages) }

// Info implements Pages.
func (m *Memory) Info(page int) raster.Info { return m.Pages[page].Info }

// Row implements Pages.
func (m *Memory) Row(page, y int) ([][]uint16, error) {
	m.row = m.Pages[page].Samples.Rows(m.row, y)
	return m.row, nil
}
