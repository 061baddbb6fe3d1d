package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const patchBytes = 256

func gather() {
	begin("gatherVector", "dst []float32, field []int16, at, stride int, taps []int32, anchor int32")
	dst, field, stride, taps := base("dst"), fieldAt(), value("stride"), base("taps")
	cell, anchors := GP64(), make([]reg.VecVirtual, 8)
	LEAQ(indexed(field, value("anchor"), 2), cell)
	for step := range anchors {
		anchors[step] = YMM()
		VPMOVSXWD(at(cell, 0), anchors[step])
		LEAQ(indexed(cell, stride, 2), cell)
	}
	loop("taps", length("taps"), 1, func(i reg.Register) {
		LEAQ(tapAddress(field, indexed(taps, i, 4)), cell)
		for step, anchor := range anchors {
			v := YMM()
			VPMOVSXWD(at(cell, 0), v)
			VPSUBD(anchor, v, v)
			VCVTDQ2PS(v, v)
			VMOVUPS(v, at(dst, 32*step))
			LEAQ(indexed(cell, stride, 2), cell)
		}
		ADDQ(U32(patchBytes), dst)
	})
	end()
}

// nextRow returns the address of the row after one of count floats.
func nextRow(row, count reg.Register) reg.Register {
	next := GP64()
	LEAQ(indexed(row, count, 4), next)
	return next
}

func multiply() {
	begin("multiplyVector", "dst, a, b []float32, rows, inner, columns int, floor float32")
	dst, a, inner, columns := base("dst"), base("a"), value("inner"), value("columns")
	floor := broadcast("floor", VBROADCASTSS)
	loop("rows", spill(value("rows")), 4, func(reg.Register) {
		rows := []reg.Register{a}
		for i := range 3 {
			rows = append(rows, nextRow(rows[i], inner))
		}
		loop("columns", columns, 16, func(column reg.Register) {
			sums, cursor := zeros(8), nextRow(base("b"), column)
			loop("inner", inner, 1, func(k reg.Register) {
				left, right, factor := YMM(), YMM(), YMM()
				VMOVUPS(at(cursor, 0), left)
				VMOVUPS(at(cursor, 32), right)
				for i, row := range rows {
					VBROADCASTSS(indexed(row, k, 4), factor)
					VFMADD231PS(left, factor, sums[2*i])
					VFMADD231PS(right, factor, sums[2*i+1])
				}
				LEAQ(indexed(cursor, columns, 4), cursor)
			})
			LEAQ(indexed(dst, column, 4), cursor)
			for i, sum := range sums {
				VMAXPS(floor, sum, sum)
				VMOVUPS(sum, at(cursor, i%2*32))
				if i%2 == 1 {
					LEAQ(indexed(cursor, columns, 4), cursor)
				}
			}
		})
		LEAQ(indexed(rows[3], inner, 4), a)
		LEAQ(indexed(dst, columns, 8), dst)
		LEAQ(indexed(dst, columns, 8), dst)
	})
	end()
}

// storeTotals stores the sum of the lanes of each of four vectors.
func storeTotals(sums []reg.VecVirtual, dst Mem) {
	upper := XMM()
	VHADDPS(sums[1], sums[0], sums[0])
	VHADDPS(sums[3], sums[2], sums[2])
	VHADDPS(sums[2], sums[0], sums[0])
	VEXTRACTF128(U8(1), sums[0], upper)
	VADDPS(sums[0].AsX(), upper, upper)
	VMOVUPS(upper, dst)
}

