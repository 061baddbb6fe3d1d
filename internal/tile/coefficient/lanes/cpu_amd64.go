//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2
	hasAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VNNI
)

// EachInstructionSet runs a test with each version of the kernels that this machine has.
// Nothing else may use the package meanwhile.
func EachInstructionSet(test func(name string)) {
	defer func(avx2, avx512 bool) { hasAVX2, hasAVX512 = avx2, avx512 }(hasAVX2, hasAVX512)
	if hasAVX512 {
		test("AVX-512")
	}
	if hasAVX512 = false; hasAVX2 {
		test("AVX2")
	}
	hasAVX2 = false
	test("portable")
}
