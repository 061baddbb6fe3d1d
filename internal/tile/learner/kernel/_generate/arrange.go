package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// matrixOfHalves returns where dst and src start, where src ends, and the bytes in a row.
func matrixOfHalves() (dst, src, end, row reg.Register) {
	dst, src = Load(Param("dst").Base(), GP64()), Load(Param("src").Base(), GP64())
	end, row = Load(Param("src").Len(), GP64()), Load(Param("columns"), GP64())
	LEAQ(Mem{Base: src, Index: end, Scale: 2}, end)
	ADDQ(row, row)
	return dst, src, end, row
}

func pairRows() {
	avx2.function("pairRows", "dst, src []int16, columns int", func() {
		dst, src, end, row := matrixOfHalves()
		odd := GP64()
		Label("rows")
		LEAQ(Mem{Base: src, Index: row, Scale: 1}, odd)
		Label("next")
		a, b, low, high := YMM(), YMM(), YMM(), YMM()
		// Unpacking stays within halves of a vector, so the quarters go in as 0, 2, 1, 3.
		VPERMQ(U8(0xd8), Mem{Base: src}, a)
		VPERMQ(U8(0xd8), Mem{Base: src, Index: row, Scale: 1}, b)
		VPUNPCKLWD(b, a, low)
		VPUNPCKHWD(b, a, high)
		VMOVDQU(low, Mem{Base: dst})
		VMOVDQU(high, Mem{Base: dst, Disp: 32})
		ADDQ(U8(64), dst)
		repeat("next", src, U8(32), odd)
		repeat("rows", src, row, end)
	})
}

// pairColumns transposes the pairs as 32-bit elements, in squares of four.
func pairColumns() {
	avx2.function("pairColumns", "dst, src []int16, columns int", func() {
		dst, src, end, row := matrixOfHalves()
		rowEnd, from, to, dstRow := GP64(), GP64(), GP64(), GP64()
		LEAQ(Mem{Base: src, Index: row, Scale: 1}, rowEnd)
		MOVQ(end, reg.RAX)
		SUBQ(src, reg.RAX)
		SHLQ(U8(2), reg.RAX)
		XORQ(reg.RDX, reg.RDX)
		DIVQ(row)
		MOVQ(reg.RAX, dstRow)
		Label("columns")
		MOVQ(src, from)
		Label("next")
		var in, mixed [4]reg.VecVirtual
		for i := range in {
			in[i], mixed[i] = XMM(), XMM()
			VMOVDQU(Mem{Base: from}, in[i])
			ADDQ(row, from)
		}
		for i := 0; i < 4; i += 2 {
			VPUNPCKLDQ(in[i+1], in[i], mixed[i/2])
			VPUNPCKHDQ(in[i+1], in[i], mixed[i/2+2])
		}
		MOVQ(dst, to)
		for i := range in {
			[]func(...Op){VPUNPCKLQDQ, VPUNPCKHQDQ}[i&1](mixed[i|1], mixed[i&2], in[i])
			VMOVDQU(in[i], Mem{Base: to})
			ADDQ(dstRow, to)
		}
		ADDQ(U8(16), dst)
		CMPQ(from, end)
		JB(LabelRef("next"))
		LEAQ(Mem{Base: dst, Index: dstRow, Scale: 2}, dst)
		ADDQ(dstRow, dst)
		repeat("columns", src, U8(16), rowEnd)
	})
}

// subtract is scalar: gathers are no faster, and the gain is in checking no bounds.
func subtract() {
	avx2.function("subtract", "dst, values []int32, pairs [][2]uint32", func() {
		i, plus, minus := GP64(), GP64(), GP64()
		dst, pairs, values := elements("dst", i, 4), elements("pairs", i, 8), elements("values", plus, 4)
		each(i, "dst", 1, func() {
			MOVL(pairs, plus.As32())
			MOVL(pairs.Offset(4), minus.As32())
			MOVL(values, plus.As32())
			SUBL(values.Idx(minus, 4), plus.As32())
			MOVL(plus.As32(), dst)
		})
	})
}
