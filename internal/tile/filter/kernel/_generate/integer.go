package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func fieldAt() reg.Register {
	field := base("field")
	LEAQ(indexed(field, value("at"), 2), field)
	return field
}

func tapAddress(field reg.Register, tap Mem) Mem {
	offset := GP64()
	MOVLQSX(tap, offset)
	return indexed(field, offset, 2)
}

func multiplyAdd(a, b Op, sum reg.VecVirtual) {
	if wide {
		VPDPWSSD(a, b, sum)
		return
	}
	product := YMM()
	VPMADDWD(a, b, product)
	VPADDD(product, sum, sum)
}

func predict() {
	begin("predictVector", "dst, field []int16, at int, taps []int32, filters []int16, top int16")
	dst, field, taps, count, upper := base("dst"), fieldAt(), base("taps"), length("taps"), base("filters")
	top, half := broadcast("top", VPBROADCASTW), constant32(1<<11)
	loop("lanes", length("dst"), 16, func(lane reg.Register) {
		lower, low, high := GP64(), YMM(), YMM()
		LEAQ(indexed(upper, count, 2), lower)
		VMOVDQA(half, low)
		VMOVDQA(half, high)
		loop("taps", count, 2, func(i reg.Register) {
			a, b, pairs, weights, other := YMM(), YMM(), YMM(), YMM(), YMM()
			VMOVDQU(tapAddress(field, indexed(taps, i, 4)), a)
			VMOVDQU(tapAddress(field, indexed(taps, i, 4).Offset(4)), b)
			VPBROADCASTD(indexed(upper, i, 2), weights)
			VPBROADCASTD(indexed(lower, i, 2), other)
			VPBLENDD(U8(0xf0), other, weights, weights)
			VPUNPCKLWD(b, a, pairs)
			multiplyAdd(weights, pairs, low)
			VPUNPCKHWD(b, a, pairs)
			multiplyAdd(weights, pairs, high)
		})
		VPSRAD(U8(12), low, low)
		VPSRAD(U8(12), high, high)
		VPACKSSDW(high, low, low)
		VPMINSW(top, low, low)
		VMOVDQU(low, indexed(dst, lane, 2))
		LEAQ(indexed(upper, count, 4), upper)
		ADDQ(U8(32), field)
	})
	end()
}

// predictWide has four filters in a vector, one in each 128 bits. It loads eight weights
// of each at a time, and so may read six past a filter's end.
func predictWide() {
	begin("predictVector", "dst, field []int16, at int, taps []int32, filters []int16, top int16")
	dst, field, taps, count, first := base("dst"), fieldAt(), base("taps"), length("taps"), base("filters")
	top, half := broadcast("top", VPBROADCASTW), constant32(1<<11)
	loop("lanes", spill(length("dst")), 32, func(lane reg.Register) {
		sums, i := append(zeros(2), load(half), load(half)), GP64()
		XORQ(i, i)
		Label("taps")
		weights, filter := ZMM(), GP64()
		LEAQ(indexed(first, i, 2), filter)
		VBROADCASTI32X4(at(filter, 0), weights)
		for part := 1; part < 4; part++ {
			LEAQ(indexed(filter, count, 2), filter)
			VINSERTI32X4(U8(part), at(filter, 0), weights, weights)
		}
		for pair := range 4 {
			a, b := load(tapAddress(field, indexed(taps, i, 4))), load(tapAddress(field, indexed(taps, i, 4).Offset(4)))
			mixed, two := ZMM(), ZMM()
			VPSHUFD(U8(0x55*pair), weights, two)
			VPUNPCKLWD(b, a, mixed)
			multiplyAdd(two, mixed, sums[pair%2*2])
			VPUNPCKHWD(b, a, mixed)
			multiplyAdd(two, mixed, sums[pair%2*2+1])
			ADDQ(U8(2), i)
			CMPQ(i, count)
			JGE(LabelRef("summed"))
		}
		JMP(LabelRef("taps"))
		Label("summed")
		for j := range 2 {
			VPADDD(sums[j+2], sums[j], sums[j])
			VPSRAD(U8(12), sums[j], sums[j])
		}
		VPACKSSDW(sums[1], sums[0], sums[0])
		VPMINSW(top, sums[0], sums[0])
		move(sums[0], indexed(dst, lane, 2))
		LEAQ(indexed(first, count, 8), first)
		ADDQ(U8(64), field)
	})
	end()
}

