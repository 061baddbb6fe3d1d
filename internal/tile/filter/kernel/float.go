package kernel

// PatchSamples is the number of samples in a patch.
const PatchSamples = 64

// A Patch holds a value for each sample of a patch, step by step.
type Patch = [PatchSamples]float32

// Gather stores, for each tap, the Patch of its values less the anchor tap's. The
// patch starts at index at, and its steps lie stride apart.
func Gather(dst []float32, field []int16, at, stride int, taps []int32, anchor int32) {
	if hasVectors {
		gatherVector(dst, field, at, stride, taps, anchor)
		return
	}
	gatherGeneric(dst, field, at, stride, taps, anchor)
}

// Multiply stores the matrix product a·b, raised to floor. rows is a multiple of 4
// and columns of 16.
func Multiply(dst, a, b []float32, rows, inner, columns int, floor float32) {
	if hasVectors {
		multiplyVector(dst, a, b, rows, inner, columns, floor)
		return
	}
	multiplyGeneric(dst, a, b, rows, inner, columns, floor)
}

// Dots stores the matrix product a·bᵀ. aRows is even, bRows a multiple of 4 and
// length of 8.
func Dots(dst []float32, dstStride int, a, b []float32, aRows, bRows, length int) {
	if hasVectors {
		dotsVector(dst, dstStride, a, b, aRows, bRows, length)
		return
	}
	dotsGeneric(dst, dstStride, a, b, aRows, bRows, length)
}

// Correlate stores each Patch's dot product with another. len(dst) is a multiple of 4.
func Correlate(dst, rows []float32, with *Patch) {
	if hasVectors {
		correlateVector(dst, rows, with)
		return
	}
	correlateGeneric(dst, rows, with)
}

// Energies stores each Patch's sum of squares. len(dst) is a multiple of 4.
func Energies(dst, rows []float32) {
	if hasVectors {
		energiesVector(dst, rows)
		return
	}
	energiesGeneric(dst, rows)
}

// ScaleRows multiplies each Patch of src by another, sample by sample.
func ScaleRows(dst, src []float32, by *Patch) {
	if hasVectors {
		scaleRowsVector(dst, src, by)
		return
	}
	scaleRowsGeneric(dst, src, by)
}

// Accumulate adds factor times src to dst. len(dst) is a multiple of 16.
func Accumulate(dst, src []float32, factor float32) {
	if hasVectors {
		accumulateVector(dst, src, factor)
		return
	}
	accumulateGeneric(dst, src, factor)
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
