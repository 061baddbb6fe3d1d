//go:build !amd64 || purego

package kernel

const hasAVX2 = false

// These are never called; they let the dispatch compile.
var (
	addScaledAVX2 = addScaledGeneric
	levelsAVX2    = levelsGeneric
	transposeAVX2 = transposeGeneric
)

func prepareAVX2(*int32, int, []int16, []int16, []int16, []int16, []int16, []int16, []int16, int32) {}
func locateAVX2(_, _ *uint32, _ *int16, _ *int32, _ int, _, _ *uint32, _, _, _ int32, _ *uint32)    {}
func intervalsAVX2(_, _ *uint32, _ *int16, _ *int32, _ int, _, _ *uint32, _, _, _ int32)            {}
func advanceAVX2(*[16]uint64, *[16]uint32, *[16]uint32, *[16]uint32, int32) (_, _ uint32)           { return }
func networkAVX2(_ []int16, _, _ int, _ *int, _ int, _ []int16)                                     {}
func pushAVX2(_ *[16]uint64, _, _, _ *[16]uint32) (_ uint32)                                        { return }
