// Package patch holds the two tile models whose atoms are 8x8 patterns of
// pixels, as in the paper. Their streams are defined by spec/patch.md.
//
// Take the files in this order:
//
//   - model.go: the two models, and Encode and Decode of one tile
//   - plane.go: a tile's channels as planes, after the colour transform
//   - codes.go, residual.go: what is written for a plane
//   - stream.go, scales.go: the distributions that it is written with
//   - dictionary.go: how atoms are stored
//   - plan.go, learn.go: the encoder's choices, which package sparse makes
//   - trace.go: the cost report
package patch
