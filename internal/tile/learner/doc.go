// Package learner is the slowest and strongest model for continuous-tone pictures.
// It stores no dictionary: the encoder and the decoder start from the same weights,
// and learn the same things from each sample, in integers. spec/learner.md defines it.
//
// A sample's distribution is made in four steps, and each then learns from the sample:
//
//	regression.go  weighted least squares, fitted nearby and far and wide, guesses its value
//	network.go     a perceptron reads the neighbourhood (inputs.go), relative to that guess
//	mixture.go     its outputs are the weights, means and scales of three MOEGs
//	correction.go  levels near the mean are reweighted by the colours seen so far
//
// Start with plane.go, which puts those together; layer.go runs it over a tile's
// channels, for writing and reading alike, and relay.go on several threads.
// canvas.go is what is remembered of each pixel, levels.go numbers the values in use,
// and symbol.go drives the range coder.
// pretrain.go made the first weights, and package kernel has the vector loops.
package learner
