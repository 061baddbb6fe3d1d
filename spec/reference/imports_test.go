package reference_test

import (
	"go/build"
	"strings"
	"testing"
)

// The second reader may use the standard library, a Zstandard decoder, and the
// packages of the specification that keep to the same rule.
func TestImportsNothingOfTheProduct(t *testing.T) {
	var check func(folder string)
	check = func(folder string) {
		p, err := build.ImportDir("../"+folder, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range p.Imports {
			if inside, ok := strings.CutPrefix(path, "github.com/mdlz/mdlz/spec/"); ok {
				check(inside)
			} else if strings.Contains(path, ".") && path != "github.com/klauspost/compress/zstd" {
				t.Errorf("%s imports %s", folder, path)
			}
		}
	}
	check("reference/restore")
	check("reference/dump")
}
