package parts

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"strings"
)

// The keys of notes, which say what a file holds and have no part in rebuilding it.
const (
	formatNote = iota
	memberNote
	noticeNote
	storedNote
	// The others hold for all later images, up to the next clearNote.
	clearNote
	previewNote
	orientationNote
	spacingNote
	noDataNote
	yCbCrNote
	firstIndexNote
	redNote // then green and blue
)

// The longest notes: the format's bound, and ours for names and messages.
const maxNote, maxPhrase = 1 << 20, 1 << 10

// A Look is what a file says of how its images show. A zero field is absent.
type Look struct {
	Preview bool
	// Orientation is Exif's, from 1 to 8.
	Orientation int
	// SpacingX and SpacingY are the millimetres between pixels.
	SpacingX, SpacingY float64
	// NoData is the sample that marks a gap.
	NoData string
	// YCbCr says that three channels are in that space, as in JFIF.
	YCbCr bool
	// Palette, if not nil, colours a page of one channel.
	Palette *Palette
}

// SetLook describes the images that are taken from now on.
func (w *writer) SetLook(l Look) {
	var b []byte
	add := func(present bool, key int, text string) {
		if present {
			b = appendNote(b, key, text)
		}
	}
	decimal := func(v float64) string { return strconv.FormatFloat(v, 'g', 7, 64) }
	add(l.Preview, previewNote, "")
	add(l.Orientation > 1, orientationNote, strconv.Itoa(l.Orientation))
	add(validSpacing(l.SpacingX) && validSpacing(l.SpacingY), spacingNote, decimal(l.SpacingX)+" "+decimal(l.SpacingY))
	add(l.NoData != "", noDataNote, l.NoData)
	add(l.YCbCr, yCbCrNote, "")
	if p := l.Palette; p != nil {
		add(p.First > 0, firstIndexNote, strconv.Itoa(p.First))
		for c, table := range p.Tables {
			add(len(table) <= maxNote, redNote+c, string(table))
		}
	}
	w.look = b
}

func validSpacing(millimetres float64) bool { return millimetres >= 1e-6 && millimetres <= 1e6 }

func (w *writer) writeLook() {
	if !bytes.Equal(w.look, w.written) {
		if w.written != nil {
			w.note(clearNote, "")
		}
		w.recipe.Raw(w.look)
		w.written = w.look
	}
}

func (w *writer) note(key int, text string) {
	w.recipe.Raw(appendNote(w.recipe.AvailableBuffer(), key, strings.ToValidUTF8(text[:min(len(text), maxPhrase)], "\uFFFD")))
}

func appendNote(b []byte, key int, text string) []byte {
	return append(binary.AppendUvarint(append(b, noteRecord, byte(key)), uint64(len(text))), text...)
}
