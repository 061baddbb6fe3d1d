// Package kernel holds the filter model's hot loops, each as AVX2 assembly, most
// as AVX-512 and NEON assembly, and each as a portable twin. The integer ones decide decoded bits
// and agree exactly; the floating-point ones serve only the encoder.
//
// The assembly checks no bounds: callers size their buffers. Counts of lanes are
// multiples of Lanes, and no count is zero.
package kernel

import "math"

//go:generate go run -C _generate . -out ../kernel_amd64.s -stubs ../kernel_amd64.go -pkg kernel
//go:generate go run -C _generate ./neon

// Shapes and fixed-point formats that the kernels assume.
const (
	Lanes      = 16
	PatchRows  = 8
	FilterBits = 12
	WeightBits = 10
	InputLimit = 1024
	EchoTaps   = 4
	VoteWeight = 64
	MaxInputs  = 128
)

// MaxLanes is the number of lanes in the widest vector.
const MaxLanes = 2 * Lanes

// WholeVectors rounds a number of lanes up to one that this processor is quick at.
func WholeVectors(lanes int) int {
	if hasAVX512 && lanes > Lanes {
		return (lanes + MaxLanes - 1) &^ (MaxLanes - 1)
	}
	return (lanes + Lanes - 1) &^ (Lanes - 1)
}

func isWide(lanes int) bool { return hasAVX512 && lanes%MaxLanes == 0 }

// Predict filters len(dst) lanes of field, from index at, and limits the results to
// top. Each run of PatchRows lanes has its own filter of len(taps) weights, an even number.
// filters has room for 8 more weights than are used.
func Predict(dst, field []int16, at int, taps []int32, filters []int16, top int16) {
	switch {
	case isWide(len(dst)):
		predictAVX512(dst, field, at, taps, filters, top)
	case hasVectors:
		predictVector(dst, field, at, taps, filters, top)
	default:
		predictGeneric(dst, field, at, taps, filters, top)
	}
}

// AddScaled adds factor times src to dst, wrapping.
func AddScaled(dst, src []int16, factor int16) {
	if hasAVX2 {
		addScaledAVX2(dst, src, factor)
		return
	}
	addScaledGeneric(dst, src, factor)
}

// LogDistance sums floor and each tap's distance from `from`, and stores the
// piecewise linear log2 of that in 256ths, less relativeTo. floor is not zero.
func LogDistance(dst, field []int16, at int, taps []int32, from, relativeTo []int16, floor uint16) {
	switch {
	case isWide(len(dst)):
		logDistanceAVX512(dst, field, at, taps, from, relativeTo, floor)
	case hasVectors:
		logDistanceVector(dst, field, at, taps, from, relativeTo, floor)
	default:
		logDistanceGeneric(dst, field, at, taps, from, relativeTo, floor)
	}
}

// Normalize stores, for each tap, 1024 times its difference from `from` over a scale,
// within ±InputLimit. The scale is a logarithm from LogDistance, for each lane. A
// tap's results go to dst from the index that rows has for it.
func Normalize(dst []int16, rows []int32, field []int16, at int, taps []int32, from, logScale []int16) {
	switch {
	case isWide(len(logScale)):
		normalizeAVX512(dst, rows, field, at, taps, from, logScale)
	case hasVectors:
		normalizeVector(dst, rows, field, at, taps, from, logScale)
	default:
		normalizeGeneric(dst, rows, field, at, taps, from, logScale)
	}
}

// FindEcho carries each tap's value over to the lane, by adding the change from the
// tap to the lane in the field `guide` cells away. Of the EchoTaps taps it picks
// the least doubtful: near to predicted, and with the same change in the field
// `check` cells away. It stores that value, at most top, its doubt, and VoteWeight
// for each tap that gives the same. A guide of zero means no change, and a check
// equal to guide no check.
func FindEcho(echo, doubt, votes, field []int16, at int, taps []int32, guide, check int, predicted []int16, top int16) {
	if hasVectors {
		findEchoVector(echo, doubt, votes, field, at, taps, guide, check, predicted, top)
		return
	}
	findEchoGeneric(echo, doubt, votes, field, at, taps, guide, check, predicted, top)
}

// A DenseLayer of a network reads Inputs rows from row First on, and gives the next Units
// rows. All three are multiples of 4.
type DenseLayer struct{ First, Inputs, Units int }

// Network applies layers to rows of lanes that lie stride apart. The first layer reads
// all the rows given. Each but the last raises its results to zero, and may leave them
// out of rows. weights has each layer's in turn, placed by WeightIndex, and no sum may
// leave the range of an int32.
func Network(rows []int16, stride, lanes int, layers []DenseLayer, weights []int16) {
	switch {
	case isWide(lanes):
		networkAVX512(rows, stride, lanes, &layers[0].First, len(layers), weights)
	case hasAVX2:
		networkAVX2(rows, stride, lanes, &layers[0].First, len(layers), weights)
	case hasVectors:
		networkByLayer(rows, stride, lanes, layers, weights, denseVector)
	default:
		networkGeneric(rows, stride, lanes, layers, weights)
	}
}

func networkByLayer(rows []int16, stride, lanes int, layers []DenseLayer, weights []int16,
	dense func(dst, src []int16, stride, lanes int, weights []int16, inputs, outputs int, floor int16),
) {
	next, floor := layers[0].Inputs, int16(0)
	for i, l := range layers {
		if i == len(layers)-1 {
			floor = math.MinInt16
		}
		dense(rows[next*stride:], rows[l.First*stride:], stride, lanes, weights, l.Inputs, l.Units, floor)
		next, weights = next+l.Units, weights[l.Inputs*l.Units:]
	}
}

// WeightIndex returns where a layer has the weight from an input to an output.
func WeightIndex(input, output, inputs int) int {
	return output&^3*inputs + input&^1*4 + output&3*2 + input&1
}

// Transpose copies squares of 8 by 8 cells, turning rows into columns. Rows lie a
// stride apart, and each square starts a step after the one before.
func Transpose(dst, src []int16, dstStride, dstStep, srcStride, srcStep, squares int) {
	if hasAVX2 {
		transposeAVX2(dst, src, dstStride, dstStep, srcStride, srcStep, squares)
		return
	}
	transposeGeneric(dst, src, dstStride, dstStep, srcStride, srcStep, squares)
}

// Levels stores first plus each biased position's number of whole 1<<stretch.
// len(dst) is a multiple of Lanes.
func Levels(dst []uint16, positions []int16, stretch int32, first uint16) {
	if hasAVX2 {
		levelsAVX2(dst, positions, stretch, first)
		return
	}
	levelsGeneric(dst, positions, stretch, first)
}

// Prefetch asks for a run of lanes at each tap to be brought into the cache. The runs may
// lie outside field.
func Prefetch(field []int16, at int, taps []int32, lanes int) {
	if hasAVX2 {
		prefetchAVX2(field, at, taps, lanes)
	}
}
