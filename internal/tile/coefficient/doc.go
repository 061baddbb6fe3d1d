// Package coefficient is the model for a JPEG frame's quantised coefficients.
//
// A block is a sparse code over 64 cosines (Ramírez and Sapiro, section III): a support,
// signs and magnitudes. Each coefficient is coded by a MOEG whose bin for zero has a width
// of its own. A standard network sets the mean, scale, shape and that width from the blocks
// above and to the left, the earlier components, the coefficients before it in the block,
// and the mismatch of pixels across the block's edges. The efforts differ only in the
// size of the network. spec/coefficient.md defines the bits.
//
// Reading order:
//
//	model.go     the descriptor and the payload
//	walk.go      the loop that the encoder and decoder share
//	encoder.go   values to rANS words; decoder.go, the reverse
//	extent.go    how many diagonals of sixteen blocks are coded at all
//	trace.go     the cost report
//	wavefront/   which blocks go together, and what is known around them
//	lanes/       the arithmetic, and the assembly made from it
//	network/     the standard networks and curves, trained by internal/dev/coefficients
package coefficient
