// Package networks carries the filter model's standard networks, a table of the
// specification, into the program.
package networks

import _ "embed"

// Text is networks.txt, whose syntax spec/filter.md gives.
//
//go:embed networks.txt
var Text string