func addScaled() {
	begin("addScaledAVX2", "dst, src []int16, factor int16")
	dst, src, left, factor := base("dst"), base("src"), length("dst"), broadcast("factor", VPBROADCASTW)
	moveWord := func(from, to Op) {
		if IsMem(from) {
			VPBROADCASTW(from, to)
		} else {
			VPEXTRW(U8(0), from, to)
		}
	}
	for _, pass := range []struct {
		label string
		width int
		move  func(from, to Op)
	}{{"sixteens", 16, VMOVDQU}, {"eights", 8, VMOVDQU}, {"pairs", 2, VMOVD}, {"single", 1, moveWord}} {
		v, old, by := XMM(), XMM(), factor.AsX()
		if pass.width == 16 {
			v, old, by = YMM(), YMM(), factor
		}
		Label(pass.label)
		CMPQ(left, U8(pass.width))
		JL(LabelRef(pass.label + "_done"))
		pass.move(at(src, 0), v)
		pass.move(at(dst, 0), old)
		VPMULLW(by, v, v)
		VPADDW(old, v, v)
		pass.move(v, at(dst, 0))
		ADDQ(U8(2*pass.width), src)
		ADDQ(U8(2*pass.width), dst)
		SUBQ(U8(pass.width), left)
		JMP(LabelRef(pass.label))
		Label(pass.label + "_done")
	}
	end()
}

func logDistance() {
	begin("logDistanceVector", "dst, field []int16, at int, taps []int32, from, relativeTo []int16, floor uint16")
	dst, field, taps, count := base("dst"), fieldAt(), base("taps"), length("taps")
	from, relativeTo := base("from"), base("relativeTo")
	floor, zero, bias := broadcast("floor", VPBROADCASTW), zeros(1)[0], constant16(127<<8)
	loop("lanes", length("dst"), vectorBytes()/2, func(lane reg.Register) {
		sum, origin, d := vector(), vector(), vector()
		move(floor, sum)
		move(indexed(from, lane, 2), origin)
		i := clone(count)
		Label("taps")
		move(tapAddress(field, indexed(taps, i, 4).Offset(-4)), d)
		VPSUBSW(origin, d, d)
		VPABSW(d, d)
		VPADDUSW(d, sum, sum)
		DECQ(i)
		JNZ(LabelRef("taps"))
		// Converting a 16-bit integer is exact, and leaves its exponent and mantissa.
		VPUNPCKHWD(zero, sum, d)
		VPUNPCKLWD(zero, sum, sum)
		for _, v := range []reg.VecVirtual{sum, d} {
			VCVTDQ2PS(v, v)
			VPSRLD(U8(15), v, v)
		}
		VPACKUSDW(d, sum, sum)
		VPSUBW(bias, sum, sum)
		VPSUBW(indexed(relativeTo, lane, 2), sum, sum)
		move(sum, indexed(dst, lane, 2))
		ADDQ(U8(vectorBytes()), field)
	})
	end()
}

func normalize() {
	begin("normalizeVector", "dst []int16, rows []int32, field []int16, at int, taps []int32, from, logScale []int16")
	dst, rows, field, taps, count := base("dst"), base("rows"), fieldAt(), base("taps"), length("taps")
	from, logScale := base("from"), base("logScale")
	zero, lowByte, upper, lower := zeros(1)[0], constant16(0xff), constant16(1024), constant16(-1024)
	loop("lanes", length("logScale"), vectorBytes()/2, func(lane reg.Register) {
		origin, exponent, factor, lowShift, highShift := load(indexed(from, lane, 2)), load(indexed(logScale, lane, 2)), vector(), vector(), vector()
		VANDPS(lowByte, exponent, factor)
		VPADDW(factor, factor, factor)
		VPSUBW(factor, upper, factor)
		VPSRLW(U8(8), exponent, exponent)
		VPUNPCKLWD(zero, exponent, lowShift)
		VPUNPCKHWD(zero, exponent, highShift)
		loop("taps", count, 1, func(i reg.Register) {
			d, top, low, high := load(tapAddress(field, indexed(taps, i, 4))), vector(), vector(), vector()
			VPSUBSW(origin, d, d)
			VPMULHW(factor, d, top)
			VPMULLW(factor, d, d)
			VPUNPCKLWD(top, d, low)
			VPUNPCKHWD(top, d, high)
			VPSRAVD(lowShift, low, low)
			VPSRAVD(highShift, high, high)
			VPACKSSDW(high, low, low)
			VPMINSW(upper, low, low)
			VPMAXSW(lower, low, low)
			move(low, tapAddress(dst, indexed(rows, i, 4)))
		})
		ADDQ(U8(vectorBytes()), field)
		ADDQ(U8(vectorBytes()), dst)
	})
	end()
}

