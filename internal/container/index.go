package container

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mdlz/mdlz/format"
)

// maxProblems keeps the report on a hopeless file short.
const maxProblems = 100

// An Index says where everything in a file is.
type Index struct {
	Header Header
	End    End
	// Pages are in order. In a sound file Pages[n] is page n.
	Pages []*Page
	// Tiles are in order of page and index. Their layers have no payloads.
	Tiles []TileEntry
	// Dictionaries are in order of number. Only external ones have bodies.
	Dictionaries []DictionaryEntry
	Sources      []format.Chunk
	// SourceSize is the length of the recipe or stored file.
	SourceSize int64
	Totals     []Total
	// Problems is empty for a sound file.
	Problems []string
	// Protected is the length up to the end chunk's last byte, or zero if there
	// is a problem in that part.
	Protected int64
}

// A TileEntry is a tile and its place.
type TileEntry struct {
	Tile
	Chunk format.Chunk
}

// A DictionaryEntry is a dictionary and its place.
type DictionaryEntry struct {
	Dictionary
	Chunk format.Chunk
	// BodySize is the length of the body in the chunk.
	BodySize int
}

// A Total sums up the chunks of one kind.
type Total struct {
	Kind  format.Kind
	Count int
	Size  int64
}

// FindTile returns the place in Tiles of a page's tile, or of the next there is.
func (x *Index) FindTile(page, index int) (int, bool) {
	return slices.BinarySearchFunc(x.Tiles, TileEntry{Tile: Tile{Page: page, Index: index}}, compareTiles)
}

// PageTiles returns the tiles that a page has.
func (x *Index) PageTiles(page int) []TileEntry {
	first, _ := x.FindTile(page, 0)
	end, _ := x.FindTile(page, maxTiles)
	return x.Tiles[first:end]
}

// FindPage returns the page of that number, or nil.
func (x *Index) FindPage(number int) *Page {
	i, found := slices.BinarySearchFunc(x.Pages, number, func(p *Page, n int) int { return cmp.Compare(p.Number, n) })
	if !found {
		return nil
	}
	return x.Pages[i]
}

// FindDictionary returns the dictionary of that number, or nil.
func (x *Index) FindDictionary(number int) *DictionaryEntry {
	i, found := slices.BinarySearchFunc(x.Dictionaries, number, func(d DictionaryEntry, n int) int { return cmp.Compare(d.Number, n) })
	if !found {
		return nil
	}
	return &x.Dictionaries[i]
}

// Pixels returns the area of all pages.
func (x *Index) Pixels() (pixels int64) {
	for _, p := range x.Pages {
		pixels += p.Pixels()
	}
	return pixels
}

// Note adds a line to Problems.
func (x *Index) Note(format string, args ...any) {
	if len(x.Problems) < maxProblems {
		x.Problems = append(x.Problems, fmt.Sprintf(format, args...))
	}
}

func compareTiles(a, b TileEntry) int {
	return cmp.Or(cmp.Compare(a.Page, b.Page), cmp.Compare(a.Index, b.Index))
}

func (x *Index) count(c format.Chunk) {
	i := slices.IndexFunc(x.Totals, func(t Total) bool { return t.Kind == c.Kind })
	if i < 0 {
		i, x.Totals = len(x.Totals), append(x.Totals, Total{Kind: c.Kind})
	}
	x.Totals[i].Count++
	x.Totals[i].Size += c.Size
}
