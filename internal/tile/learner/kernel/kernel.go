// Package kernel holds the learner's vector loops. Each has a portable form, which
// defines it, and faster ones that give the same bits.
//
// Lengths and numbers of columns must be multiples of 16, and not zero.
package kernel

//go:generate go run -C _generate . -out ../vector_amd64.s -stubs ../vector_amd64.go -pkg kernel

// A set is one implementation of every kernel.
type set struct {
	name        string
	multiply    func(dst []int32, a, b []int16, s Shape)
	activate    func(dst []int16, sums []int32)
	gate        func(dst []int16, sums []int32, activations []int16)
	pairRows    func(dst, src []int16, columns int)
	pairColumns func(dst, src []int16, columns int)
	update      func(rounded []int16, weights, energies, gradients []int32, rate int32)
	subtract    func(dst, values []int32, pairs [][2]uint32)
	compand     func(dst []int16, values []int32, shift, inverse int32)
	normalize   func(dst *[Terms]int16, terms *Vector, least int32)
	blend       func(sums, fresh []int32, shift int32)
	window      func(dst, left, here, next, far []int32)
	dot         func(a, b *Vector) int64
	solve       func(fit *Vector, m *Moments, count, sweeps int)
}

var portable = set{
	"portable", multiply, activate, gate, pairRows, pairColumns, update, subtract, compand, normalize, blend, window, dot, solve,
}

var fastest = available()[0]
