package tiff

import (
	"math"
	"sort"

	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A description is what the head of a recipe says of a page.
type description struct {
	storage
	profile int // counted from 1; zero for none
	summary
}

// A pageRun is the pages up to end that share a description.
type pageRun struct {
	description
	end int
}

// An entry is what the head says of a picture.
type entry struct {
	directory int64
	preview   bool
	pages     int
	// stored is the reason for having no pages.
	stored string
}

const maxReason = 255

// A head is the start of a recipe, up to its excerpts.
type head struct {
	order    raster.ByteOrder
	profiles [][]byte
	runs     []pageRun
	entries  []entry
}

func (h *head) run(page int) *pageRun {
	return &h.runs[sort.Search(len(h.runs), func(i int) bool { return page < h.runs[i].end })]
}

func (s *splitter) writeHead() {
	w := s.recipe
	w.Number(flags(s.order == raster.LittleEndian))
	w.Number(int64(len(s.profiles.list)))
	for _, profile := range s.profiles.list {
		w.Text(profile)
	}
	for pages := s.pages; len(pages) > 0; {
		pg, count := pages[0], 1
		for count < len(pages) && pages[count].storage == pg.storage && pages[count].profile == pg.profile {
			count++
		}
		pages = pages[count:]
		fields := []int{count - 1, int(pg.method), int(flags(pg.reversed, pg.planar)), int(pg.predictor.kind), pg.predictor.shift, pg.tileWidth, pg.rows, pg.profile}
		if pg.method == losslessJPEG {
			fields = append(fields, pg.slices, pg.sliceWidth)
		}
		for _, v := range fields {
			w.Number(int64(v))
		}
	}
	w.Number(int64(len(s.found)))
	before := int64(0)
	for _, m := range s.found {
		w.Signed(m.dir.offset - before)
		w.Number(2*int64(len(m.pages)) + flags(m.preview))
		if before = m.dir.offset; m.refusal != nil {
			reason := m.refusal.Error()
			w.Text([]byte(reason[:min(len(reason), maxReason)]))
		}
	}
}

// flags packs booleans from the lowest bit up.
func flags(set ...bool) (v int64) {
	for i, on := range set {
		if on {
			v |= 1 << i
		}
	}
	return v
}

func (f Format) readHead(r *recipe.Reader, pages int) *head {
	h := &head{order: r.Int(1) == 1}
	if pages == 0 {
		_ = r.Reject("has no TIFF page")
	}
	room := maxProfiles
	for n := r.Int(pages); n > 0 && r.Err() == nil; n-- {
		profile := r.Text(room)
		h.profiles, room = append(h.profiles, profile), room-len(profile)
	}
	read := readDescription
	if f.firstEdition {
		read = readFirstDescription
	}
	for end := 0; end < pages && r.Err() == nil; {
		end += r.Int(pages-end-1) + 1
		h.runs = append(h.runs, pageRun{read(r, len(h.profiles)), end})
	}
	if !f.firstEdition {
		h.entries = readEntries(r, pages)
	}
	return h
}

func readDescription(r *recipe.Reader, profiles int) (d description) {
	d.method = method(r.Int(int(methods - 1)))
	set := r.Int(3)
	d.reversed, d.planar = set&1 != 0, set&2 != 0
	d.predictor = predictor{predictorKind(r.Int(int(byByte))), r.Int(maxPredictorShift)}
	d.tileWidth, d.rows, d.profile = r.Int(math.MaxInt32), r.Int(math.MaxInt32), r.Int(profiles)
	if d.method == losslessJPEG {
		d.slices, d.sliceWidth = r.Int(math.MaxInt32), r.Int(math.MaxInt32)
	}
	return d
}

func readEntries(r *recipe.Reader, pages int) (entries []entry) {
	directory := int64(0)
	for n := r.Int(maxImages); n > 0 && r.Err() == nil; n-- {
		if directory += r.Signed(); directory < 0 || directory > maxValue {
			_ = r.Reject("has a TIFF directory out of range")
		}
		both := r.Number(2*int64(pages) + 1)
		e := entry{directory: directory, preview: both%2 == 1, pages: int(both / 2)}
		if pages -= e.pages; e.pages == 0 {
			e.stored = string(r.Text(maxReason))
		}
		entries = append(entries, e)
	}
	if pages > 0 {
		_ = r.Reject("has a page that belongs to no TIFF image")
	}
	return entries
}

// A profileSet holds each distinct ICC profile once.
type profileSet struct {
	list      [][]byte
	size      int64
	bySpan    map[span]int
	byContent map[string]int
}

// add returns a profile's number, or zero if it cannot be held.
func (s *profileSet) add(p *parser, at span) int {
	if number, ok := s.bySpan[at]; ok || at.size == 0 || at.size > maxProfiles {
		return number
	}
	profile := p.read(at)
	number := s.byContent[string(profile)]
	if number == 0 && profile != nil && s.size+at.size <= maxProfiles {
		s.list, s.size = append(s.list, profile), s.size+at.size
		number = len(s.list)
		s.byContent[string(profile)] = number
	}
	s.bySpan[at] = number
	return number
}
