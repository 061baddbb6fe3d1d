package batch

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func inUTF16(order binary.AppendByteOrder, text string) string {
	var list []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		list = order.AppendUint16(list, unit)
	}
	return string(list)
}

func onDisk(name string) bool {
	return slices.Contains([]string{"a", "b", ".", "/", "spaced ", " led", `"quoted"`}, name)
}

var lists = map[string][]string{
	"":                            nil,
	"a b\n\n \t\nc\xff\n":         {"a b", "c\xff"},
	"\ufeffa\r\n\ufeffb\r\n\x1a":  {"a", "b"},
	"a\nb\x00 c\r\x00":            {"a\nb", " c\r"},
	"a\x00b\x00":                  {"a", "b"},
	"\"a b\" \n'c'\nd \t\n'e\"\n": {"a b", "c", "d", `'e"`},

	"spaced \n led \n\"quoted\"\n\"spaced \"": {"spaced ", " led", `"quoted"`, "spaced "},

	inUTF16(binary.LittleEndian, "\ufeff\"é😀\"\r\n\r\nb"): {"é😀", "b"},
	inUTF16(binary.BigEndian, "\ufeffx\x00y\x00"):         {"x", "y"},
	inUTF16(binary.LittleEndian, "./a.png"):               {"./a.png"},
	inUTF16(binary.BigEndian, "写真写真写真写真.png\n"):           {"写真写真写真写真.png"},
}

func TestParseList(t *testing.T) {
	for list, want := range lists {
		if got, err := parseList([]byte(list), onDisk); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v, want %q", list, got, err, want)
		}
	}
	for _, list := range []string{"\xff\xfea", "\xff\xfe\x00\x00a\x00\x00\x00"} {
		if got, err := parseList([]byte(list), onDisk); err == nil {
			t.Errorf("%q gave %q", list, got)
		}
	}
}

func FuzzParseList(f *testing.F) {
	for list := range lists {
		f.Add([]byte(list))
	}
	f.Fuzz(func(t *testing.T, list []byte) {
		names, _ := parseList(list, onDisk)
		for _, name := range names {
			if name == "" || strings.ContainsRune(name, 0) {
				t.Errorf("%q is no name", name)
			}
		}
	})
}
