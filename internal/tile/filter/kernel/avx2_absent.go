//go:build !amd64 || purego

package kernel

const hasAVX2, hasAVX512 = false, false

// These are never called; they let the dispatch compile.
var (
	addScaledAVX2   = addScaledGeneric
	levelsAVX2      = levelsGeneric
	transposeAVX2   = transposeGeneric
	magnitudesAVX2  = magnitudesGeneric
	rootWeightsAVX2 = rootWeightsGeneric

	networkAVX512     = networkAVX2
	prepareAVX512     = prepareAVX2
	predictAVX512     = predictGeneric
	logDistanceAVX512 = logDistanceGeneric
	normalizeAVX512   = normalizeGeneric
	gatherAVX512      = gatherGeneric
	multiplyAVX512    = multiplyGeneric
	dotsAVX512        = dotsGeneric
	correlateAVX512   = correlateGeneric
	energiesAVX512    = energiesGeneric
	scaleRowsAVX512   = scaleRowsGeneric
	accumulateAVX512  = accumulateGeneric
)

func prepareAVX2(*int32, int, []int16, []int16, []int16, []int16, []int16, []int16, []int16, int32) {}
func locateAVX2(_, _ *uint32, _ *int16, _ *int32, _ int, _, _ *uint32, _, _, _ int32, _ *uint32)    {}
func intervalsAVX2(_, _ *uint32, _ *int16, _ *int32, _ int, _, _ *uint32, _, _, _ int32)            {}
func advanceAVX2(*[16]uint64, *[16]uint32, *[16]uint32, *[16]uint32, int32) (_, _ uint32)           { return }
func networkAVX2(_ []int16, _, _ int, _ *int, _ int, _ []int16)                                     {}
func pushAVX2(_ *[16]uint64, _, _, _ *[16]uint32) (_ uint32)                                        { return }
func prefetchAVX2([]int16, int, []int32, int)                                                       {}

func decodeGroupsAVX512(_ *uint64, _ []int16, _ *int32, _, _ *uint32, _, _, _ int32, _ []byte) (_, _ int, _ bool) {
	return
}
