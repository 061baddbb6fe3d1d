package kernel

// PatchSamples is the number of samples in a patch.
const PatchSamples = 64

// A Patch holds a value for each sample of a patch, step by step.
type Patch = [PatchSamples]float32

// Gather stores, for each tap, the Patch of its values less the anchor tap's. The
// patch starts at index at, and its steps lie stride apart.
func Gather(dst []float32, field []int16, at, stride int, taps []int32, anchor int32) {
	switch {
	case hasAVX512:
		gatherAVX512(dst, field, at, stride, taps, anchor)
	case hasVectors:
		gatherVector(dst, field, at, stride, taps, anchor)
	default:
		gatherGeneric(dst, field, at, stride, taps, anchor)
	}
}

// Multiply stores the matrix product a·b, raised to floor. rows is a multiple of 4
// and columns of 16.
func Multiply(dst, a, b []float32, rows, inner, columns int, floor float32) {
	switch {
	case hasAVX512 && columns%64 == 0:
		multiplyAVX512(dst, a, b, rows, inner, columns, floor)
	case hasVectors:
		multiplyVector(dst, a, b, rows, inner, columns, floor)
	default:
		multiplyGeneric(dst, a, b, rows, inner, columns, floor)
	}
}

// Dots stores the matrix product a·bᵀ. aRows is even, bRows a multiple of 4 and
// length of 8.
func Dots(dst []float32, dstStride int, a, b []float32, aRows, bRows, length int) {
	switch {
	case hasAVX512 && aRows%4 == 0 && length%16 == 0:
		dotsAVX512(dst, dstStride, a, b, aRows, bRows, length)
	case hasVectors:
		dotsVector(dst, dstStride, a, b, aRows, bRows, length)
	default:
		dotsGeneric(dst, dstStride, a, b, aRows, bRows, length)
	}
}

// Correlate stores each Patch's dot product with another. len(dst) is a multiple of 4.
func Correlate(dst, rows []float32, with *Patch) {
	switch {
	case hasAVX512:
		correlateAVX512(dst, rows, with)
	case hasVectors:
		correlateVector(dst, rows, with)
	default:
		correlateGeneric(dst, rows, with)
	}
}

// Energies stores each Patch's sum of squares. len(dst) is a multiple of 4.
func Energies(dst, rows []float32) {
	switch {
	case hasAVX512:
		energiesAVX512(dst, rows)
	case hasVectors:
		energiesVector(dst, rows)
	default:
		energiesGeneric(dst, rows)
	}
}

// ScaleRows multiplies each Patch of src by another, sample by sample.
func ScaleRows(dst, src []float32, by *Patch) {
	switch {
	case hasAVX512:
		scaleRowsAVX512(dst, src, by)
	case hasVectors:
		scaleRowsVector(dst, src, by)
	default:
		scaleRowsGeneric(dst, src, by)
	}
}

// Accumulate adds factor times src to dst. len(dst) is a multiple of 16.
func Accumulate(dst, src []float32, factor float32) {
	switch {
	case hasAVX512:
		accumulateAVX512(dst, src, factor)
	case hasVectors:
		accumulateVector(dst, src, factor)
	default:
		accumulateGeneric(dst, src, factor)
	}
}

// Widen stores factor times src. len(dst) is a multiple of 16.
func Widen(dst []float32, src []int16, factor float32) {
	if hasVectors {
		widenVector(dst, src, factor)
		return
	}
	widenGeneric(dst, src, factor)
}

// Gate zeroes dst where by is not positive. len(dst) is a multiple of 16.
func Gate(dst, by []float32) {
	if hasVectors {
		gateVector(dst, by)
		return
	}
	gateGeneric(dst, by)
}

// Magnitudes stores |src| times by, sample by sample.
func Magnitudes(dst, src, by *Patch) {
	if hasAVX2 {
		magnitudesAVX2(dst[:], src[:], by)
		return
	}
	magnitudesGeneric(dst[:], src[:], by)
}

// RootWeights stores by/√((scale + noise)² + outlier·size²), sample by sample.
func RootWeights(dst, scales, sizes, by *Patch, noise, outlier float32) {
	if hasAVX2 {
		rootWeightsAVX2(dst[:], scales[:], sizes[:], by[:], noise, outlier)
		return
	}
	rootWeightsGeneric(dst[:], scales[:], sizes[:], by[:], noise, outlier)
}
