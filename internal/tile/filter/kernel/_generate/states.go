package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func advance() {
	begin("advanceAVX2", "states *[16]uint64, slots, starts, ends *[16]uint32, lanes int32) (wrong, low uint32")
	states, slots, starts, ends := value("states"), value("slots"), value("starts"), value("ends")
	lanes, wrong, low := spread(Load(Param("lanes"), GP32())), GP32(), GP32()
	numbers := []Mem{constants([8]int32{0, 1, 2, 3, 4, 5, 6, 7}), constants([8]int32{8, 9, 10, 11, 12, 13, 14, 15})}
	XORL(wrong, wrong)
	XORL(low, low)
	for lane := 0; lane < 16; lane += 4 {
		mass, offset, right, active := XMM(), XMM(), XMM(), XMM()
		VMOVDQU(at(ends, 4*lane), mass)
		VMOVDQU(at(slots, 4*lane), offset)
		VPCMPGTD(offset, mass, right)
		VPSUBD(at(starts, 4*lane), mass, mass)
		VPSUBD(at(starts, 4*lane), offset, offset)
		VPCMPGTD(numbers[lane/8].Offset(lane%8*4), lanes.AsX(), active)
		VPAND(active, right, right)
		VPANDN(right, offset, right)
		VPXOR(right, active, active)
		collectSigns(VMOVMSKPS, active, lane, wrong)

		x, wide, product, top := load(at(states, 8*lane)), YMM(), YMM(), YMM()
		VPMOVZXDQ(mass, wide)
		VPSRLQ(U8(28), x, product)
		VPSRLQ(U8(60), x, top)
		VPMULUDQ(wide, product, product)
		VPMULUDQ(wide, top, top)
		VPSLLQ(U8(32), top, top)
		VPMOVZXDQ(offset, wide)
		VPADDQ(wide, product, product)
		VPADDQ(top, product, product)
		VPMOVSXDQ(right, wide)
		VBLENDVPD(wide, product, x, x)
		VMOVDQU(x, at(states, 8*lane))

		VPSRLQ(U8(31), x, top)
		VPCMPEQQ(splat(0), top, top)
		collectSigns(VMOVMSKPD, top, lane, low)
		packLowWords(x)
		VPAND(splat(1<<28-1), x.AsX(), x.AsX())
		VMOVDQU(x.AsX(), at(slots, 4*lane))
	}
	Store(wrong, Return("wrong"))
	Store(low, Return("low"))
	end()
}

func collectSigns(extract func(from, to Op), v Op, shift int, into reg.Register) {
	signs := GP32()
	extract(v, signs)
	SHLL(U8(shift), signs)
	ORL(signs, into)
}

// packLowWords moves the low word of each of four states into the lower half of v.
func packLowWords(v reg.VecVirtual) {
	VPSHUFD(U8(0x88), v, v)
	VPERMQ(U8(0x08), v, v)
}

// power returns 2^exponent as a float64 in each of four lanes.
func power(exponent int32) Mem {
	high := (1023 + exponent) << 20
	return constants([8]int32{0, high, 0, high, 0, high, 0, high})
}

func push() {
	begin("pushAVX2", "states *[16]uint64, words, starts, ends *[16]uint32) (left uint32")
	states, words, starts, ends, left := value("states"), value("words"), value("starts"), value("ends"), GP32()
	XORL(left, left)
	for lane := 0; lane < 16; lane += 4 {
		x, start, mass, stays, t := load(at(states, 8*lane)), YMM(), YMM(), YMM(), YMM()
		VPMOVZXDQ(at(starts, 4*lane), start)
		VPMOVZXDQ(at(ends, 4*lane), mass)
		VPSUBQ(start, mass, mass)
		word := load(x)
		packLowWords(word)
		VMOVDQU(word.AsX(), at(words, 4*lane))
		VPSRLQ(U8(35), x, t)
		VPCMPGTQ(t, mass, stays)
		collectSigns(VMOVMSKPD, stays, lane, left)
		VPSRLQ(U8(32), x, t)
		VBLENDVPD(stays, x, t, x)

		// Integers become floats, and the reverse, by sharing the bits of a power of two.
		high, quotient, divisor := YMM(), YMM(), YMM()
		VPSRLQ(U8(32), x, high)
		VPOR(power(84), high, high)
		VSUBPD(power(84), high, high)
		VPBLENDD(U8(0xaa), power(52), x, quotient)
		VSUBPD(power(52), quotient, quotient)
		VADDPD(high, quotient, quotient)
		VPOR(power(52), mass, divisor)
		VSUBPD(power(52), divisor, divisor)
		VDIVPD(divisor, quotient, quotient)
		VADDPD(power(52), quotient, quotient)
		VPXOR(power(52), quotient, quotient)

		// The quotient was rounded to nearest, so it is right or one too large.
		VPSRLQ(U8(32), quotient, high)
		VPMULUDQ(mass, high, high)
		VPSLLQ(U8(32), high, high)
		VPMULUDQ(mass, quotient, t)
		VPSUBQ(high, x, x)
		VPSUBQ(t, x, x)
		VPCMPGTQ(x, zeros(1)[0], t)
		VPADDQ(t, quotient, quotient)
		VPAND(mass, t, t)
		VPADDQ(t, x, x)
		VPSLLQ(U8(28), quotient, quotient)
		VPADDQ(start, x, x)
		VPADDQ(quotient, x, x)
		VMOVDQU(x, at(states, 8*lane))
	}
	XORL(U32(0xffff), left)
	Store(left, Return("left"))
	end()
}
