// Package filter is the tile model for photographs and scans. Its atoms are
// linear predictors: each patch has a sparse code that mixes them into one
// filter, and a small stored network gives each sample's distribution about the
// filter's prediction. spec/filter.md defines the bits of model 3, and
// spec/moeg-filter.md what differs in model 5, which is the one written.
//
// To read the decoder, take the files in this order:
//
//   - model.go: the two editions
//   - coder.go: Encode and Decode of one tile
//   - dictionary.go, levels.go, tuning.go: what is stored once for many tiles
//   - grid.go, plane.go, taps.go: how samples and their neighbours lie in memory
//   - codes.go: the sparse codes, which markov.go writes (logistic.go in model 3)
//   - wavefront.go: the loop that predicts a plane, a step at a time
//   - features.go, extractor.go, network.go, standard.go: from neighbours to a distribution
//   - package residual: from a distribution to bits
//
// The encoder adds:
//
//   - patch.go, search.go, prices.go: choosing a patch's code
//   - fewcolours.go: whether to weigh the colours seen so far
//   - learner.go, levelfit.go, widths.go, atoms.go, moments.go: learning the levels and filters
//   - train.go, floatnet.go: fitting the network to an image
//
// trace.go serves the cost report, and pretrain.go made the standard
// networks. Package kernel has the inner loops.
package filter
