//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// available lists the sets that this processor can run, the fastest first.
func available() []set {
	avx2 := set{
		"AVX2", multiplyAVX2, activateAVX2, gateAVX2, pairRowsAVX2, pairColumnsAVX2, updateAVX2,
		subtractAVX2, compandAVX2, normalizeAVX2, blendAVX2, windowAVX2, dotAVX2, solveAVX2,
	}
	avx512 := set{
		"AVX-512", multiplyAVX512, activateAVX512, gateAVX512, pairRowsAVX2, pairColumnsAVX2, updateAVX512,
		subtractAVX2, compandAVX512, normalizeAVX2, blendAVX512, windowAVX512, dotAVX512, solveAVX512,
	}
	switch {
	case cpu.X86.HasAVX2 && cpu.X86.HasAVX512VNNI && cpu.X86.HasAVX512BW:
		return []set{avx512, avx2, portable}
	case cpu.X86.HasAVX2:
		return []set{avx2, portable}
	}
	return []set{portable}
}

var (
	multiplyAVX2 = byStrips([]strip{
		{4, 16, strip4x16AVX2}, {1, 64, strip1x64AVX2}, {1, 32, strip1x32AVX2}, {1, 16, strip1x16AVX2},
	})
	multiplyAVX512 = byStrips([]strip{
		{4, 64, strip4x64AVX512}, {4, 32, strip4x32AVX512}, {4, 16, strip4x16AVX512},
		{1, 128, strip1x128AVX512}, {1, 64, strip1x64AVX512}, {1, 32, strip1x32AVX512}, {1, 16, strip1x16AVX512},
	})
)
