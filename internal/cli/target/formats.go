package target

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/source"
)

func sources() []source.Descriptor {
	all := registry.Sources()
	slices.SortStableFunc(all, func(a, b source.Descriptor) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

func collect(words func(source.Descriptor) []string) (all []string) {
	for _, d := range sources() {
		for _, word := range words(d) {
			if !slices.Contains(all, word) {
				all = append(all, word)
			}
		}
	}
	return all
}

// Readable returns the titles of the formats that are read as images.
func Readable() []string {
	return collect(func(d source.Descriptor) []string {
		if d.Fallback {
			return nil
		}
		return []string{d.Title}
	})
}

// Writable returns the titles of the formats that images convert to.
func Writable() []string {
	return collect(func(d source.Descriptor) []string {
		if len(d.Targets) == 0 {
			return nil
		}
		return []string{d.Title}
	})
}

// Names returns what ParseFormat takes, less mere spellings.
func Names() []string {
	return collect(func(d source.Descriptor) (names []string) {
		for _, t := range d.Targets {
			names = append(names, t.Name)
		}
		return names
	})
}

// Title returns a format's name for prose.
func Title(f codec.Format) string {
	for _, d := range sources() {
		if d.Name == string(f) {
			return d.Title
		}
	}
	return strings.ToUpper(string(f))
}

// lookUp returns the format to convert to that a word names, such as ppm, and
// its family, such as pnm. Both are empty if there is none.
func lookUp(word string) (format, family codec.Format) {
	for _, d := range sources() {
		for _, t := range d.Targets {
			if word == t.Name || word == d.Extensions[0] && t.Name == d.Name {
				return codec.Format(t.Name), codec.Format(d.Name)
			}
		}
	}
	return "", ""
}

// ParseFormat reads the name, or the usual extension, of a format to convert to.
func ParseFormat(name string) (codec.Format, error) {
	if format, _ := lookUp(strings.ToLower(name)); format != "" {
		return format, nil
	}
	return "", errors.New("choose from " + strings.Join(Names(), ", "))
}

// FormatOf returns the format to convert to that name's extension stands for, if any.
func FormatOf(name string) codec.Format {
	format, _ := lookUp(extensionOf(name))
	return format
}

// Family returns pnm for each kind of PNM, any other format to convert to as it
// is, and nothing for the rest.
func Family(f codec.Format) codec.Format {
	_, family := lookUp(string(f))
	return family
}

// Unwritable reports whether name's extension is that of a format that mdlz only
// reads, or of a well-known image format that it does not know.
func Unwritable(name string) bool {
	extension := extensionOf(name)
	return slices.Contains([]string{"avif", "gif", "heic", "jp2", "jpeg", "jpg", "jxl", "webp"}, extension) ||
		slices.ContainsFunc(sources(), func(d source.Descriptor) bool {
			return len(d.Targets) == 0 && slices.Contains(d.Extensions, extension)
		})
}

// suits reports whether name's extension is one of a format's.
func suits(name string, f codec.Format) bool {
	extension := extensionOf(name)
	return extension == string(f) || slices.ContainsFunc(sources(), func(d source.Descriptor) bool {
		return d.Name == string(f) && slices.Contains(d.Extensions, extension)
	})
}

func extensionOf(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
}