func dots() {
	begin("dotsVector", "dst []float32, dstStride int, a, b []float32, aRows, bRows, length int")
	dst, a, count := base("dst"), base("a"), value("length")
	aRows, bRows := spill(value("aRows")), spill(value("bRows"))
	loop("aRows", aRows, 2, func(reg.Register) {
		second, b := nextRow(a, count), base("b")
		loop("bRows", bRows, 4, func(j reg.Register) {
			sums, rows := zeros(8), []reg.Register{b}
			for i := range 3 {
				rows = append(rows, nextRow(rows[i], count))
			}
			loop("length", count, 8, func(k reg.Register) {
				upper, lower, other := YMM(), YMM(), YMM()
				VMOVUPS(indexed(a, k, 4), upper)
				VMOVUPS(indexed(second, k, 4), lower)
				for i, row := range rows {
					VMOVUPS(indexed(row, k, 4), other)
					VFMADD231PS(other, upper, sums[i])
					VFMADD231PS(other, lower, sums[4+i])
				}
			})
			LEAQ(indexed(rows[3], count, 4), b)
			storeTotals(sums[:4], indexed(dst, j, 4))
			storeTotals(sums[4:], indexed(nextRow(dst, value("dstStride")), j, 4))
		})
		LEAQ(indexed(second, count, 4), a)
		LEAQ(indexed(dst, value("dstStride"), 8), dst)
	})
	end()
}

func loadPatch(name string) []reg.VecVirtual {
	patch, steps := value(name), make([]reg.VecVirtual, 8)
	for i := range steps {
		steps[i] = YMM()
		VMOVUPS(at(patch, 32*i), steps[i])
	}
	return steps
}

// reduceRows stores, for each patch of rows, the total of what term adds up.
func reduceRows(term func(step int, cells Mem, sum reg.VecVirtual)) {
	dst, rows := base("dst"), base("rows")
	loop("rows", length("dst"), 4, func(i reg.Register) {
		sums := zeros(4)
		for step := range 8 {
			for row, sum := range sums {
				term(step, at(rows, row*patchBytes+32*step), sum)
			}
		}
		storeTotals(sums, indexed(dst, i, 4))
		ADDQ(U32(4*patchBytes), rows)
	})
	end()
}

func correlate() {
	begin("correlateVector", "dst, rows []float32, with *[64]float32")
	with := loadPatch("with")
	reduceRows(func(step int, cells Mem, sum reg.VecVirtual) { VFMADD231PS(cells, with[step], sum) })
}

func energies() {
	begin("energiesVector", "dst, rows []float32")
	reduceRows(func(_ int, cells Mem, sum reg.VecVirtual) {
		v := YMM()
		VMOVUPS(cells, v)
		VFMADD231PS(v, v, sum)
	})
}

// mapVectors stores what compute leaves in v, for each vector of dst.
func mapVectors(unroll int, compute func(i reg.Register, part int, old Mem, v reg.VecVirtual)) {
	dst := base("dst")
	loop("vectors", length("dst"), 8*unroll, func(i reg.Register) {
		for part := range unroll {
			v, place := YMM(), indexed(dst, i, 4).Offset(32*part)
			compute(i, part, place, v)
			VMOVUPS(v, place)
		}
	})
	end()
}

func scaleRows() {
	begin("scaleRowsVector", "dst, src []float32, by *[64]float32")
	src, by := base("src"), loadPatch("by")
	mapVectors(8, func(i reg.Register, part int, _ Mem, v reg.VecVirtual) {
		VMULPS(indexed(src, i, 4).Offset(32*part), by[part], v)
	})
}

func accumulate() {
	begin("accumulateVector", "dst, src []float32, factor float32")
	src, factor := base("src"), broadcast("factor", VBROADCASTSS)
	mapVectors(2, func(i reg.Register, part int, old Mem, v reg.VecVirtual) {
		VMOVUPS(old, v)
		VFMADD231PS(indexed(src, i, 4).Offset(32*part), factor, v)
	})
}

func widen() {
	begin("widenVector", "dst []float32, src []int16, factor float32")
	src, factor := base("src"), broadcast("factor", VBROADCASTSS)
	mapVectors(2, func(i reg.Register, part int, _ Mem, v reg.VecVirtual) {
		VPMOVSXWD(indexed(src, i, 2).Offset(16*part), v)
		VCVTDQ2PS(v, v)
		VMULPS(factor, v, v)
	})
}

func gate() {
	begin("gateVector", "dst, by []float32")
	by, zero := base("by"), zeros(1)[0]
	mapVectors(2, func(i reg.Register, part int, old Mem, v reg.VecVirtual) {
		const lessThan = 1
		VCMPPS(U8(lessThan), indexed(by, i, 4).Offset(32*part), zero, v)
		VANDPS(old, v, v)
	})
}
