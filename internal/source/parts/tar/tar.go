// Package tar finds the members of a tar file, in the V7, ustar, pax and GNU forms.
//
// It does not use archive/tar, which imports os/user and so would link the whole
// program against the C library.
package tar

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/source/parts"
)

// Finder takes each regular file as it would be taken alone.
var Finder = parts.Finder{
	Name: "tar", Title: "tar", Extensions: []string{"tar", "cbt"}, Bundle: true,
	Sniff: func(head []byte) bool { return len(head) >= blockSize && header(head[:blockSize]).valid() },
	Find:  find,
}

const (
	blockSize   = 512
	maxExtended = 1 << 20
)

// A header is a block with the fields that POSIX.1 gives under pax, "ustar
// Interchange Format".
type header []byte

func (h header) valid() bool {
	const checksumAt, checksumEnd = 148, 156
	var unsigned, signed int64
	for i, b := range h {
		if i >= checksumAt && i < checksumEnd {
			b = ' '
		}
		unsigned, signed = unsigned+int64(b), signed+int64(int8(b))
	}
	checksum := number(h[checksumAt:checksumEnd])
	return checksum > 0 && (checksum == unsigned || checksum == signed) && h.size() >= 0
}

func (h header) size() int64 { return number(h[124:136]) }
func (h header) kind() byte  { return h[156] }

func (h header) name() string {
	if prefix := text(h[345:500]); prefix != "" && string(h[257:263]) == "ustar\x00" {
		return prefix + "/" + text(h[:100])
	}
	return text(h[:100])
}

func text(field []byte) string {
	field, _, _ = bytes.Cut(field, []byte{0})
	return string(field)
}

// number reads octal digits, or GNU's base 256. It is negative if they are malformed.
func number(field []byte) (n int64) {
	if field[0] == 0x80 {
		for _, b := range field[1:] {
			if n >= 1<<54 {
				return -1
			}
			n = n<<8 | int64(b)
		}
		return n
	}
	n, err := strconv.ParseInt(cmp.Or(strings.Trim(string(field), " \x00"), "0"), 8, 64)
	if err != nil {
		return -1
	}
	return n
}

// overrides are what extended headers say of the next member.
type overrides struct {
	name   string
	size   int64
	sparse bool
}

// readPax reads records of the form "length keyword=value\n".
func (o *overrides) readPax(records string) {
	for {
		digits, _, _ := strings.Cut(records, " ")
		length, err := strconv.Atoi(digits)
		if err != nil || length < len(digits)+2 || length > len(records) {
			return
		}
		switch keyword, value, _ := strings.Cut(records[len(digits)+1:length-1], "="); {
		case keyword == "GNU.sparse.name" || keyword == "path" && !o.sparse:
			o.name = value
		case keyword == "size":
			size, _ := strconv.ParseUint(value, 10, 62)
			o.size = int64(size)
		case strings.HasPrefix(keyword, "GNU.sparse."):
			o.sparse = true
		}
		records = records[length:]
	}
}

func find(s *parts.Splitter) error {
	var next overrides
	for offset := int64(0); offset <= s.File.Size()-blockSize; {
		block, err := s.Read(offset, blockSize, "a tar header")
		if err != nil {
			return err
		}
		offset += blockSize
		if bytes.Count(block, []byte{0}) == blockSize {
			continue // another archive may follow the end of this one
		}
		h := header(block)
		if !h.valid() {
			return fault.Invalid("there is no valid tar header at byte %d", offset-blockSize)
		}
		data, err := entry(s, h, offset, &next)
		if err != nil || data.Size > s.File.Size() {
			return err
		}
		offset = data.Offset + (data.Size+blockSize-1)/blockSize*blockSize
	}
	return nil
}

// entry deals with one header, and returns where its data lies.
func entry(s *parts.Splitter, h header, offset int64, next *overrides) (data parts.Extent, err error) {
	data = parts.Extent{Offset: offset, Size: h.size()}
	switch h.kind() {
	case 'x', 'X', 'L':
		extended, err := s.Read(offset, int(min(data.Size, maxExtended)), "a tar header")
		if h.kind() == 'L' {
			next.name = text(extended)
		} else {
			next.readPax(string(extended))
		}
		return data, err
	case 'g', 'K':
		return data, nil
	}
	o := *next
	*next, data.Size = overrides{}, cmp.Or(o.size, data.Size)
	name := cmp.Or(o.name, h.name())
	switch kind := h.kind(); {
	case kind >= '1' && kind <= '6': // links, devices, folders and pipes
		data.Size = 0
	case kind == 'S' || o.sparse:
		const extendedInHeader, extendedInMap = 482, 504
		for more := kind == 'S' && h[extendedInHeader] != 0; more; data.Offset += blockSize {
			block, err := s.Read(data.Offset, blockSize, "a tar header")
			if err != nil {
				return data, err
			}
			more = block[extendedInMap] != 0
		}
		s.Notice("%s: only stored: the member is sparse", name)
		_, err = s.List(name, data.Size)
	case (kind == '0' || kind == 0 || kind == '7') && !strings.HasSuffix(name, "/"):
		err = s.Member(name, data)
	}
	return data, err
}
