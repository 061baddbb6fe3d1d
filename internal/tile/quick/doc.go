// Package quick is model 6, which spec/quick.md defines: the model for
// photographs when speed matters most. Each plane has one least-squares filter
// that predicts its samples, and one that predicts the size of the error from
// nearby errors. That scale picks a table of the paper's MOEG distribution, which
// drives interleaved rANS coders.
//
// Samples with the same x + 2y form a step. They do not depend on each other, so
// every stage is a vector kernel over a step.
//
// Read in this order:
//
//	taps.go, dictionary.go, levels.go   what is stored for a group of tiles
//	tables.go                           the distributions
//	sweep.go, transfer.go               the walk through a tile, step by step
//	decode.go, encode.go, extras.go     the payload
//	learn.go, fit.go, levelfit.go       the encoder's choices
//	trace.go                            the cost report
package quick
