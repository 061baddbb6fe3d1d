package batch

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"strings"
	"unicode/utf16"
)

const byteOrderMark = "\ufeff"

// ParseList splits a list of names: one a line, or each ended by a zero byte.
// The list is in the file system's own encoding, or in UTF-16.
func ParseList(list []byte) ([]string, error) { return parseList(list, present) }

func present(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func parseList(list []byte, present func(path string) bool) (names []string, err error) {
	text, err := decodeList(list, present)
	if err != nil {
		return nil, err
	}
	if text = strings.TrimPrefix(text, byteOrderMark); strings.ContainsRune(text, 0) {
		return zeroEnded(text), nil
	}
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if name := meant(line, present); name != "" {
			names = append(names, name)
		}
	}
	return names, nil
}

func zeroEnded(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == 0 })
}

// meant strips the spaces and quotes that editors and "Copy as path" leave
// around a name, as far as no file has the name with them.
func meant(line string, present func(string) bool) string {
	// Lists that were joined have a mark at each seam, and DOS ends a file with Ctrl-Z.
	trimmed := strings.TrimSpace(strings.Trim(line, byteOrderMark+"\x1a"))
	readings := []string{line, strings.TrimRight(line, " \t"), trimmed}
	if n := len(trimmed); n >= 2 && trimmed[0] == trimmed[n-1] && strings.Contains(`"'`, trimmed[:1]) {
		readings = append(readings, trimmed[1:n-1])
	}
	readings = slices.Compact(readings)
	last := len(readings) - 1
	if i := slices.IndexFunc(readings[:last], present); i >= 0 {
		return readings[i]
	}
	return readings[last]
}

func decodeList(list []byte, present func(string) bool) (string, error) {
	var order binary.ByteOrder
	switch {
	case bytes.HasPrefix(list, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(list, []byte("\x00\x00\xfe\xff")):
		return "", errors.New("the list is UTF-32; save it as UTF-8")
	case bytes.HasPrefix(list, []byte("\xff\xfe")):
		order = binary.LittleEndian
	case bytes.HasPrefix(list, []byte("\xfe\xff")):
		order = binary.BigEndian
	default:
		// Names of one letter, each ended by a zero byte, look like UTF-16 too.
		order = unmarkedOrder(list)
		if order == nil || !slices.ContainsFunc(zeroEnded(string(list)), func(name string) bool { return !present(name) }) {
			return string(list), nil
		}
	}
	if len(list)%2 != 0 {
		return "", errors.New("the list is UTF-16, and ends within a character")
	}
	units := make([]uint16, len(list)/2)
	for i := range units {
		units[i] = order.Uint16(list[2*i:])
	}
	return string(utf16.Decode(units)), nil
}

// unmarkedOrder recognises UTF-16 without a byte order mark by its ASCII: a
// line's end, or mostly zeros, on one side of each pair of bytes.
func unmarkedOrder(list []byte) binary.ByteOrder {
	if len(list)%2 != 0 {
		return nil
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		ascii, lines := 0, 0
		for pair := range slices.Chunk(list, 2) {
			switch unit := order.Uint16(pair); {
			case unit == '\n':
				lines++
			case unit < 0x80:
				ascii++
			}
		}
		if 4*ascii > len(list) || lines > 0 && ascii > 2*lines {
			return order
		}
	}
	return nil
}