func distance(a, b reg.VecVirtual) reg.VecVirtual {
	d := YMM()
	VPSUBSW(b, a, d)
	VPABSW(d, d)
	return d
}

func findEcho() {
	begin("findEchoVector", "echo, doubt, votes, field []int16, at int, taps []int32, guide, check int, predicted []int16, top int16")
	const echoTaps, voteShift = 4, 6
	field, guide, check, cursor := fieldAt(), value("guide"), value("check"), base("taps")
	top, most := broadcast("top", VPBROADCASTW), constant16(1<<15-1)
	var taps [echoTaps]reg.Register
	for i := range taps {
		taps[i] = tapAddress(field, at(cursor, 4*i)).Index
	}
	change := func(other, tap reg.Register) reg.VecVirtual {
		here := GP64()
		LEAQ(indexed(field, other, 2), here)
		v := load(at(here, 0))
		VPSUBSW(indexed(here, tap, 2), v, v)
		return v
	}
	loop("lanes", length("echo"), 16, func(lane reg.Register) {
		var carried, doubts [echoTaps]reg.VecVirtual
		for i, tap := range taps {
			carried[i], doubts[i] = load(indexed(field, tap, 2)), zeros(1)[0]
		}
		TESTQ(guide, guide)
		JZ(LabelRef("choose"))
		for i, tap := range taps {
			guided, unchecked := change(guide, tap), fmt.Sprint("unchecked", i)
			VPADDSW(guided, carried[i], carried[i])
			CMPQ(check, guide)
			JEQ(LabelRef(unchecked))
			mismatch := distance(guided, change(check, tap))
			VPADDUSW(mismatch, mismatch, doubts[i])
			Label(unchecked)
		}
		Label("choose")
		target, best, least := load(indexed(base("predicted"), lane, 2)), load(carried[0]), load(most)
		for i, v := range carried {
			VPADDUSW(distance(v, target), doubts[i], doubts[i])
			VPMINUW(least, doubts[i], doubts[i])
			VPCMPEQW(least, doubts[i], least)
			VPBLENDVB(least, best, v, best)
			least = doubts[i]
		}
		VMOVDQU(least, indexed(base("doubt"), lane, 2))
		tally := zeros(1)[0]
		for _, v := range carried {
			VPCMPEQW(v, best, v)
			VPSUBW(v, tally, tally)
		}
		VPSLLW(U8(voteShift), tally, tally)
		VMOVDQU(tally, indexed(base("votes"), lane, 2))
		VPMINSW(top, best, best)
		VMOVDQU(best, indexed(base("echo"), lane, 2))
		ADDQ(U8(32), field)
	})
	end()
}

// interleave stores two rows as pairs of inputs, and moves the cursor on.
func interleave(a, b reg.VecVirtual, cursor reg.Register) {
	mixed := vector()
	VPUNPCKLWD(b, a, mixed)
	move(mixed, at(cursor, 0))
	VPUNPCKHWD(b, a, mixed)
	move(mixed, at(cursor, vectorBytes()))
	ADDQ(U32(2*vectorBytes()), cursor)
}

// fourUnits returns four units' sums over the pairs from start to end, and moves weights on.
func fourUnits(start, end, weights reg.Register) (units []reg.VecVirtual) {
	sums, pair := zeros(8), clone(start)
	Label("inputs")
	for half := range 2 {
		low, high, weight := load(at(pair, 2*half*vectorBytes())), load(at(pair, (2*half+1)*vectorBytes())), vector()
		for o := range 4 {
			VPBROADCASTD(at(weights, 16*half+4*o), weight)
			multiplyAdd(weight, low, sums[2*o])
			multiplyAdd(weight, high, sums[2*o+1])
		}
	}
	ADDQ(U32(4*vectorBytes()), pair)
	ADDQ(U8(32), weights)
	CMPQ(pair, end)
	JB(LabelRef("inputs"))
	for o := range 4 {
		low, high := sums[2*o], sums[2*o+1]
		VPSRAD(U8(10), low, low)
		VPSRAD(U8(10), high, high)
		VPACKSSDW(high, low, low)
		units = append(units, low)
	}
	return units
}

