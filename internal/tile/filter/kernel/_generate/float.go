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
	cell, anchors, ahead := GP64(), make([]reg.VecVirtual, 8), prefetchDistance(stride)
	LEAQ(indexed(field, value("anchor"), 2), cell)
	for step := range anchors {
		anchors[step] = YMM()
		VPMOVSXWD(at(cell, 0), anchors[step])
		PREFETCHT0(indexed(cell, ahead, 2))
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

// prefetchDistance leads to the steps of the patch after the next one's taps.
func prefetchDistance(stride reg.Register) reg.Register {
	ahead := GP64()
	IMUL3Q(U8(24), stride, ahead)
	return ahead
}

func gatherWide() {
	begin("gatherVector", "dst []float32, field []int16, at, stride int, taps []int32, anchor int32")
	dst, field, stride, taps := base("dst"), fieldAt(), value("stride"), base("taps")
	cell, anchors, ahead := GP64(), make([]reg.VecVirtual, 4), prefetchDistance(stride)
	twoSteps := func() reg.VecVirtual {
		v := ZMM()
		VMOVDQU(at(cell, 0), v.AsX())
		VINSERTI128(U8(1), indexed(cell, stride, 2), v.AsY(), v.AsY())
		VPMOVSXWD(v.AsY(), v)
		LEAQ(indexed(cell, stride, 4), cell)
		return v
	}
	LEAQ(indexed(field, value("anchor"), 2), cell)
	later := GP64()
	LEAQ(indexed(cell, ahead, 2), later)
	for range 8 {
		PREFETCHT0(at(later, 0))
		LEAQ(indexed(later, stride, 2), later)
	}
	for i := range anchors {
		anchors[i] = twoSteps()
	}
	loop("taps", length("taps"), 1, func(i reg.Register) {
		LEAQ(tapAddress(field, indexed(taps, i, 4)), cell)
		for i, anchor := range anchors {
			v := twoSteps()
			VPSUBD(anchor, v, v)
			VCVTDQ2PS(v, v)
			VMOVUPS(v, at(dst, 64*i))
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
	floor, parts := broadcast("floor", VBROADCASTSS), vectorBytes()/16
	loop("rows", spill(value("rows")), 4, func(reg.Register) {
		rows := []reg.Register{a}
		for i := range 3 {
			rows = append(rows, nextRow(rows[i], inner))
		}
		loop("columns", columns, parts*vectorBytes()/4, func(column reg.Register) {
			sums, cursor := zeros(4*parts), nextRow(base("b"), column)
			loop("inner", inner, 1, func(k reg.Register) {
				inputs, factor := make([]reg.VecVirtual, parts), vector()
				for part := range inputs {
					inputs[part] = load(at(cursor, part*vectorBytes()))
				}
				for i, row := range rows {
					VBROADCASTSS(indexed(row, k, 4), factor)
					for part, input := range inputs {
						VFMADD231PS(input, factor, sums[parts*i+part])
					}
				}
				LEAQ(indexed(cursor, columns, 4), cursor)
			})
			LEAQ(indexed(dst, column, 4), cursor)
			for i, sum := range sums {
				VMAXPS(floor, sum, sum)
				VMOVUPS(sum, at(cursor, i%parts*vectorBytes()))
				if i%parts == parts-1 {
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
	total, upper := partialTotals(sums), YMM()
	if wide {
		VEXTRACTF32X8(U8(1), total, upper)
		VADDPS(upper, total.AsY(), total.AsY())
	}
	VEXTRACTF128(U8(1), total.AsY(), upper.AsX())
	VADDPS(total.AsX(), upper.AsX(), upper.AsX())
	VMOVUPS(upper.AsX(), dst)
}

// addShuffles returns the sum of the even and the odd parts of a and b, which shuffle picks.
func addShuffles(shuffle func(...Op), a, b reg.VecVirtual) reg.VecVirtual {
	odd := vector()
	shuffle(U8(0xdd), b, a, odd)
	shuffle(U8(0x88), b, a, a)
	VADDPS(odd, a, a)
	return a
}

// partialTotals leaves, in each 128 bits, the sums of those bits of four vectors.
func partialTotals(v []reg.VecVirtual) reg.VecVirtual {
	return addShuffles(VSHUFPS, addShuffles(VSHUFPS, v[0], v[1]), addShuffles(VSHUFPS, v[2], v[3]))
}

func dotsWide() {
	begin("dotsVector", "dst []float32, dstStride int, a, b []float32, aRows, bRows, length int")
	dst, a, count, rowBytes, threeRows := base("dst"), base("a"), value("length"), GP64(), GP64()
	IMUL3Q(U8(4), count, rowBytes)
	IMUL3Q(U8(12), count, threeRows)
	fourRows := func(first reg.Register) []reg.VecVirtual {
		return []reg.VecVirtual{load(at(first, 0)), load(indexed(first, rowBytes, 1)), load(indexed(first, rowBytes, 2)), load(indexed(first, threeRows, 1))}
	}
	aRows, bRows := spill(value("aRows")), spill(value("bRows"))
	loop("aRows", aRows, 4, func(reg.Register) {
		b := base("b")
		loop("bRows", bRows, 4, func(j reg.Register) {
			sums := zeros(16)
			loop("length", count, 16, func(k reg.Register) {
				others := fourRows(nextRow(b, k))
				for i, row := range fourRows(nextRow(a, k)) {
					for j, other := range others {
						VFMADD231PS(other, row, sums[4*i+j])
					}
				}
			})
			LEAQ(indexed(b, rowBytes, 4), b)
			half := func(v []reg.VecVirtual) reg.VecVirtual {
				return addShuffles(VSHUFF32X4, partialTotals(v), partialTotals(v[4:]))
			}
			totals, out, stride := addShuffles(VSHUFF32X4, half(sums), half(sums[8:])), nextRow(dst, j), value("dstStride")
			for i := range 4 {
				VEXTRACTF32X4(U8(i), totals, at(out, 0))
				LEAQ(indexed(out, stride, 4), out)
			}
		})
		LEAQ(indexed(a, rowBytes, 4), a)
		stride := value("dstStride")
		SHLQ(U8(4), stride)
		ADDQ(stride, dst)
	})
	end()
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
	patch, steps := value(name), make([]reg.VecVirtual, patchBytes/vectorBytes())
	for i := range steps {
		steps[i] = vector()
		VMOVUPS(at(patch, vectorBytes()*i), steps[i])
	}
	return steps
}

// reduceRows stores, for each patch of rows, the total of what term adds up.
func reduceRows(term func(step int, cells Mem, sum reg.VecVirtual)) {
	dst, rows := base("dst"), base("rows")
	loop("rows", length("dst"), 4, func(i reg.Register) {
		sums := zeros(4)
		for step := range patchBytes / vectorBytes() {
			for row, sum := range sums {
				term(step, at(rows, row*patchBytes+vectorBytes()*step), sum)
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
		v := vector()
		VMOVUPS(cells, v)
		VFMADD231PS(v, v, sum)
	})
}

// mapVectors stores what compute leaves in v, for each vector of dst.
func mapVectors(unroll int, compute func(i reg.Register, part int, old Mem, v reg.VecVirtual)) {
	dst := base("dst")
	loop("vectors", length("dst"), vectorBytes()/4*unroll, func(i reg.Register) {
		for part := range unroll {
			v, place := vector(), indexed(dst, i, 4).Offset(vectorBytes()*part)
			compute(i, part, place, v)
			VMOVUPS(v, place)
		}
	})
	end()
}

func scaleRows() {
	begin("scaleRowsVector", "dst, src []float32, by *[64]float32")
	src, by := base("src"), loadPatch("by")
	mapVectors(len(by), func(i reg.Register, part int, _ Mem, v reg.VecVirtual) {
		VMULPS(indexed(src, i, 4).Offset(vectorBytes()*part), by[part], v)
	})
}

func accumulate() {
	begin("accumulateVector", "dst, src []float32, factor float32")
	src, factor := base("src"), broadcast("factor", VBROADCASTSS)
	mapVectors(64/vectorBytes(), func(i reg.Register, part int, old Mem, v reg.VecVirtual) {
		VMOVUPS(old, v)
		VFMADD231PS(indexed(src, i, 4).Offset(vectorBytes()*part), factor, v)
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
		VCMPPS(U8(lessThan), indexed(by, i, 4).Offset(vectorBytes()*part), zero, v)
		VANDPS(old, v, v)
	})
}

func magnitudes() {
	begin("magnitudesAVX2", "dst, src []float32, by *[64]float32")
	src, by, noSign := base("src"), loadPatch("by"), constant32(1<<31-1)
	mapVectors(len(by), func(_ reg.Register, part int, _ Mem, v reg.VecVirtual) {
		VANDPS(at(src, 32*part), noSign, v)
		VMULPS(by[part], v, v)
	})
}

func rootWeights() {
	begin("rootWeightsAVX2", "dst, scales, sizes, by []float32, noise, outlier float32")
	scales, sizes, by := base("scales"), base("sizes"), base("by")
	noise, outlier := broadcast("noise", VBROADCASTSS), broadcast("outlier", VBROADCASTSS)
	mapVectors(1, func(i reg.Register, _ int, _ Mem, v reg.VecVirtual) {
		size := load(indexed(sizes, i, 4))
		VADDPS(indexed(scales, i, 4), noise, v)
		VMULPS(v, v, v)
		VMULPS(size, size, size)
		VFMADD231PS(size, outlier, v)
		VSQRTPS(v, v)
		VDIVPS(v, load(indexed(by, i, 4)), v)
	})
}
