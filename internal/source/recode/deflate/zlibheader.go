package deflate

import (
	"bytes"

	"github.com/icza/bitio"
)

// deflateMethod is the only compression method that RFC 1950 defines.
const deflateMethod = 8

// zlibFields are the bit fields of the two bytes that start a zlib stream.
type zlibFields struct {
	windowBits, method, levelHint int
	presetDictionary              bool
}

func parseZlibHeader(head int) zlibFields {
	r := bitio.NewReader(bytes.NewReader([]byte{byte(head >> 8), byte(head)}))
	return zlibFields{
		windowBits:       8 + int(r.TryReadBits(4)),
		method:           int(r.TryReadBits(4)),
		levelHint:        int(r.TryReadBits(2)),
		presetDictionary: r.TryReadBool(),
	}
}
