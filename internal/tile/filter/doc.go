// Package filter is the tile model for photographs and scans. Its atoms are
// linear predictors: each patch has a sparse code that mixes them into one
// filter, and a small stored network gives each sample's distribution about the
// filter's prediction. spec/filter.md defines the bits.
//
// To read the decoder, take the files in this order:
//
//   - coder.go: Encode and Decode of one tile
//   - dictionary.go, levels.go, tuning.go: what is stored once for many tiles
//   - grid.go, plane.go, taps.go: how samples and their neighbours lie in memory
//   - codes.go, codemodel.go: the sparse codes, and how they are written
//   - wavefront.go: the loop that predicts a plane, a step at a time
//   - features.go, extractor.go, network.go, standard.go: from neighbours to a distribution
//   - package residual: from a distribution to bits
//
// The encoder adds:
//
//   - patch.go, search.go: choosing a patch's code
//   - learner.go, levelfit.go, widths.go, atoms.go, moments.go: learning the levels and filters
//   - train.go, floatnet.go: fitting the network to an image
//
// trace.go and formula.go serve the cost report, and pretrain.go made the standard
// networks. Package kernel has the inner loops.
package filter
