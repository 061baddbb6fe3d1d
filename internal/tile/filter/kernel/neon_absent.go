//go:build !arm64 || purego

package kernel

// denseVector is never called; it lets the dispatch compile.
func denseVector(_, _ []int16, _, _ int, _ []int16, _, _ int, _ int16) {}
