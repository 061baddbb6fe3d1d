package decode

import (
	"io"

	"github.com/mdlz/mdlz/internal/container"
)

// cachedSource spares a file of many pages expanding its recipe for each.
type cachedSource struct {
	place int
	block []byte
}

// SourceReader returns the recipe, or the stored file.
func (a *Archive) SourceReader() io.Reader { return &sourceReader{archive: a} }

type sourceReader struct {
	archive *Archive
	next    int
	unread  []byte
}

func (r *sourceReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if r.next == len(r.archive.Sources) {
			return 0, io.EOF
		}
		block, err := r.archive.sourceBlock(r.next)
		if err != nil {
			return 0, err
		}
		r.unread, r.next = block, r.next+1
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (a *Archive) sourceBlock(place int) ([]byte, error) {
	if a.lastSource.block == nil || a.lastSource.place != place {
		payload, err := a.Sources[place].Read(a.file)
		if err != nil {
			return nil, err
		}
		block, err := container.ExpandSource(payload)
		if err != nil {
			return nil, err
		}
		a.lastSource = cachedSource{place, block}
	}
	return a.lastSource.block, nil
}
