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
	blockBytes

	middlePlace  = 32 << 16
	knots        = 1026
	shareMass    = 1<<20 - 1<<8
	positionBias = 1 << 15
)

var (
	pool       Mem
	poolOffset = map[int32]int{}
)

// splat returns a vector of v in read-only memory.
func splat(v int32) Mem {
	if len(poolOffset) == 0 {
		pool = GLOBL("splats", RODATA|NOPTR)
	}
	if _, ok := poolOffset[v]; !ok {
		poolOffset[v] = 32 * len(poolOffset)
		for i := range 4 {
			DATA(poolOffset[v]+8*i, U64(uint64(uint32(v))*0x100000001))
		}
	}
	return pool.Offset(poolOffset[v])
}

func load(from Op) reg.VecVirtual {
	v := YMM()
	VMOVDQU(from, v)
	return v
}

func clamp(v reg.VecVirtual, low, high Op) {
	VPMAXSD(low, v, v)
	VPMINSD(high, v, v)
}

// eachBlock runs body with the block's address and the index of its first lane.
func eachBlock(body func(block, lane reg.Register)) {
	block, lanes := value("blocks"), value("count")
	SHLQ(U8(3), lanes)
	loop("blocks", lanes, 8, func(lane reg.Register) {
		body(block, lane)
		ADDQ(U32(blockBytes), block)
	})
	end()
}

