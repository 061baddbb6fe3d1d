package main

import (
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/dev/sourcetest"
	"github.com/mdlz/mdlz/internal/pipeline/registry"
)

// Samples are compared, not bytes, as library compressors may change.
func TestCommittedFilesAreTheGeneratedOnes(t *testing.T) {
	readme := string(sourcetest.ReadFile(t, corpus.TestImage(t, "README.md")))
	for name, file := range files() {
		t.Run(name, func(t *testing.T) {
			format := registry.Claiming(file)[0].Format
			committed := sourcetest.ReadFile(t, corpus.TestImage(t, "edge-"+name))
			sourcetest.SameSamples(t, sourcetest.RoundTrip(t, format, committed), sourcetest.Split(t, format, file, false))
			if !strings.Contains(readme, "`edge-"+name+"`") {
				t.Error("the README does not list it")
			}
		})
	}
}
