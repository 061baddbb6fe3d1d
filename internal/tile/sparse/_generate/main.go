// Command generate writes the AVX2 kernels of package sparse. Each does its
// arithmetic in the order of its twin in kernels.go, so they agree to the bit.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	vectorBytes  = 32
	patchVectors = 8
	blockVectors = 4
)

func main() {
	ConstraintExpr("!purego")
	correlate()
	subtract()
	shortlist()
	absoluteSum()
	tableSum()
	huberSums()
	Generate()
}

func begin(name, signature string) {
	TEXT(name+"AVX2", NOSPLIT, signature)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }
func slice(name string) Mem   { return Mem{Base: Load(Param(name).Base(), GP64())} }

func broadcast(name string) reg.VecVirtual {
	v := YMM()
	VBROADCASTSS(Load(Param(name), XMM()), v)
	return v
}

func constant(bits uint32) reg.VecVirtual {
	r, v := GP32(), YMM()
	MOVL(U32(bits), r)
	VMOVD(r, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

func zero() reg.VecVirtual {
	v := YMM()
	VXORPS(v, v, v)
	return v
}

// repeat runs body until count, which falls by step each time, reaches zero.
func repeat(label string, count reg.Register, step int, body func()) {
	Label(label)
	body()
	SUBQ(U32(step), count)
	JG(LabelRef(label))
}

func advance(m Mem, vectors int) { ADDQ(U32(vectors*vectorBytes), m.Base) }

func correlate() {
	begin("correlate", "func(dst []float32, columns []float32, e *[64]float32)")
	dst, columns := slice("dst"), slice("columns")
	repeat("block", Load(Param("dst").Len(), GP64()), 8*blockVectors, func() {
		sums := [blockVectors]reg.VecVirtual{zero(), zero(), zero(), zero()}
		e, pixels := pointer("e"), GP64()
		MOVQ(U32(64), pixels)
		repeat("pixel", pixels, 1, func() {
			value := YMM()
			VBROADCASTSS(e, value)
			for i, sum := range sums {
				product := YMM()
				VMULPS(columns.Offset(i*vectorBytes), value, product)
				VADDPS(product, sum, sum)
			}
			ADDQ(U8(4), e.Base)
			advance(columns, blockVectors)
		})
		for i, sum := range sums {
			VMOVUPS(sum, dst.Offset(i*vectorBytes))
		}
		advance(dst, blockVectors)
	})
	end()
}

// difference returns vector i of a − scale·b.
func difference(a, b Mem, scale reg.VecVirtual, i int) reg.VecVirtual {
	v, product := YMM(), YMM()
	VMOVUPS(a.Offset(i*vectorBytes), v)
	VMULPS(b.Offset(i*vectorBytes), scale, product)
	VSUBPS(product, v, v)
	return v
}

func subtract() {
	begin("subtract", "func(dst []float32, src []float32, scale float32)")
	dst, src, scale := slice("dst"), slice("src"), broadcast("scale")
	repeat("block", Load(Param("dst").Len(), GP64()), 8*blockVectors, func() {
		for i := range blockVectors {
			VMOVUPS(difference(dst, src, scale, i), dst.Offset(i*vectorBytes))
		}
		advance(dst, blockVectors)
		advance(src, blockVectors)
	})
	end()
}

func shortlist() {
	begin("shortlist", "func(rows *[8]int32, g []float32, prices []float32, weight float32)")
	g, prices, weight := slice("g"), slice("prices"), broadcast("weight")
	const minusInfinity = 0xff800000
	best, bestRow, row, one := constant(minusInfinity), zero(), zero(), constant(1)
	repeat("row", Load(Param("g").Len(), GP64()), 8, func() {
		score, better := YMM(), YMM()
		VMOVUPS(g, score)
		VMULPS(score, score, score)
		VMULPS(weight, score, score)
		VSUBPS(prices, score, score)
		const lessThan = 1
		VCMPPS(U8(lessThan), score, best, better)
		VMAXPS(best, score, best)
		VPAND(row, better, better)
		VPMAXSD(better, bestRow, bestRow)
		VPADDD(one, row, row)
		advance(g, 1)
		advance(prices, 1)
	})
	VMOVDQU(bestRow, pointer("rows"))
	end()
}

// sumOverResidual returns from the function with Σ term(|e − scale·atom|).
func sumOverResidual(term func(magnitude reg.VecVirtual) reg.VecVirtual) {
	e, atom, scale := pointer("e"), pointer("atom"), broadcast("scale")
	sum, noSign := zero(), constant(0x7fffffff)
	for i := range patchVectors {
		v := difference(e, atom, scale, i)
		VANDPS(noSign, v, v)
		VADDPS(term(v), sum, sum)
	}
	x := XMM()
	VEXTRACTF128(U8(1), sum, x)
	VADDPS(sum.AsX(), x, x)
	VHADDPS(x, x, x)
	VHADDPS(x, x, x)
	VZEROUPPER()
	Store(x, ReturnIndex(0))
	RET()
}

func absoluteSum() {
	begin("absoluteSum", "func(e *[64]float32, atom *[64]float32, scale float32) float32")
	sumOverResidual(func(v reg.VecVirtual) reg.VecVirtual { return v })
}

func tableSum() {
	begin("tableSum", "func(e *[64]float32, atom *[64]float32, scale float32, table *[512]float32) float32")
	// These are cellOffset, cellShift and firstCell of kernels.go.
	const offset, shift, first = 0x41840000, 18, 0x41800000 >> 18
	table, offsets, firsts, last := pointer("table"), constant(offset), constant(first), constant(511)
	sumOverResidual(func(v reg.VecVirtual) reg.VecVirtual {
		VADDPS(offsets, v, v)
		VPSRLD(U8(shift), v, v)
		VPSUBD(firsts, v, v)
		VPMINUD(last, v, v)
		all, found := YMM(), zero()
		VPCMPEQD(last, last, all)
		VGATHERDPS(all, table.Idx(v, 4), found)
		return found
	})
}

func huberSums() {
	begin("huberSums", "func(slope *[64]float32, curvature *[64]float32, e *[64]float32, a float32, weight float32, knee float32)")
	slope, curvature, e := pointer("slope"), pointer("curvature"), pointer("e")
	a, weight, knee, noSign := broadcast("a"), broadcast("weight"), broadcast("knee"), constant(0x7fffffff)
	for i := range patchVectors {
		at := i * vectorBytes
		w, term := YMM(), YMM()
		VANDPS(e.Offset(at), noSign, w)
		VMAXPS(knee, w, w)
		VDIVPS(w, weight, w)
		VMULPS(e.Offset(at), w, term)
		VADDPS(slope.Offset(at), term, term)
		VMOVUPS(term, slope.Offset(at))
		VMULPS(a, w, term)
		VADDPS(curvature.Offset(at), term, term)
		VMOVUPS(term, curvature.Offset(at))
	}
	end()
}
