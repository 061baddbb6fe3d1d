//go:build !(amd64 || arm64) || purego

package lanes

// EachInstructionSet runs a test with the one version of the kernels.
func EachInstructionSet(test func(name string)) { test("portable") }
