package png

import (
	"slices"

	"github.com/mdlz/mdlz/internal/source/recipe"
)

// A rowNote is what a stored row holds besides samples: its filter, plus
// filters times the spare bits of its last byte.
type rowNote uint16

const maxRowNote = filters*128 - 1

// The forms that a pass's notes take in a recipe.
const (
	notesListed = iota
	notesAlike
	notesChosen // as libpng chooses filters
)

const (
	// Beyond this many bytes a row, listing its filter costs too little to be
	// worth the time of choosing it.
	maxChosenRow = 4096
	// quickStride shares no factor with the size of a pixel.
	quickStride = 5
)

// noteRow records the row just unfiltered. The stride stays 1 for as long as
// the notes are those that chooseFilter gives.
func (p *pass) noteRow(filter byte, packed []byte) {
	note := rowNote(filter) + filters*rowNote(packed[len(packed)-1]&p.spare)
	if len(p.notes) == 0 && p.rowSize <= maxChosenRow {
		p.stride = 1
	}
	if p.stride != 0 && note != rowNote(p.rows.chooseFilter(p.stride)) {
		p.stride = 0
	}
	p.notes = append(p.notes, note)
}

func (p *pass) saveNotes(w recipe.Writer) {
	switch {
	case slices.Min(p.notes) == slices.Max(p.notes):
		w.Number(notesAlike)
		w.Number(int64(p.notes[0]))
	case p.stride != 0:
		w.Number(notesChosen)
	default:
		w.Number(notesListed)
		for _, note := range p.notes {
			w.Number(int64(note))
		}
	}
}

func (p *pass) readNotes(r *recipe.Reader) {
	count := p.height
	switch r.Int(notesChosen) {
	case notesAlike:
		count = 1
	case notesChosen:
		count, p.stride = 0, 1
	}
	for len(p.notes) < count && r.Err() == nil {
		p.notes = append(p.notes, rowNote(r.Int(maxRowNote)))
	}
}

// nextNote returns the note of the row just packed. The last one listed repeats.
func (p *pass) nextNote() rowNote {
	if p.stride != 0 {
		return rowNote(p.rows.chooseFilter(p.stride))
	}
	note := p.notes[0]
	if len(p.notes) > 1 {
		p.notes = p.notes[1:]
	}
	return note
}
