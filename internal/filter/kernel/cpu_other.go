//go:build !amd64 || purego

package kernel

const accelerated = false

// These are never called; they let the dispatch compile.
var (
	predictAVX2     = predictGeneric
	addScaledAVX2   = addScaledGeneric
	logDistanceAVX2 = logDistanceGeneric
	normalizeAVX2   = normalizeGeneric
	findEchoAVX2    = findEchoGeneric
	transposeAVX2   = transposeGeneric
	denseAVX2       = denseGeneric
	gatherAVX2      = gatherGeneric
	multiplyAVX2    = multiplyGeneric
	dotsAVX2        = dotsGeneric
	correlateAVX2   = correlateGeneric
	energiesAVX2    = energiesGeneric
	scaleRowsAVX2   = scaleRowsGeneric
	accumulateAVX2  = accumulateGeneric
	widenAVX2       = widenGeneric
	gateAVX2        = gateGeneric
)

func prepareAVX2(*int32, int, []int16, []int16, []int16, []int16, []int16, []int16, []int16, int32) {}
func guessAVX2([]int16, []uint32, *int32, int, *uint32, int32)                                      {}
func intervalsAVX2([]uint32, []uint32, []int16, *int32, int, *uint32, []uint32, int32, int32, int32) {
}
func advanceAVX2(*[16]uint64, *[16]uint32, *[16]uint32, *[16]uint32, int32) (_, _ uint32) { return }
