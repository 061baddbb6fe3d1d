package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of a Block, by byte offset, and the constants of interval.go.
const (
	origin = 32 * iota
	factor
	right
	bias
	limit
	curve
	echo
	share
	sigma // half positions for each place
	indexPerSlot
	lowerIndex
	_
	upperIndex
	_
	blockBytes

	middlePlace  = 32 << 16
	knots        = 1026
	shareMass    = 1<<20 - 1<<8
	positionBias = 1 << 15
)

var (
	pool       Mem
	poolOffset = map[[8]int32]int{}
)

// constants returns a vector in read-only memory. It is stored twice, to fill a wide one.
func constants(vector [8]int32) Mem {
	if len(poolOffset) == 0 {
		pool = GLOBL("constants", RODATA|NOPTR)
	}
	if _, ok := poolOffset[vector]; !ok {
		poolOffset[vector] = 64 * len(poolOffset)
		for i := 0; i < 16; i += 2 {
			DATA(poolOffset[vector]+4*i, U64(uint64(uint32(vector[i%8]))|uint64(uint32(vector[i%8+1]))<<32))
		}
	}
	return pool.Offset(poolOffset[vector])
}

func splat(v int32) Mem { return constants([8]int32{v, v, v, v, v, v, v, v}) }

// move copies a vector of either width.
func move(from, to Op) {
	if wide {
		VMOVDQU32(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func load(from Op) reg.VecVirtual {
	v := vector()
	move(from, v)
	return v
}

func clamp(v reg.VecVirtual, low, high Op) {
	VPMAXSD(low, v, v)
	VPMINSD(high, v, v)
}

// eachBlock runs body with the block's address and the index of its first lane.
func eachBlock(label string, body func(block, lane reg.Register)) {
	block, lanes := value("blocks"), value("count")
	SHLQ(U8(3), lanes)
	loop(label, lanes, vectorBytes()/4, func(lane reg.Register) {
		body(block, lane)
		ADDQ(U32(blockBytes*vectorBytes()/32), block)
	})
}

func widened(slice, lane reg.Register) reg.VecVirtual {
	v := vector()
	VPMOVSXWD(indexed(slice, lane, 2), v)
	return v
}

func storePositions(v reg.VecVirtual, positions, lane reg.Register) {
	upper := XMM()
	VPSUBD(splat(positionBias), v, v)
	VEXTRACTI128(U8(1), v, upper)
	VPACKSSDW(upper, v.AsX(), upper)
	VMOVDQU(upper, indexed(positions, lane, 2))
}

// storeField stores a field of one block, or of two if the vector is wide.
func storeField(v reg.VecVirtual, block reg.Register, field int) {
	move(v.AsY(), at(block, field))
	if wide {
		VEXTRACTI64X4(U8(1), v, at(block, blockBytes+field))
	}
}

func prepare() {
	begin("prepareAVX2", "blocks *int32, count int, position, echo, logScale, shift, rescale, shape, trust []int16, minScale int32")
	position, logScale, shift, rescale, shape := base("position"), base("logScale"), base("shift"), base("rescale"), base("shape")
	echoes, trust := base("echo"), base("trust")
	minScale := spread(Load(Param("minScale"), GP32()))
	eachBlock("blocks", func(block, lane reg.Register) {
		v := widened(position, lane)
		VPADDD(v, v, v)
		VPADDD(splat(2*positionBias+1), v, v)
		storeField(v, block, origin)

		scale, exponent, left := widened(logScale, lane), vector(), load(splat(10))
		VPADDD(widened(rescale, lane), scale, scale)
		VPADDD(splat(1<<8), scale, scale)
		clamp(scale, minScale, splat(19<<8-1))
		VPSRLD(U8(8), scale, exponent)
		down := vector()
		VPSUBUSW(left, exponent, down)
		storeField(down, block, right)
		VPSUBUSW(exponent, left, left)
		VANDPS(splat(0xff), scale, scale)
		VPSUBD(scale, load(splat(512)), v)
		VPSLLVD(left, v, v)
		storeField(v, block, factor)
		VPSLLVD(down, load(splat(1)), down)
		VDIVPS(toFloat(v), toFloat(down), down)
		storeField(down, block, sigma)
		VPSRLVD(left, load(splat(1<<21)), v)
		storeField(v, block, limit)

		v = widened(shift, lane)
		clamp(v, splat(-8<<8), splat(8<<8))
		VPSLLD(U8(8), v, v)
		VPSUBD(v, load(splat(middlePlace)), v)
		storeField(v, block, bias)

		v = widened(shape, lane)
		VPADDD(splat(4<<8+128), v, v)
		VPSRAD(U8(8), v, v)
		clamp(v, splat(0), splat(7))
		VPMULLW(splat(2*knots), v, v)
		storeField(v, block, curve)

		v = widened(echoes, lane)
		VPADDD(splat(positionBias), v, v)
		storeField(v, block, echo)

		v = widened(trust, lane)
		VPADDD(splat(1<<8), v, v)
		clamp(v, splat(0), splat(4<<8-1))
		VPMADDWD(v, v, v)
		VPSRLD(U8(12), v, v)
		storeField(v, block, share)

		// From a slot to an index of 22 bits, over the mass that the echo leaves.
		VPSUBD(v, load(splat(256)), v)
		VDIVPS(toFloat(v), toFloat(splat(4)), v)
		storeField(v, block, indexPerSlot)
	})
	end()
}

// lookUp returns the 32-bit entries of a table at each of the indices in memory, and
// the entries after them. Plain loads are used because many processors gather slowly.
func lookUp(table, indices Mem) (entries, next reg.VecVirtual) {
	pairs := []reg.VecVirtual{YMM(), YMM()}
	for lane := range 8 {
		index, pair, slot := GP64(), pairs[lane/2%2], lane%2+lane/4*2
		MOVL(indices.Offset(4*lane), index.As32())
		if slot == 0 {
			VPBROADCASTQ(table.Idx(index, 4), pair)
			continue
		}
		loaded := YMM()
		VPBROADCASTQ(table.Idx(index, 4), loaded)
		VPBLENDD(U8(3<<(2*slot)), loaded, pair, pair)
	}
	entries, next = YMM(), YMM()
	VSHUFPS(U8(0x88), pairs[1], pairs[0], entries)
	VSHUFPS(U8(0xdd), pairs[1], pairs[0], next)
	return entries, next
}

// stage stores indices into a block's curves, which have 12 fraction bits, for interpolate.
func stage(block reg.Register, field int, index reg.VecVirtual) {
	entry := YMM()
	VPSRLD(U8(12), index, entry)
	VPADDD(at(block, curve), entry, entry)
	VMOVDQU(entry, at(block, field))
	VPAND(splat(1<<12-1), index, index)
	VMOVDQU(index, at(block, field+32))
}

// interpolate reads the curves, offset bytes in, at the indices that stage stored.
func interpolate(curves reg.Register, offset int, block reg.Register, field int) reg.VecVirtual {
	low, high := lookUp(at(curves, offset), at(block, field))
	VPSUBD(low, high, high)
	VPSRLD(U8(4), high, high)
	VPMULLD(at(block, field+32), high, high)
	VPSRLD(U8(8), high, high)
	VPADDD(high, low, low)
	return low
}

func lastPosition() reg.VecVirtual {
	last := spread(Load(Param("total"), GP32()))
	VPSUBD(splat(1), last, last)
	return last
}

func toFloat(from Op) reg.VecVirtual {
	v := vector()
	VCVTDQ2PS(from, v)
	return v
}

func echoMass(block reg.Register) reg.VecVirtual {
	v := load(at(block, share))
	VPMULLD(splat(shareMass), v, v)
	return v
}

const intervalParameters = "starts, ends *uint32, positions *int16, blocks *int32, count int, curves, spans *uint32, total, floor, stretch int32"

func locate() {
	begin("locateAVX2", intervalParameters+", slots *uint32")
	slots, curves, positions, last := value("slots"), value("curves"), value("positions"), lastPosition()
	eachBlock("indices", func(block, lane reg.Register) {
		slot, pastEcho := load(indexed(slots, lane, 4)), echoMass(block)
		VPSUBD(pastEcho, slot, pastEcho)
		for i, index := range []reg.VecVirtual{toFloat(pastEcho), toFloat(slot)} {
			VMULPS(at(block, indexPerSlot), index, index)
			VCVTTPS2DQ(index, index)
			clamp(index, splat(0), splat(1<<22))
			stage(block, []int{lowerIndex, upperIndex}[i], index)
		}
	})
	eachBlock("guesses", func(block, lane reg.Register) {
		middle := toFloat(at(block, origin))
		quantile := func(field int) reg.VecVirtual {
			v := interpolate(curves, 4*knots, block, field)
			VPSUBD(at(block, bias), v, v)
			VCVTDQ2PS(v, v)
			VFMADD132PS(at(block, sigma), middle, v)
			VCVTTPS2DQ(v, v)
			VPSRAD(U8(1), v, v)
			return v
		}
		v := quantile(lowerIndex)
		VPMAXSD(at(block, echo), v, v)
		VPMINSD(quantile(upperIndex), v, v)
		clamp(v, splat(0), last)
		storePositions(v, positions, lane)
	})
	findIntervals(curves, positions, last)
}

func intervals() {
	begin("intervalsAVX2", intervalParameters)
	findIntervals(value("curves"), value("positions"), lastPosition())
}

func findIntervals(curves, positions reg.Register, last reg.VecVirtual) {
	starts, ends, spans := value("starts"), value("ends"), value("spans")
	floor, stretch := spread(Load(Param("floor"), GP32())), spread(Load(Param("stretch"), GP32()))
	// Between the stages, starts and ends hold the levels' edges.
	eachBlock("places", func(block, lane reg.Register) {
		run, first, width := widened(positions, lane), YMM(), load(splat(1))
		VPADDD(splat(positionBias), run, run)
		VPMINSD(last, run, run)
		VPSRLVD(stretch, run, run)
		VPSLLVD(stretch, run, first)
		VPSLLVD(stretch, width, width)
		TESTQ(spans, spans)
		JZ(LabelRef("even"))
		VMOVDQU(run, at(block, lowerIndex))
		span, _ := lookUp(at(spans, 0), at(block, lowerIndex))
		VPSRLD(U8(16), span, width)
		VPAND(splat(0xffff), span, first)
		Label("even")
		VPSRLD(U8(1), width, run)
		VPADDD(first, run, run)
		storePositions(run, positions, lane)
		VPADDD(first, width, width)
		VMOVDQU(first, indexed(starts, lane, 4))
		VMOVDQU(width, indexed(ends, lane, 4))

		least := zeros(1)[0]
		VPSUBD(at(block, limit), least, least)
		for i, d := range []reg.VecVirtual{first, width} {
			VPADDD(d, d, d)
			VPSUBD(at(block, origin), d, d)
			clamp(d, least, at(block, limit))
			VPMULLD(at(block, factor), d, d)
			VPSRAVD(at(block, right), d, d)
			VPADDD(at(block, bias), d, d)
			clamp(d, splat(0), splat(2*middlePlace))
			stage(block, []int{lowerIndex, upperIndex}[i], d)
		}
	})
	eachBlock("masses", func(block, lane reg.Register) {
		extra, rest := echoMass(block), load(splat(256))
		VPSUBD(at(block, share), rest, rest)
		below := func(field int, edge reg.VecVirtual) reg.VecVirtual {
			mass, flat, echoBelow := interpolate(curves, 0, block, field), YMM(), YMM()
			VPMULLD(floor, edge, flat)
			VPCMPGTD(at(block, echo), edge, echoBelow)
			VPAND(extra, echoBelow, echoBelow)
			VPADDD(echoBelow, flat, flat)
			VPSRLD(U8(8), mass, mass)
			VPMULLD(rest, mass, mass)
			VPADDD(flat, mass, mass)
			return mass
		}
		edge := load(indexed(starts, lane, 4))
		start := below(lowerIndex, edge)
		VPSIGND(edge, start, start)
		VMOVDQU(start, indexed(starts, lane, 4))
		edge = load(indexed(ends, lane, 4))
		end := below(upperIndex, edge)
		VPCMPGTD(last, edge, edge)
		VPBLENDVB(edge, splat(1<<28), end, end)
		VMOVDQU(end, indexed(ends, lane, 4))
	})
	end()
}
