package main

import (
	"slices"
	"strings"

	"github.com/mdlz/mdlz/internal/pipeline/registry"
	"github.com/mdlz/mdlz/internal/tile"
)

// modelNames returns the names of the models that pass a test, each once.
func modelNames(keep func(tile.Descriptor) bool) (names []string) {
	for _, d := range registry.Models() {
		if keep(d) && !slices.Contains(names, d.Name) {
			names = append(names, d.Name)
		}
	}
	return names
}

// modelChoices returns what --model takes.
func modelChoices() []string {
	return append([]string{"auto"}, modelNames(func(tile.Descriptor) bool { return true })...)
}

// prose joins words as in "a, b or c".
func prose(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}
