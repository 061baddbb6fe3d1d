package jpeg

import (
	"bytes"
	"errors"
	"io"
)

// Marker codes (table B.1).
const (
	markerSOF   = 0xc0 // and the 15 after it, but for DHT, JPG and DAC
	markerDHT   = 0xc4
	markerJPG   = 0xc8
	markerDAC   = 0xcc
	markerRST   = 0xd0 // and the 7 after it
	markerSOI   = 0xd8
	markerEOI   = 0xd9
	markerSOS   = 0xda
	markerDQT   = 0xdb
	markerDNL   = 0xdc
	markerDRI   = 0xdd
	markerAPP0  = 0xe0
	markerAPP14 = 0xee
)

// Signature is how every JPEG stream starts: SOI and the start of another marker.
const Signature = "\xff\xd8\xff"

func isRestart(code byte) bool { return code&^7 == markerRST }

func isFrame(code byte) bool {
	return code&^15 == markerSOF && code != markerDHT && code != markerJPG && code != markerDAC
}

// endsScan is false for stuffing, fill bytes, and reserved codes, which are damage.
func endsScan(code byte) bool { return code >= markerSOF && code != 0xff && !isRestart(code) }

// A window reads a file through a buffer that grows while reading goes on.
type window struct {
	file  *io.SectionReader
	start int64
	bytes []byte
	err   error
}

// from returns at least n bytes at an offset, unless the file ends or fails first.
func (w *window) from(offset int64, n int) []byte {
	left := max(w.file.Size()-offset, 0)
	if skip := offset - w.start; skip >= 0 && int64(len(w.bytes))-skip >= min(int64(n), left) {
		return w.bytes[skip:]
	}
	size := int(min(int64(max(n, min(4*len(w.bytes), 1<<15), 1<<11)), left))
	if size > cap(w.bytes) {
		w.bytes = make([]byte, size)
	}
	got, err := w.file.ReadAt(w.bytes[:size], offset)
	if got < size && w.err == nil {
		if w.err = err; errors.Is(err, io.EOF) {
			w.err = io.ErrUnexpectedEOF
		}
	}
	w.start, w.bytes = offset, w.bytes[:got]
	return w.bytes
}

// find returns the offset and code of the first wanted marker that lies between two
// offsets. If there is none, it returns limit and zero.
func (w *window) find(offset, limit int64, wanted func(code byte) bool) (int64, byte) {
	for {
		b := w.from(offset, 2)
		if b = b[:max(min(int64(len(b)), limit-offset), 0)]; len(b) < 2 {
			return limit, 0
		}
		for i := 0; ; i++ {
			skip := bytes.IndexByte(b[i:len(b)-1], 0xff)
			if skip < 0 {
				break
			}
			if i += skip; wanted(b[i+1]) {
				return offset + int64(i), b[i+1]
			}
		}
		offset += int64(len(b) - 1)
	}
}

// A Segment is a marker with its parameters.
type Segment struct {
	Code byte
	// Offset is that of the marker, and Body is what follows the length.
	Offset int64
	Body   []byte
}

func (s Segment) bodyOffset() int64 { return s.Offset + 4 }
func (s Segment) end() int64        { return s.bodyOffset() + int64(len(s.Body)) }

// Walk visits the segments of the stream that file starts with, passing over
// whatever lies between them. A body is valid during the call. Walk returns the
// offset after EOI, or zero if the stream has none or visit returns false.
func Walk(file *io.SectionReader, visit func(Segment) bool) (end int64, err error) {
	w := window{file: file}
	for offset := int64(2); ; {
		at, code := w.find(offset, file.Size(), endsScan)
		if code == markerEOI {
			return at + 2, w.err
		}
		head := w.from(at, 4)
		if code == 0 || code == markerSOI || len(head) < 4 {
			return 0, w.err
		}
		length := int(head[2])<<8 | int(head[3])
		if offset = at + 2; length < 2 {
			continue
		}
		whole := w.from(at, 2+length)
		if len(whole) < 2+length || !visit(Segment{code, at, whole[4 : 2+length]}) {
			return 0, w.err
		}
		offset += int64(length)
	}
}

// Length returns the length of the JPEG stream that starts at an offset, up to and
// including EOI. It is zero if none starts there, or if Parse would not take it.
// Length decodes nothing, and gives up on other bytes at the first stray one.
func Length(file *io.SectionReader, offset int64) int64 {
	rest := io.NewSectionReader(file, offset, file.Size()-offset)
	var head [len(Signature) + 1]byte
	if _, err := rest.ReadAt(head[:], 0); err != nil || string(head[:len(Signature)]) != Signature || head[3] < markerSOF {
		return 0
	}
	const slack = 64 // of fill bytes and padding, between segments
	w := window{file: rest}
	for next, code := int64(2), byte(0); code != markerSOS; {
		next, code = w.find(next, min(next+slack, rest.Size()), endsScan)
		b := w.from(next, 4)
		if code == 0 || code == markerSOI || code == markerEOI || len(b) < 4 {
			return 0
		}
		next += 2 + int64(b[2])<<8 + int64(b[3])
	}
	s, err := Parse(rest, nil)
	if err != nil {
		return 0
	}
	return s.Length
}
