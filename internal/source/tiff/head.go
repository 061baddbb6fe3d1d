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
	notes
}

// A pageRun is the pages up to end that share a description.
type pageRun struct {
	description
	end int
}

// A head is the start of a recipe.
type head struct {
	order    raster.ByteOrder
	profiles [][]byte
	runs     []pageRun
}

func (h *head) describe(page int) description {
	return h.runs[sort.Search(len(h.runs), func(i int) bool { return page < h.runs[i].end })].description
}

func writeHead(w recipe.Writer, order raster.ByteOrder, profiles [][]byte, pages []*page) {
	w.Number(flags(order == raster.LittleEndian))
	w.Number(int64(len(profiles)))
	for _, profile := range profiles {
		w.Text(profile)
	}
	for len(pages) > 0 {
		d, count := pages[0].description(), 1
		for count < len(pages) && pages[count].description() == d {
			count++
		}
		pages = pages[count:]
		for _, v := range []int{count - 1, int(d.method), int(flags(d.predictor, d.reversed, d.planar)), d.tileWidth, d.rows, d.others, d.profile, d.unit} {
			w.Number(int64(v))
		}
		if d.unit != 0 {
			for _, v := range d.resolution {
				w.Number(v)
			}
		}
	}
}

func (pg *page) description() description { return description{pg.storage, pg.notes} }

// flags packs booleans from the lowest bit up.
func flags(set ...bool) (v int64) {
	for i, on := range set {
		if on {
			v |= 1 << i
		}
	}
	return v
}

func readHead(r *recipe.Reader, pages int) head {
	h := head{order: r.Int(1) == 1}
	room := maxProfiles
	for n := r.Int(pages); n > 0 && r.Err() == nil; n-- {
		profile := r.Text(room)
		h.profiles, room = append(h.profiles, profile), room-len(profile)
	}
	for end := 0; end < pages && r.Err() == nil; {
		end += r.Int(pages-end-1) + 1
		h.runs = append(h.runs, pageRun{readDescription(r, len(h.profiles)), end})
	}
	return h
}

func readDescription(r *recipe.Reader, profiles int) (d description) {
	d.method = method(r.Int(int(deflated)))
	set := r.Int(7)
	d.predictor, d.reversed, d.planar = set&1 != 0, set&2 != 0, set&4 != 0
	d.tileWidth, d.rows = r.Int(math.MaxInt32), r.Int(math.MaxInt32)
	d.others, d.profile = r.Int(1<<len(otherNames)-1), r.Int(profiles)
	if d.unit = r.Int(perCentimetre); d.unit == 1 {
		_ = r.Reject("has an unknown unit of resolution")
	}
	if d.unit != 0 {
		for i := range d.resolution {
			d.resolution[i] = r.Number(math.MaxUint32)
		}
	}
	return d
}
