// Package coefficient carries the coefficient model's tables, which are part of the
// specification, into the program. spec/coefficient.md gives their syntax.
package coefficient

import _ "embed"

// Curves is curves.bin.
//
//go:embed curves.bin
var Curves string

var (
	//go:embed 0-first.bin
	first0 string
	//go:embed 0-later.bin
	later0 string
	//go:embed 1-first.bin
	first1 string
	//go:embed 1-later.bin
	later1 string
	//go:embed 2-first.bin
	first2 string
	//go:embed 2-later.bin
	later2 string
)

// Network returns the file of the network of a size, for the first component or the later ones.
func Network(size int, later bool) string {
	if later {
		return [...]string{later0, later1, later2}[size]
	}
	return [...]string{first0, first1, first2}[size]
}