func widened(slice, lane reg.Register) reg.VecVirtual {
	v := YMM()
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

func prepare() {
	begin("prepare", "blocks *int32, count int, position, echo, logScale, shift, rescale, shape, trust []int16, minScale int32")
	position, logScale, shift, rescale, shape := base("position"), base("logScale"), base("shift"), base("rescale"), base("shape")
	echoes, trust := base("echo"), base("trust")
	minScale := spread(Load(Param("minScale"), GP32()))
	eachBlock(func(block, lane reg.Register) {
		v := widened(position, lane)
		VPADDD(v, v, v)
		VPADDD(splat(2*positionBias+1), v, v)
		VMOVDQU(v, at(block, origin))

		scale, exponent, left := widened(logScale, lane), YMM(), load(splat(10))
		VPADDD(widened(rescale, lane), scale, scale)
		VPADDD(splat(1<<8), scale, scale)
		clamp(scale, minScale, splat(19<<8-1))
		VPSRLD(U8(8), scale, exponent)
		VPSUBUSW(left, exponent, v)
		VMOVDQU(v, at(block, right))
		VPSUBUSW(exponent, left, left)
		VPAND(splat(0xff), scale, scale)
		VPSUBD(scale, load(splat(512)), v)
		VPSLLVD(left, v, v)
		VMOVDQU(v, at(block, factor))
		VPSRLVD(left, load(splat(1<<21)), v)
		VMOVDQU(v, at(block, limit))

		v = widened(shift, lane)
		clamp(v, splat(-8<<8), splat(8<<8))
		VPSLLD(U8(8), v, v)
		VPSUBD(v, load(splat(middlePlace)), v)
		VMOVDQU(v, at(block, bias))

		v = widened(shape, lane)
		VPADDD(splat(4<<8+128), v, v)
		VPSRAD(U8(8), v, v)
		clamp(v, splat(0), splat(7))
		VPMULLW(splat(2*knots), v, v)
		VMOVDQU(v, at(block, curve))

		v = widened(echoes, lane)
		VPADDD(splat(positionBias), v, v)
		VMOVDQU(v, at(block, echo))

		v = widened(trust, lane)
		VPADDD(splat(1<<8), v, v)
		clamp(v, splat(0), splat(4<<8-1))
		VPMADDWD(v, v, v)
		VPSRLD(U8(12), v, v)
		VMOVDQU(v, at(block, share))
	})
}

func allLanes() reg.VecVirtual {
	mask := zeros(1)[0]
	VPCMPEQD(mask, mask, mask)
	return mask
}

// interpolate reads a block's curves, offset bytes in, at indices with 12 fraction bits.
func interpolate(curves reg.Register, offset int, block reg.Register, index reg.VecVirtual) reg.VecVirtual {
	entry, upper, pairs, low, high := YMM(), XMM(), zeros(2), YMM(), YMM()
	VPSRLD(U8(12), index, entry)
	VPADDD(at(block, curve), entry, entry)
	// This order of lanes lets one shuffle within halves sort the gathered pairs.
	VPERMQ(U8(0xd8), entry, entry)
	VEXTRACTI128(U8(1), entry, upper)
	VPGATHERDQ(allLanes(), indexed(curves, entry.AsX(), 4).Offset(offset), pairs[0])
	VPGATHERDQ(allLanes(), indexed(curves, upper, 4).Offset(offset), pairs[1])
	VSHUFPS(U8(0x88), pairs[1], pairs[0], low)
	VSHUFPS(U8(0xdd), pairs[1], pairs[0], high)
	VPSUBD(low, high, high)
	VPSRLD(U8(4), high, high)
	VPAND(splat(1<<12-1), index, entry)
	VPMULLD(entry, high, high)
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
	v := YMM()
	VCVTDQ2PS(from, v)
	return v
}

func echoMass(block reg.Register) reg.VecVirtual {
	v := load(at(block, share))
	VPMULLD(splat(shareMass), v, v)
	return v
}

func guess() {
	begin("guess", "positions []int16, slots []uint32, blocks *int32, count int, curves *uint32, total int32")
	positions, slots, curves, last := base("positions"), base("slots"), value("curves"), lastPosition()
	eachBlock(func(block, lane reg.Register) {
		sigma, stretch := load(splat(1)), load(splat(256))
		VPSLLVD(at(block, right), sigma, sigma)
		VCVTDQ2PS(sigma, sigma)
		VDIVPS(toFloat(at(block, factor)), sigma, sigma)
		VPSUBD(at(block, share), stretch, stretch)
		// From a slot to an index of 22 bits, over the mass that the echo leaves.
		VDIVPS(toFloat(stretch), toFloat(splat(4)), stretch)
		quantile := func(slot reg.VecVirtual) reg.VecVirtual {
			index := toFloat(slot)
			VMULPS(stretch, index, index)
			VCVTTPS2DQ(index, index)
			clamp(index, splat(0), splat(1<<22))
			v := interpolate(curves, 4*knots, block, index)
			VPSUBD(at(block, bias), v, v)
			VCVTDQ2PS(v, v)
			VFMADD213PS(toFloat(at(block, origin)), sigma, v)
			VCVTTPS2DQ(v, v)
			VPSRAD(U8(1), v, v)
			return v
		}
		slot, pastEcho := load(indexed(slots, lane, 4)), echoMass(block)
		VPSUBD(pastEcho, slot, pastEcho)
		v := quantile(pastEcho)
		VPMAXSD(at(block, echo), v, v)
		VPMINSD(quantile(slot), v, v)
		clamp(v, splat(0), last)
		storePositions(v, positions, lane)
	})
}

func intervals() {
	begin("intervals", "starts, ends []uint32, positions []int16, blocks *int32, count int, curves *uint32, spans []uint32, total, floor, stretch int32")
	starts, ends, positions, curves, spans := base("starts"), base("ends"), base("positions"), value("curves"), base("spans")
	last, floor, stretch := lastPosition(), spread(Load(Param("floor"), GP32())), spread(Load(Param("stretch"), GP32()))
	eachBlock(func(block, lane reg.Register) {
		run, first, width := widened(positions, lane), YMM(), load(splat(1))
		VPADDD(splat(positionBias), run, run)
		VPMINSD(last, run, run)
		VPSRLVD(stretch, run, run)
		VPSLLVD(stretch, run, first)
		VPSLLVD(stretch, width, width)
		TESTQ(spans, spans)
		JZ(LabelRef("even"))
		VPGATHERDD(allLanes(), indexed(spans, run, 4), first)
		VPSRLD(U8(16), first, width)
		VPAND(splat(0xffff), first, first)
		Label("even")
		VPSRLD(U8(1), width, run)
		VPADDD(first, run, run)
		storePositions(run, positions, lane)

		extra, rest := echoMass(block), load(splat(256))
		VPSUBD(at(block, share), rest, rest)
		below := func(edge reg.VecVirtual) reg.VecVirtual {
			d, least := YMM(), YMM()
			VPADDD(edge, edge, d)
			VPSUBD(at(block, origin), d, d)
			VPSUBD(at(block, limit), zeros(1)[0], least)
			clamp(d, least, at(block, limit))
			VPMULLD(at(block, factor), d, d)
			VPSRAVD(at(block, right), d, d)
			VPADDD(at(block, bias), d, d)
			clamp(d, splat(0), splat(2*middlePlace))
			mass := interpolate(curves, 0, block, d)
			VPSRLD(U8(8), mass, mass)
			VPMULLD(rest, mass, mass)
			VPCMPGTD(at(block, echo), edge, d)
			VPAND(extra, d, d)
			VPADDD(d, mass, mass)
			VPMULLD(floor, edge, d)
			VPADDD(d, mass, mass)
			return mass
		}
		start := below(first)
		VPSIGND(first, start, start)
		VMOVDQU(start, indexed(starts, lane, 4))
		VPADDD(width, first, first)
		end := below(first)
		VPCMPGTD(last, first, first)
		VPBLENDVB(first, splat(1<<28), end, end)
		VMOVDQU(end, indexed(ends, lane, 4))
	})
}
