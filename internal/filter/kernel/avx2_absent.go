//go:build !amd64 || purego

package kernel

const hasAVX2 = false

// These are never called; they let the dispatch compile.
var (
	addScaledAVX2 = addScaledGeneric
	transposeAVX2 = transposeGeneric
)

func prepareAVX2(*int32, int, []int16, []int16, []int16, []int16, []int16, []int16, []int16, int32) {}
func guessAVX2([]int16, []uint32, *int32, int, *uint32, int32)                                      {}
func intervalsAVX2([]uint32, []uint32, []int16, *int32, int, *uint32, []uint32, int32, int32, int32) {
}
func advanceAVX2(*[16]uint64, *[16]uint32, *[16]uint32, *[16]uint32, int32) (_, _ uint32) { return }
