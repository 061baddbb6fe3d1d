// Command _generate writes the AVX2 and AVX-512 kernels of the filter model.
package main

import (
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!purego")
	predict()
	addScaled()
	logDistance()
	normalize()
	findEcho()
	network()
	prepare()
	locate()
	intervals()
	advance()
	push()
	transpose()
	levels()
	prefetch()
	gather()
	multiply()
	dots()
	correlate()
	energies()
	scaleRows()
	accumulate()
	widen()
	gate()
	magnitudes()
	rootWeights()

	wide = true
	predictWide()
	logDistance()
	normalize()
	network()
	prepare()
	decodeGroups()
	gatherWide()
	multiply()
	dotsWide()
	correlate()
	energies()
	scaleRows()
	accumulate()
	build.Generate()
}

// wide selects AVX-512. Most kernels are written once for both widths.
var wide bool

// vector returns a new register of the selected width.
func vector() reg.VecVirtual {
	if wide {
		return build.ZMM()
	}
	return build.YMM()
}

func vectorBytes() int {
	if wide {
		return 64
	}
	return 32
}

// begin starts a function. The name of a wide one ends in AVX512.
func begin(name, parameters string) {
	if wide {
		name = strings.TrimSuffix(strings.TrimSuffix(name, "Vector"), "AVX2") + "AVX512"
	}
	build.TEXT(name, 0, "func("+parameters+")")
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func base(name string) reg.Register   { return build.Load(build.Param(name).Base(), build.GP64()) }
func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }
func value(name string) reg.Register  { return build.Load(build.Param(name), build.GP64()) }

func clone(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func at(r reg.Register, offset int) operand.Mem { return operand.Mem{Base: r, Disp: offset} }

func indexed(r, index reg.Register, scale uint8) operand.Mem {
	return operand.Mem{Base: r, Index: index, Scale: scale}
}

// broadcast fills a vector with a parameter, using the given instruction.
func broadcast(name string, instruction func(...operand.Op)) reg.VecVirtual {
	parameter, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	v := vector()
	instruction(parameter.Addr, v)
	return v
}

func constant32(bits uint32) reg.VecVirtual {
	r := build.GP32()
	build.MOVL(operand.U32(bits), r)
	return spread(r)
}

func spread(r reg.Register) reg.VecVirtual {
	v := vector()
	if wide {
		build.VPBROADCASTD(r, v)
		return v
	}
	build.VMOVD(r, v.AsX())
	build.VPBROADCASTD(v.AsX(), v)
	return v
}

func constant16(bits int16) reg.VecVirtual { return constant32(uint32(uint16(bits)) * 0x10001) }

func zeros(n int) []reg.VecVirtual {
	vs := make([]reg.VecVirtual, n)
	for i := range vs {
		vs[i] = vector()
		build.VXORPS(vs[i], vs[i], vs[i])
	}
	return vs
}

// loop runs body with an index of 0, step, 2·step... below limit, at least once.
func loop(label string, limit operand.Op, step int, body func(index reg.Register)) {
	index := build.GP64()
	build.XORQ(index, index)
	build.Label(label)
	body(index)
	build.ADDQ(operand.U32(step), index)
	build.CMPQ(index, limit)
	build.JL(operand.LabelRef(label))
}

// spill moves a value to the stack, to free its register.
func spill(r reg.Register) operand.Mem {
	slot := build.AllocLocal(8)
	build.MOVQ(r, slot)
	return slot
}
