package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) strips(rows int, widths ...int) {
	for _, columns := range widths {
		s.function(fmt.Sprintf("strip%dx%d", rows, columns),
			"dst *int32, a, b *int16, rows, pairs, columns, rowStep, pairStep int",
			func() { s.strip(rows, columns/s.lanes) })
	}
}

// inBytes loads a parameter that counts 32-bit elements.
func inBytes(name string) reg.Register {
	r := Load(Param(name), GP64())
	SHLQ(U8(2), r)
	return r
}

// strip keeps a block of sums in registers while it runs along the inner dimension.
func (s isa) strip(rows, vectors int) {
	dst, a, rowsLeft := Load(Param("dst"), GP64()), Load(Param("a"), GP64()), Load(Param("rows"), GP64())
	columns, rowStep, pairStep := inBytes("columns"), inBytes("rowStep"), inBytes("pairStep")
	threeRows, left := GP64(), GP64()
	LEAQ(Mem{Base: rowStep, Index: rowStep, Scale: 2}, threeRows)
	factors := []Mem{
		{Base: left}, {Base: left, Index: rowStep, Scale: 1}, {Base: left, Index: rowStep, Scale: 2}, {Base: left, Index: threeRows, Scale: 1},
	}

	Label("block")
	sums := make([]reg.VecVirtual, rows*vectors)
	for i := range sums {
		sums[i] = s.zero()
	}
	MOVQ(a, left)
	right, pairsLeft := Load(Param("b"), GP64()), Load(Param("pairs"), GP64())

	Label("pair")
	weights := make([]Op, vectors)
	for v := range weights {
		at := Mem{Base: right, Disp: 4 * s.lanes * v}
		if weights[v] = at; rows > 1 {
			weights[v] = s.load(at)
		}
	}
	for r := range rows {
		factor := s.vector()
		VPBROADCASTD(factors[r], factor)
		for v, weight := range weights {
			s.addProducts(weight, factor, sums[r*vectors+v])
		}
	}
	ADDQ(pairStep, left)
	ADDQ(columns, right)
	DECQ(pairsLeft)
	JNZ(LabelRef("pair"))

	for r := range rows {
		for v := range vectors {
			VMOVUPS(sums[r*vectors+v], Mem{Base: dst, Disp: 4 * s.lanes * v})
		}
		ADDQ(columns, dst)
	}
	LEAQ(Mem{Base: a, Index: rowStep, Scale: uint8(rows)}, a)
	SUBQ(U8(rows), rowsLeft)
	JNZ(LabelRef("block"))
}

func (s isa) addProducts(a, b, sum Op) {
	if s == avx512 {
		VPDPWSSD(a, b, sum)
		return
	}
	products := s.vector()
	VPMADDWD(a, b, products)
	VPADDD(products, sum, sum)
}
