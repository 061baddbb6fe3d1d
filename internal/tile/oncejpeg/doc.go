// Package oncejpeg codes pixels that were once a JPEG, by finding its coefficients
// again. spec/once-jpeg.md defines the payload.
//
// The decoder renders the coefficients as libjpeg does, and is corrected after each
// stage: the components' samples, the upsampled chroma, and the pixels. So a tile
// comes back whatever the encoder found, and a miss is paid for where it is smallest.
//
// The format:
//
//	model.go      the payload
//	grid.go       where the blocks lie in the tile
//	samples.go    corrections to the inverse transform
//	pixels.go     corrections to the chroma, and pixels that are coded afresh
//
// The encoder, which may change freely:
//
//	detect.go, offset.go       was it a JPEG, and where was its grid?
//	recover.go                 the order of what follows
//	evidence.go, clipped.go    what the pixels say of the components
//	frame.go                   choosing the sampling and the steps
//	sampling.go                how chroma was subsampled
//	census.go, steps.go, verify.go    the quantiser's steps
//	quantiser.go, decide.go    coefficients from samples, some of them doubtful
//	polish.go                  the last ±1 of coefficients with small steps
//	chroma.go, mend.go         exact chroma samples from their upsampled values
//	luma.go, replace.go        luma, and blocks that are not worth recovering
package oncejpeg
