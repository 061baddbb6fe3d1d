package container

import (
	"cmp"
	"slices"

	"github.com/mdlz/mdlz/internal/source"
)

// checkContents puts the index in order, drops the tiles that cannot be decoded
// and notes what is missing.
func (s *scan) checkContents() {
	slices.SortFunc(s.Pages, func(a, b *Page) int { return cmp.Compare(a.Number, b.Number) })
	slices.SortFunc(s.Dictionaries, func(a, b DictionaryEntry) int { return cmp.Compare(a.Number, b.Number) })
	slices.SortStableFunc(s.Tiles, compareTiles)

	found := len(s.Tiles)
	s.Tiles = slices.CompactFunc(s.Tiles, func(a, b TileEntry) bool { return compareTiles(a, b) == 0 })
	s.Tiles = slices.DeleteFunc(s.Tiles, func(t TileEntry) bool { return !s.fits(t.Tile) })
	if n := found - len(s.Tiles); n > 0 {
		s.Note("tiles that are repeated, or whose page or dictionary is missing or does not fit: %d", n)
	}
	for _, p := range s.Pages {
		if have := len(s.PageTiles(p.Number)); have < p.Tiles() {
			s.Note("page %d lacks %d of its %d tiles", p.Number+1, p.Tiles()-have, p.Tiles())
		}
	}
	if s.endsAt > 0 {
		s.checkEnd()
	}
}

func (s *scan) fits(t Tile) bool {
	p := s.FindPage(t.Page)
	if p == nil || t.Index >= p.Tiles() || t.Channels() != p.Channels {
		return false
	}
	return !slices.ContainsFunc(t.Layers, func(layer Layer) bool {
		d := s.FindDictionary(layer.Dictionary)
		return layer.Dictionary != 0 && (d == nil || d.Model != layer.Model)
	})
}

func (s *scan) checkEnd() {
	pages := len(s.Pages)
	if pages != s.End.Pages || pages > 0 && s.Pages[pages-1].Number != pages-1 {
		s.Note("the file should have pages 1 to %d, and %d are found", s.End.Pages, pages)
	}
	if !s.hasHeader && s.End.Pages == 0 {
		s.Header = Header{Source: source.Stored, Exact: true} // nothing else has no pages
	}
	if len(s.Problems) > 0 {
		return
	}
	stored := s.Header.Source == source.Stored
	if !s.hasHeader || stored != (pages == 0) || stored && s.SourceSize != s.End.OriginalSize ||
		!s.Header.Exact && s.End.OriginalSize != 0 || s.Header.Source == source.None && s.SourceSize != 0 {
		s.Note("the header, the end chunk and the contents disagree")
	}
}
