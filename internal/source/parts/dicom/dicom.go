// Package dicom finds the frames of a DICOM file. PS3.10 defines the file, PS3.5
// its data elements, and PS3.3 section C.7.6.3 what they say of the pixels.
//
// elements.go reads the data set up to its pixel data, and image.go turns its
// attributes into a layout. frames.go takes pixel data that is encapsulated.
package dicom

import (
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// Finder takes each frame as a page.
var Finder = parts.Finder{
	Name: "dicom", Title: "DICOM", Extensions: []string{"dcm", "dicom", "ima"},
	Sniff: func(head []byte) bool { return start(head) >= 0 },
	Find:  find,
}

const preambleSize, prefix = 128, "DICM"

// start returns the offset of the first element, or −1.
func start(head []byte) int {
	for _, at := range []int{preambleSize, 0} {
		if len(head) >= at+len(prefix) && string(head[at:][:len(prefix)]) == prefix {
			return at + len(prefix)
		}
	}
	if startsDataSet(head) {
		return 0
	}
	return -1
}

// startsDataSet reports whether a file with no prefix starts with elements of a
// low group, in rising order.
func startsDataSet(head []byte) bool {
	const enough, lastGroup = 3, 0x0010
	if len(head) < longHeader {
		return false
	}
	s, previous := guessSyntax(head), int64(-1)
	for i := range enough {
		if len(head) < longHeader {
			return false
		}
		e, size := s.parse(head)
		if group := e.tag >> 16; int64(e.tag) <= previous || i == 0 && (group > lastGroup || group%2 != 0) {
			return false
		}
		if e.length == undefined && i > 0 {
			break
		}
		if e.length > int64(len(head)-size) {
			return false
		}
		head, previous = head[size+int(e.length):], int64(e.tag)
	}
	return true
}

func find(s *parts.Splitter) error {
	head, err := s.Read(0, int(min(s.File.Size(), source.SniffSize)), "the DICOM header")
	if err != nil {
		return err
	}
	offset := start(head)
	if offset < 0 {
		return source.ErrDeclined
	}
	d, err := readDataSet(s.File, int64(offset))
	if _, bad := fault.KindOf(err); bad && offset == 0 && len(d.values) == 0 {
		return source.ErrDeclined // it only looked like DICOM
	} else if err != nil {
		return err
	}
	a, err := d.samples()
	if err != nil {
		return err
	}
	look, coloured := d.look()
	s.SetLook(look)
	if d.pixels.length == undefined {
		err = d.takeFrames(s, a)
	} else {
		err = d.takeNative(s, a)
	}
	if err == nil && !coloured {
		s.Notice("the palette is of a form that is not read, so the image shows in grey")
	}
	return err
}
