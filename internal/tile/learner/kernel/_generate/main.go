// Command _generate writes the learner's AVX2 and AVX-512 kernels.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set, with the number of 32-bit lanes in its vectors.
type isa struct {
	name  string
	lanes int
}

var avx2, avx512 = isa{"AVX2", 8}, isa{"AVX512", 16}

func main() {
	ConstraintExpr("!purego")
	avx2.strips(4, 16)
	avx2.strips(1, 64, 32, 16)
	avx512.strips(4, 64, 32, 16)
	avx512.strips(1, 128, 64, 32, 16)
	for _, s := range []isa{avx2, avx512} {
		s.activate()
		s.gate()
		s.update()
		s.blend()
		s.window()
		s.compand()
		s.dot()
		s.solve()
	}
	pairRows()
	pairColumns()
	subtract()
	normalize()
	Generate()
}

func (s isa) function(name, parameters string, body func()) {
	TEXT(name+s.name, NOSPLIT, "func("+parameters+")")
	Pragma("noescape")
	body()
	VZEROUPPER()
	RET()
}

func (s isa) vector() reg.VecVirtual {
	if s == avx512 {
		return ZMM()
	}
	return YMM()
}

func (s isa) zero() reg.VecVirtual {
	v := s.vector()
	if s == avx512 {
		VPXORD(v, v, v)
	} else {
		VPXOR(v, v, v)
	}
	return v
}

func (s isa) load(from Mem) reg.VecVirtual {
	v := s.vector()
	VMOVUPS(from, v)
	return v
}

func (s isa) splat(r reg.Register) reg.VecVirtual {
	v := s.vector()
	if s == avx512 {
		VPBROADCASTD(r, v)
		return v
	}
	VMOVD(r, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

func (s isa) constant(value int32) reg.VecVirtual {
	r := GP32()
	MOVL(I32(value), r)
	return s.splat(r)
}

// storeHalves stores the lanes of v, which fit, as 16-bit numbers. It spoils v.
func (s isa) storeHalves(v reg.VecVirtual, to Mem) {
	if s == avx512 {
		VPMOVDW(v, to)
		return
	}
	VPACKSSDW(v, v, v)
	VPERMQ(U8(8), v, v)
	VMOVDQU(v.AsX(), to)
}

// elements returns the address of element index of a slice parameter.
func elements(name string, index reg.Register, size uint8) Mem {
	return Mem{Base: Load(Param(name).Base(), GP64()), Index: index, Scale: size}
}

// each runs body for index = 0, step, 2·step... below the length of a slice parameter.
func each(index reg.Register, slice string, step int, body func()) {
	length := Load(Param(slice).Len(), GP64())
	XORQ(index, index)
	Label("next")
	body()
	ADDQ(U8(step), index)
	CMPQ(index, length)
	JL(LabelRef("next"))
}

// repeat advances a register, and goes back to a label while it is below the end.
func repeat(label string, r reg.Register, step, end Op) {
	ADDQ(step, r)
	CMPQ(r, end)
	JB(LabelRef(label))
}

func (s isa) broadcast(parameter string) reg.VecVirtual {
	return s.splat(Load(Param(parameter), GP32()))
}

func pointer(parameter string) Mem { return Mem{Base: Load(Param(parameter), GP64())} }
