package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// clamper returns code that holds a vector within ±limit.
func (s isa) clamper(limit int32) func(v reg.VecVirtual) {
	low, high := s.constant(-limit), s.constant(limit)
	return func(v reg.VecVirtual) {
		VPMAXSD(low, v, v)
		VPMINSD(high, v, v)
	}
}

func (s isa) shifted(v reg.VecVirtual, by int) reg.VecVirtual {
	result := s.vector()
	VPSRAD(U8(by), v, result)
	return result
}

func (s isa) halve(v reg.VecVirtual) { VPSUBD(s.shifted(v, 1), v, v) }

func (s isa) activate() {
	s.function("activate", "dst []int16, sums []int32", func() {
		i := GP64()
		dst, sums, clamp := elements("dst", i, 2), elements("sums", i, 4), s.clamper(1<<12-1)
		each(i, "dst", s.lanes, func() {
			v := s.load(sums)
			VPMAXSD(s.shifted(v, 12), s.shifted(v, 16), v)
			clamp(v)
			s.storeHalves(v, dst)
		})
	})
}

func (s isa) gate() {
	s.function("gate", "dst []int16, sums []int32, activations []int16", func() {
		i := GP64()
		dst, sums, activations := elements("dst", i, 2), elements("sums", i, 4), elements("activations", i, 2)
		clamp, one := s.clamper(1<<13-1), s.constant(1)
		each(i, "dst", s.lanes, func() {
			v, leak := s.load(sums), s.vector()
			// The sign of activation − 1, times 4, is the shift that the slope asks for.
			VPMOVSXWD(activations, leak)
			VPSUBD(one, leak, leak)
			VPSRLD(U8(31), leak, leak)
			VPSLLD(U8(2), leak, leak)
			VPSRAVD(leak, s.shifted(v, 11), v)
			s.halve(v)
			clamp(v)
			s.storeHalves(v, dst)
		})
	})
}

func (s isa) update() {
	s.function("update", "rounded []int16, weights, energies, gradients []int32, rate int32", func() {
		i := GP64()
		rounded, weights := elements("rounded", i, 2), elements("weights", i, 4)
		energies, gradients := elements("energies", i, 4), elements("gradients", i, 4)
		clampStep, clampWeight := s.clamper(1<<12-1), s.clamper(1<<30-1)
		rate, stepEnergy, zero := s.broadcast("rate"), s.constant(1<<16), s.zero()
		each(i, "rounded", s.lanes, func() {
			energy, step, square := s.load(energies), s.load(gradients), s.vector()
			VPSRAVD(s.shifted(energy, 24), step, step)
			s.halve(step)
			clampStep(step)
			VPMULLD(step, step, square)
			VPSUBD(stepEnergy, energy, energy)
			VPADDD(square, energy, energy)
			VPMAXSD(zero, energy, energy)
			VMOVUPS(energy, energies)
			VPMULLD(rate, step, step)
			VPADDD(weights, step, step)
			clampWeight(step)
			VMOVUPS(step, weights)
			s.storeHalves(s.shifted(step, 16), rounded)
		})
	})
}

func (s isa) compand() {
	s.function("compand", "dst []int16, values []int32, shift, inverse int32", func() {
		MOVL(U32(1<<29), reg.EAX)
		XORL(reg.EDX, reg.EDX)
		DIVL(Load(Param("inverse"), GP32()))
		high := s.splat(reg.EAX)
		NEGL(reg.EAX)
		low, shift, inverse, i := s.splat(reg.EAX), s.broadcast("shift"), s.broadcast("inverse"), GP64()
		dst, values := elements("dst", i, 2), elements("values", i, 4)
		clamps := []func(reg.VecVirtual){s.clamper(4096), s.clamper(1024), s.clamper(256)}
		slopes := []reg.VecVirtual{s.constant(3), s.constant(12), s.constant(16)}
		each(i, "dst", s.lanes, func() {
			u := s.load(values)
			VPSRAVD(shift, u, u)
			VPMAXSD(low, u, u)
			VPMINSD(high, u, u)
			VPMULLD(inverse, u, u)
			sum, part := s.shifted(u, 16), s.vector()
			VMOVUPS(sum, u)
			for j, clamp := range clamps {
				clamp(u)
				VPMADDWD(slopes[j], u, part)
				VPADDD(part, sum, sum)
			}
			s.storeHalves(s.shifted(sum, 5), dst)
		})
	})
}
