//go:build !purego

package main

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX512F

//go:noescape
func multiplyVector(c, a, b []float32, row, column, m, n, k int)

//go:noescape
func addVector(dst, src []float32)

//go:noescape
func gateVector(dst, src []float32)

//go:noescape
func unpackVector(dst []float32, src []row, scale float32)

//go:noescape
func adamVector(w, gradient, first, second []float32, r *adamRates)
