//go:build !purego

package lanes

var hasNEON = true

// EachInstructionSet runs a test with each version of the kernels.
// Nothing else may use the package meanwhile.
func EachInstructionSet(test func(name string)) {
	defer func() { hasNEON = true }()
	test("NEON")
	hasNEON = false
	test("portable")
}
