package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const terms = 32

func normalize() {
	avx2.function("normalize", "dst *[32]int16, terms *[32]int32, least int32", func() {
		dst, src, largest := pointer("dst"), pointer("terms"), avx2.zero()
		for at := 0; at < 4*terms; at += 32 {
			size := YMM()
			VPABSD(src.Offset(at), size)
			VPMAXSD(size, largest, largest)
		}
		VPMAXSD(avx2.broadcast("least"), avx2.shifted(largest, 5), largest)
		other, scale, shift, zero := XMM(), GP32(), GP32(), GP32()
		VEXTRACTI128(U8(1), largest, other)
		for _, order := range []uint8{0x4e, 0xb1, 0} {
			VPMAXSD(other, largest.AsX(), largest.AsX())
			VPSHUFD(U8(order), largest.AsX(), other)
		}
		VMOVD(other, scale)
		XORL(zero, zero)
		BSRL(scale, shift)
		SUBL(U8(9), shift)
		CMOVLLT(zero, shift)
		MOVL(shift, reg.ECX)
		SHRL(reg.CL, scale)
		MOVL(U32(1<<24), reg.EAX)
		XORL(reg.EDX, reg.EDX)
		DIVL(scale)
		inverse, shifts, half := avx2.splat(reg.EAX), avx2.splat(shift), avx2.constant(1<<17)
		for at := 0; at < 4*terms; at += 32 {
			v := avx2.load(src.Offset(at))
			VPSRAVD(shifts, v, v)
			VPMULLD(inverse, v, v)
			VPADDD(half, v, v)
			avx2.storeHalves(avx2.shifted(v, 18), dst.Offset(at/2))
		}
	})
}

func (s isa) blend() {
	s.function("blend", "sums, fresh []int32, shift int32", func() {
		i := GP64()
		sums, fresh, shift := elements("sums", i, 4), elements("fresh", i, 4), s.broadcast("shift")
		each(i, "sums", s.lanes, func() {
			v, lost := s.load(sums), s.vector()
			VPSRAVD(shift, v, lost)
			VPADDD(fresh, v, v)
			VPSUBD(lost, v, v)
			VMOVUPS(v, sums)
		})
	})
}

func (s isa) window() {
	s.function("window", "dst, left, here, next, far []int32", func() {
		i := GP64()
		dst, far := elements("dst", i, 4), elements("far", i, 4)
		whole := []Mem{elements("left", i, 4), elements("here", i, 4), elements("next", i, 4)}
		each(i, "dst", s.lanes, func() {
			v := s.shifted(s.load(far), 1)
			for _, part := range whole {
				VPADDD(part, v, v)
			}
			VMOVUPS(v, dst)
		})
	})
}

// innerProduct returns that of two vectors of terms, in 64 bits.
func (s isa) innerProduct(a, b Mem) reg.GPVirtual {
	sum := s.zero()
	for at := 0; at < 4*terms; at += 4 * s.lanes {
		x, y, even := s.load(a.Offset(at)), s.load(b.Offset(at)), s.vector()
		VPMULDQ(x, y, even)
		VPSRLQ(U8(32), x, x)
		VPSRLQ(U8(32), y, y)
		VPMULDQ(x, y, x)
		VPADDQ(even, x, x)
		VPADDQ(x, sum, sum)
	}
	other, result := YMM(), GP64()
	if s == avx512 {
		VEXTRACTI64X4(U8(1), sum, other)
		VPADDQ(other, sum.AsY(), sum.AsY())
	}
	VEXTRACTI128(U8(1), sum.AsY(), other.AsX())
	VPADDQ(other.AsX(), sum.AsX(), sum.AsX())
	VPSHUFD(U8(0x4e), sum.AsX(), other.AsX())
	VPADDQ(other.AsX(), sum.AsX(), sum.AsX())
	VMOVQ(sum.AsX(), result)
	return result
}

func (s isa) dot() {
	TEXT("dot"+s.name, NOSPLIT, "func(a, b *[32]int32) int64")
	Pragma("noescape")
	Store(s.innerProduct(pointer("a"), pointer("b")), ReturnIndex(0))
	VZEROUPPER()
	RET()
}

// solve keeps the slopes of all the equations up to date in vectors, by adding a row of
// the moments for each change of a coefficient. A change reaches the next slope by a
// scalar product, so that no step waits for the vectors of the one before.
func (s isa) solve() {
	s.function("solve", "fit *[32]int32, m *[1024]int32, count, sweeps int", func() {
		stored, inverses := AllocLocal(8*terms+8), AllocLocal(8*terms)
		fit, row, i := pointer("fit"), pointer("m"), GP64()
		slopes := make([]reg.VecVirtual, 2*terms/s.lanes)
		for j := range slopes {
			slopes[j] = s.zero()
		}
		addRow := func(factor reg.VecVirtual) {
			for j, slope := range slopes {
				v := s.vector()
				VPMOVSXDQ(row.Offset(2*s.lanes*j), v)
				VPMULDQ(factor, v, v)
				VPADDQ(v, slope, slope)
			}
			ADDQ(U32(4*terms), row.Base)
		}
		store := func() {
			for j, slope := range slopes {
				VMOVUPS(slope, stored.Offset(4*s.lanes*j))
			}
		}

		XORQ(i, i)
		Label("start")
		factor, square := s.vector(), GP64()
		MOVLQSX(row.Idx(i, 4), square)
		ADDQ(U32(1<<14), square)
		MOVQ(U64(1<<40), reg.RAX)
		XORL(reg.EDX, reg.EDX)
		DIVQ(square)
		MOVQ(reg.RAX, inverses.Idx(i, 8))
		VPBROADCASTD(fit.Idx(i, 4), factor)
		addRow(factor)
		repeat("start", i, U8(1), U8(terms))

		count, sweeps, low, high := Load(Param("count"), GP64()), Load(Param("sweeps"), GP64()), GP64(), GP64()
		MOVQ(I32(-4<<16), low)
		MOVQ(I32(4<<16), high)
		Label("sweep")
		Load(Param("m"), row.Base)
		store()
		slope, old, change := GP64(), GP64(), GP64()
		MOVQ(stored, slope)
		XORQ(i, i)
		Label("step")
		MOVLQSX(fit.Idx(i, 4), old)
		IMUL3Q(U32(1<<14), old, change)
		ADDQ(change, slope)
		SARQ(U8(16), slope)
		IMULQ(inverses.Idx(i, 8), slope)
		SARQ(U8(24), slope)
		MOVQ(old, change)
		SUBQ(slope, change)
		CMPQ(change, low)
		CMOVQLT(low, change)
		CMPQ(change, high)
		CMOVQGT(high, change)
		MOVL(change.As32(), fit.Idx(i, 4))
		SUBQ(old, change)
		MOVLQSX(row.Idx(i, 4).Offset(4), slope)
		IMULQ(change, slope)
		ADDQ(stored.Idx(i, 8).Offset(8), slope)
		addRow(s.splat(change.As32()))
		store()
		repeat("step", i, U8(1), count)
		DECQ(sweeps)
		JNZ(LabelRef("sweep"))
	})
}
