package entropy

import "encoding/binary"

// CutPrefixed takes from data the bytes that a varint at its start counts. It fails
// if they are not all there, or the varint is not in its shortest form.
func CutPrefixed(data []byte) (part, rest []byte, ok bool) {
	size, n := binary.Uvarint(data)
	if n <= 0 || n > 1 && data[n-1] == 0 || size > uint64(len(data)-n) {
		return nil, nil, false
	}
	return data[n:][:size], data[n:][size:], true
}
