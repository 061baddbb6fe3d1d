//go:build !amd64 || purego

package main

const hasVectors = false

// These are never called; they let the dispatch compile.
var (
	multiplyVector        func(c, a, b []float32, row, column, m, n, k int)
	addVector, gateVector func(dst, src []float32)
	unpackVector          func(dst []float32, src []row, scale float32)
	adamVector            func(w, gradient, first, second []float32, r *adamRates)
)
