// Package learner carries the learner model's first weights, a table of the
// specification, into the program.
package learner

import _ "embed"

// Weights is weights.bin, whose form spec/learner.md gives.
//
//go:embed weights.bin
var Weights string
