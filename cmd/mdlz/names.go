package main

import (
	"slices"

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
