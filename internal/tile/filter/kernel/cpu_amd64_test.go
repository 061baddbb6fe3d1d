//go:build !purego

package kernel

import "testing"

// On a processor with AVX-512, the other tests never reach some of the AVX2 kernels.
func TestAVX2KernelsMatchTheirTwins(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestIntervalKernelsEqualTheirTwins(t)
	TestFloatKernelsMatchTheirTwins(t)
}
