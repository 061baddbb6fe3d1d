package jpeg

import (
	"io"

	"github.com/mdlz/mdlz/internal/spool"
)

// sectionPiece is how much of a scan is gathered before it is passed on.
const sectionPiece = 1 << 15

// sections puts in order the scans that are written side by side. A section is a
// scan and what precedes it. The first goes straight out, and the others wait.
type sections struct {
	w      io.Writer
	held   spool.Buffer
	pieces [][]piece
}

type piece struct{ offset, length int64 }

type heldSection struct {
	*sections
	index int
}

func (s *sections) section(i int) io.Writer {
	if i == 0 {
		return s.w
	}
	for len(s.pieces) <= i {
		s.pieces = append(s.pieces, nil)
	}
	return heldSection{s, i}
}

func (h heldSection) Write(b []byte) (int, error) {
	list, offset := h.pieces[h.index], h.held.Size()
	if last := len(list) - 1; last >= 0 && list[last].offset+list[last].length == offset {
		list[last].length += int64(len(b))
	} else if len(b) > 0 {
		h.pieces[h.index] = append(list, piece{offset, int64(len(b))})
	}
	return h.held.Write(b)
}

func (s *sections) flush() error {
	if len(s.pieces) == 0 {
		return nil
	}
	held, buffer := s.held.Reader(), make([]byte, min(s.held.Size()+1, 2*sectionPiece))
	for _, list := range s.pieces {
		for _, p := range list {
			if _, err := io.CopyBuffer(s.w, io.NewSectionReader(held, p.offset, p.length), buffer); err != nil {
				return err
			}
		}
	}
	return nil
}
