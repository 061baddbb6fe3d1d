//go:build !purego

package kernel

// available lists the sets that this processor can run, the fastest first.
func available() []set {
	neon := portable
	neon.name, neon.multiply = "NEON", byStrips([]strip{{4, 16, strip4x16NEON}, {1, 16, strip1x16NEON}})
	neon.activate, neon.gate, neon.pairRows, neon.update = activateNEON, gateNEON, pairRowsNEON, updateNEON
	neon.blend, neon.window = blendNEON, windowNEON
	return []set{neon, portable}
}

//go:noescape
func strip4x16NEON(dst *int32, a, b *int16, rows, pairs, columns, rowStep, pairStep int)

//go:noescape
func strip1x16NEON(dst *int32, a, b *int16, rows, pairs, columns, rowStep, pairStep int)

//go:noescape
func activateNEON(dst []int16, sums []int32)

//go:noescape
func gateNEON(dst []int16, sums []int32, activations []int16)

//go:noescape
func pairRowsNEON(dst, src []int16, columns int)

//go:noescape
func updateNEON(rounded []int16, weights, energies, gradients []int32, rate int32)

//go:noescape
func blendNEON(sums, fresh []int32, shift int32)

//go:noescape
func windowNEON(dst, left, here, next, far []int32)
