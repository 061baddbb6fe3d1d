// Package zip finds the members of a ZIP file that are stored without compression.
package zip

import (
	"archive/zip"
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// Finder takes each stored member as it would be taken alone.
var Finder = parts.Finder{
	Name: "zip", Title: "ZIP", Extensions: []string{"zip", "cbz", "npz"}, Bundle: true,
	Sniff: func(head []byte) bool { return bytes.HasPrefix(head, []byte("PK\x03\x04")) },
	Find:  find,
}

// maxDirectory bounds the central directory, which archive/zip holds whole.
const maxDirectory = 1 << 24

// A meteredFile keeps errors of reading apart from those of the ZIP format.
type meteredFile struct {
	io.ReaderAt
	left int64
	err  error
}

func (m *meteredFile) ReadAt(b []byte, offset int64) (int, error) {
	if m.left -= int64(len(b)); m.left < 0 {
		m.err = fault.Unsupported("the ZIP directory is over %d bytes", maxDirectory)
		return 0, m.err
	}
	n, err := m.ReaderAt.ReadAt(b, max(offset, 0))
	if err != io.EOF {
		m.err = cmp.Or(m.err, err)
	}
	return n, err
}

type member struct {
	*zip.File
	offset int64
}

func find(s *parts.Splitter) error {
	members, err := readDirectory(s.File)
	if err != nil {
		return err
	}
	compressed := 0
	for _, m := range members {
		const encrypted = 1
		if m.Method == zip.Store && m.Flags&encrypted == 0 {
			err = s.Member(m.Name, parts.Extent{Offset: m.offset, Size: int64(min(m.CompressedSize64, 1<<62))})
		} else {
			compressed++
			_, err = s.List(m.Name, int64(min(m.UncompressedSize64, 1<<62)))
		}
		if err != nil {
			return err
		}
	}
	if compressed > 0 {
		return s.Explain(fault.Unsupported("members that ZIP has compressed or encrypted are only stored (%d of %d)", compressed, len(members)))
	}
	return nil
}

// readDirectory returns the files, in the order of their data.
func readDirectory(file *io.SectionReader) (members []member, err error) {
	metered := &meteredFile{ReaderAt: file, left: maxDirectory}
	archive, _ := zip.NewReader(metered, file.Size()) // it may also object to a name
	if archive == nil {
		return nil, cmp.Or(metered.err, fault.Invalid("the ZIP directory is damaged or missing"))
	}
	metered.left = math.MaxInt64
	for _, f := range archive.File {
		offset, err := f.DataOffset()
		if err != nil || offset < 0 {
			return nil, cmp.Or(metered.err, fault.Invalid("a ZIP member's header is damaged"))
		}
		if !strings.HasSuffix(f.Name, "/") {
			members = append(members, member{f, offset})
		}
	}
	slices.SortStableFunc(members, func(a, b member) int { return cmp.Compare(a.offset, b.offset) })
	return members, nil
}
