package container

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"strings"

	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/spool"
)

// A Mode says how Scan treats damage.
type Mode int

// The modes.
const (
	Check   Mode = iota // any damage is an error
	Skim                // as Check, but tiles and parity are not read
	Forgive             // damage is listed in Index.Problems
)

// Scan reads the structure of a file.
func Scan(ctx context.Context, file *io.SectionReader, mode Mode, limits Limits) (*Index, error) {
	s := scan{Index: new(Index), size: file.Size(), tally: Tally{Limits: limits}, seen: map[identity]Hash{}}
	head, err := spool.Head(file, len(format.Signature))
	if err != nil {
		return nil, err
	}
	s.checkSignature(string(head))
	chunks := format.NewScanner(file)
	chunks.MaxLength, chunks.Skim = limits.ChunkSize, mode == Skim
	for mode == Forgive || len(s.Problems) == 0 {
		c, payload, err := chunks.Next()
		if errors.Is(err, io.EOF) {
			s.finish()
			break
		}
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			err = s.add(c, payload)
		}
		if err != nil {
			return nil, err
		}
	}
	foreign := len(s.Totals) == 0 && string(head) != format.Signature || string(head) == format.DictionarySignature
	if len(s.Problems) > 0 && (mode != Forgive || foreign) {
		return nil, fault.Invalid("%s", s.Problems[0])
	}
	return s.Index, nil
}

// identity names a chunk that may be repeated.
type identity struct {
	kind   format.Kind
	number int
}

type scan struct {
	*Index
	size      int64
	tally     Tally
	seen      map[identity]Hash
	hasHeader bool
	endsAt    int64 // just past the end chunk
	parity    int64 // recovery chunks so far
}

func (s *scan) checkSignature(head string) {
	switch {
	case head == format.Signature:
	case head == format.DictionarySignature:
		s.Note("an mdlz dictionary, not an image file")
	case head != "" && strings.HasPrefix(format.Signature, head):
		s.Note("the file is truncated")
	default:
		s.Note("not an mdlz file: the signature is wrong")
	}
}

// add takes in a chunk. It notes damage, and returns other errors.
func (s *scan) add(c format.Chunk, payload []byte) error {
	last := c.Offset + c.Size - 1
	switch {
	case c.Kind == format.Damaged && s.endsAt > 0 && s.parity == s.wantedParity():
		s.Note("%d bytes follow the end of the file", c.Size)
	case c.Kind == format.Damaged && last == s.size-1:
		s.Note("the file is truncated or damaged from byte %d on", c.Offset)
	case c.Kind == format.Damaged:
		s.Note("bytes %d to %d are damaged", c.Offset, last)
	default:
		s.count(c)
		err := s.addSound(c, payload)
		if !fault.IsInvalid(err) {
			return err
		}
		s.Note("%v at byte %d", err, c.Offset)
	}
	return nil
}

func (s *scan) addSound(c format.Chunk, payload []byte) (err error) {
	if first := c.Offset == int64(len(format.Signature)); first != (c.Kind == format.Header) ||
		s.endsAt > 0 && c.Kind != format.Recovery {
		return fault.Invalid("misplaced %s chunk", c.Kind)
	}
	switch c.Kind {
	case format.Header:
		s.Header, err = ParseHeader(payload)
		s.hasHeader = err == nil
	case format.Page, format.CellPage:
		err = s.addPage(c.Kind, payload)
	case format.Dictionary:
		err = s.addDictionary(c, payload)
	case format.Tile:
		err = s.addTile(c, payload)
	case format.Source:
		err = s.addSource(c, payload)
	case format.End:
		err = s.addEnd(c, payload)
	case format.Recovery:
		err = s.addParity(payload)
	default:
		if c.Kind.Critical() {
			err = fault.Unsupported("unknown critical chunk %q", c.Kind)
		}
	}
	return err
}

// repeated reports whether the chunk has been seen, and an error if it differed.
func (s *scan) repeated(id identity, payload []byte) (bool, error) {
	hash := sha256.Sum256(payload)
	before, found := s.seen[id]
	if found && before != hash {
		return true, fault.Invalid("a second, different %s %d", id.kind, id.number)
	}
	s.seen[id] = hash
	return found, nil
}

func (s *scan) addPage(kind format.Kind, payload []byte) error {
	p, err := parseAnyPage(kind, payload)
	if err != nil {
		return err
	}
	if again, err := s.repeated(identity{format.Page, p.Number}, append([]byte{byte(kind)}, payload...)); again {
		return err
	}
	s.Pages = append(s.Pages, p)
	return s.tally.Add(p.Info)
}

func (s *scan) addDictionary(c format.Chunk, payload []byte) error {
	d, err := ParseDictionary(payload)
	if err != nil {
		return err
	}
	if again, err := s.repeated(identity{format.Dictionary, d.Number}, payload); again {
		return err
	}
	entry := DictionaryEntry{d, c, len(d.Body)}
	if entry.Body = nil; d.External {
		entry.Body = bytes.Clone(d.Body)
	}
	s.Dictionaries = append(s.Dictionaries, entry)
	return nil
}

func (s *scan) addTile(c format.Chunk, payload []byte) error {
	f := fields{rest: payload}
	t, _ := parseTileHead(&f)
	f.remainder()
	err := f.finish(format.Tile)
	if err == nil {
		s.Tiles = append(s.Tiles, TileEntry{t, c})
	}
	return err
}

func (s *scan) addSource(c format.Chunk, payload []byte) error {
	size, _, err := parseSource(payload)
	if err != nil {
		return err
	}
	s.Sources = append(s.Sources, c)
	s.SourceSize += int64(size)
	return s.tally.Limits.CheckFileSize(s.SourceSize)
}

func (s *scan) addEnd(c format.Chunk, payload []byte) error {
	end, err := parseEnd(payload)
	if err != nil {
		return err
	}
	s.End, s.endsAt = end, c.Offset+c.Size
	s.checkContents()
	if len(s.Problems) == 0 {
		s.Protected = s.endsAt
	}
	return s.tally.Limits.CheckFileSize(end.OriginalSize)
}

func (s *scan) addParity(payload []byte) error {
	if len(s.Problems) > 0 {
		s.parity++
		return nil // what to expect is no longer known
	}
	f := fields{rest: payload}
	p := parseParityHead(&f)
	if f.bad || p.Code.Protected != s.endsAt || p.Code.Percent != s.Header.Recovery || p.Number != s.parity {
		return fault.Invalid("misplaced recovery chunk")
	}
	s.parity++
	return nil
}

func (s *scan) wantedParity() int64 {
	if s.Header.Recovery == 0 {
		return 0
	}
	return NewCode(s.endsAt, s.Header.Recovery).Chunks()
}

func (s *scan) finish() {
	if len(s.Problems) == 0 && (s.endsAt == 0 || s.parity < s.wantedParity()) {
		s.Note("the file is truncated")
	}
	if s.endsAt == 0 {
		s.checkContents()
	}
}

// FirstPage returns the header and page 0 if the start of a file plainly shows
// them. Otherwise the page is nil.
func FirstPage(head []byte) (Header, *Page) {
	chunks := format.NewScanner(io.NewSectionReader(bytes.NewReader(head), 0, int64(len(head))))
	c, payload, _ := chunks.Next()
	header, err := ParseHeader(payload)
	if err != nil || c.Kind != format.Header || !bytes.HasPrefix(head, []byte(format.Signature)) {
		return header, nil
	}
	c, payload, _ = chunks.Next()
	if p, err := parseAnyPage(c.Kind, payload); err == nil && p.Number == 0 {
		return header, p
	}
	return header, nil
}