func network() {
	begin("networkAVX2", "rows []int16, stride, lanes int, layers *int, count int, weights []int16")
	const maxInputs, first, inputs, units, layerBytes = 128, 0, 8, 16, 24
	pairs, stride, zero := GP64(), value("stride"), zeros(1)[0]
	LEAQ(AllocLocal(vectorBytes()*(maxInputs+1)).Offset(vectorBytes()-1), pairs)
	ANDQ(I8(-vectorBytes()), pairs)
	loop("lanes", spill(value("lanes")), vectorBytes()/2, func(lane reg.Register) {
		row, next, layer, layersLeft, weights := base("rows"), clone(pairs), value("layers"), value("count"), base("weights")
		LEAQ(indexed(row, lane, 2), row)
		loop("interleave", at(layer, inputs), 2, func(reg.Register) {
			interleave(load(at(row, 0)), load(indexed(row, stride, 2)), next)
			LEAQ(indexed(row, stride, 4), row)
		})
		Label("layers")
		start, end := GP64(), GP64()
		IMUL3Q(U8(vectorBytes()), at(layer, first), start)
		IMUL3Q(U8(vectorBytes()), at(layer, inputs), end)
		ADDQ(pairs, start)
		ADDQ(start, end)
		loop("units", at(layer, units), 4, func(reg.Register) {
			results := fourUnits(start, end, weights)
			CMPQ(layersLeft, U8(1))
			JEQ(LabelRef("outputs"))
			for i := 0; i < 4; i += 2 {
				VPMAXSW(zero, results[i], results[i])
				VPMAXSW(zero, results[i+1], results[i+1])
				interleave(results[i], results[i+1], next)
			}
			LEAQ(indexed(row, stride, 8), row)
			JMP(LabelRef("stored"))
			Label("outputs")
			for _, v := range results {
				move(v, at(row, 0))
				LEAQ(indexed(row, stride, 2), row)
			}
			Label("stored")
		})
		ADDQ(U8(layerBytes), layer)
		DECQ(layersLeft)
		JNZ(LabelRef("layers"))
	})
	end()
}

func transpose() {
	begin("transposeAVX2", "dst, src []int16, dstStride, dstStep, srcStride, srcStep, squares int")
	dst, src, dstStride, srcStride := base("dst"), base("src"), value("dstStride"), value("srcStride")
	loop("squares", value("squares"), 1, func(reg.Register) {
		rows, cursor := make([]reg.VecVirtual, 8), clone(src)
		for i := range rows {
			rows[i] = XMM()
			VMOVDQU(at(cursor, 0), rows[i])
			LEAQ(indexed(cursor, srcStride, 2), cursor)
		}
		// Three perfect shuffles of eight rows transpose them.
		for range 3 {
			var mixed []reg.VecVirtual
			for i := range 4 {
				low, high := XMM(), XMM()
				VPUNPCKLWD(rows[i+4], rows[i], low)
				VPUNPCKHWD(rows[i+4], rows[i], high)
				mixed = append(mixed, low, high)
			}
			rows = mixed
		}
		MOVQ(dst, cursor)
		for _, row := range rows {
			VMOVDQU(row, at(cursor, 0))
			LEAQ(indexed(cursor, dstStride, 2), cursor)
		}
		LEAQ(indexed(dst, value("dstStep"), 2), dst)
		LEAQ(indexed(src, value("srcStep"), 2), src)
	})
	end()
}

func levels() {
	begin("levelsAVX2", "dst []uint16, positions []int16, stretch int32, first uint16")
	dst, positions, first := base("dst"), base("positions"), broadcast("first", VPBROADCASTW)
	bias, stretch := constant16(-1<<15), XMM()
	VMOVD(Load(Param("stretch"), GP32()), stretch)
	loop("lanes", length("dst"), 16, func(lane reg.Register) {
		v := YMM()
		VPXOR(indexed(positions, lane, 2), bias, v)
		VPSRLW(stretch, v, v)
		VPADDW(first, v, v)
		VMOVDQU(v, indexed(dst, lane, 2))
	})
	end()
}

func prefetch() {
	begin("prefetchAVX2", "field []int16, at int, taps []int32, lanes int")
	field, taps, lanes := fieldAt(), base("taps"), value("lanes")
	loop("taps", length("taps"), 1, func(i reg.Register) {
		run := GP64()
		LEAQ(tapAddress(field, indexed(taps, i, 4)), run)
		loop("lines", lanes, 32, func(lane reg.Register) { PREFETCHT0(indexed(run, lane, 2)) })
	})
	RET()
}
