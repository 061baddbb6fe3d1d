package main

import (
	"fmt"
	"slices"
)

// x86 writes assembly for AVX2 or AVX-512.
type x86 struct {
	assembly
	name      string
	letter    string // of its vector registers
	width     int    // in bytes
	registers int
	constants *[]int32
}

var (
	pointers     = []string{"AX", "BX", "CX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13"}
	instructions = map[string]string{
		"+": "VPADDD", "-": "VPSUBD", "*": "VPMULLD", "min": "VPMINSD", "max": "VPMAXSD",
		"&": "VPAND", "|": "VPOR", "^": "VPXOR", "<<": "VPSLLVD", ">>": "VPSRAVD",
	}
)

const laneOffset, rowsLeft = "R14", "R15"

func writeAMD64(kernels []*kernel) {
	b := newAssembly()
	var constants []int32
	for _, t := range []x86{{b, "AVX512", "Z", 64, 32, &constants}, {b, "AVX2", "Y", 32, 16, &constants}} {
		for _, k := range kernels {
			t.kernel(k)
		}
		t.layer("sum")
		t.layer("rectify")
		if !t.wide() {
			t.transposes()
			t.addTotals()
		}
	}
	b.WriteString(interleave + "\n")
	for i, c := range constants {
		for j := range 4 {
			fmt.Fprintf(b, "DATA constants<>+%d(SB)/8, $0x%08x%08[2]x\n", 32*i+8*j, uint32(c))
		}
	}
	fmt.Fprintf(b, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", 32*len(constants))
	write("kernels_amd64.s", b.Bytes())
	writeGo("kernels_amd64.go", "!purego", kernels, []string{"AVX512", "AVX2"})
}

func (t x86) vector(n int) string { return fmt.Sprint(t.letter, n) }
func (t x86) wide() bool          { return t.width == 64 }

func (t x86) choose(avx512, avx2 string) string {
	if t.wide() {
		return avx512
	}
	return avx2
}

// constant returns the address of eight copies of c.
func (t x86) constant(c int32) string {
	if !slices.Contains(*t.constants, c) {
		*t.constants = append(*t.constants, c)
	}
	return fmt.Sprintf("constants<>+%d(SB)", 32*slices.Index(*t.constants, c))
}

func (t x86) kernel(k *kernel) {
	k.allocate(t.registers - 1)
	t.text(k.name+t.name, k.frame)
	for _, p := range k.parameters {
		t.op("%s %s, %s", p.move("MOVL", "MOVQ"), p.argument(), pointers[p.number])
	}
	if k.over != nil {
		t.op("MOVQ %s, %s", k.over.length(), rowsLeft)
		t.label("row")
	}
	t.eachVector(func() {
		for _, n := range k.code {
			t.node(n)
		}
	})
	if k.over != nil {
		for _, p := range k.parameters {
			if p.stride > 0 {
				t.op("ADDQ $%d, %s", p.stride, pointers[p.number])
			}
		}
		t.op("DECQ %s", rowsLeft)
		t.op("JNZ row")
	}
	t.op("VZEROUPPER")
	t.op("RET")
}

// eachVector repeats body for each vector of a row.
func (t x86) eachVector(body func()) {
	if t.wide() {
		body()
		return
	}
	t.op("XORL %s, %[1]s", laneOffset)
	t.label("vector")
	body()
	t.op("XORL $32, %s", laneOffset)
	t.op("JNZ vector")
}

// row addresses the current vector of a row.
func (t x86) row(pointer string, offset int) string {
	return fmt.Sprintf("%d(%s)%s", offset, pointer, t.choose("", "("+laneOffset+"*1)"))
}

func (t x86) node(n *node) {
	dst, spare, move := t.vector(n.register), t.vector(t.registers-1), t.choose("VMOVDQU32", "VMOVDQU")
	var x, pointer string
	if n.x != nil {
		x = t.vector(n.x.register)
	}
	if n.at.base != nil {
		pointer = pointers[n.at.base.number]
	}
	switch n.op {
	case "load":
		t.op("%s %s, %s", move, t.row(pointer, n.at.offset), dst)
	case "store":
		t.op("%s %s, %s", move, x, t.row(pointer, n.at.offset))
	case "broadcast":
		t.op("VPBROADCASTD %d(%s), %s", n.at.offset, pointer, dst)
	case "parameter":
		t.op("VMOVD %s, X%d", pointer, n.register)
		t.op("VPBROADCASTD X%d, %s", n.register, dst)
	case "splat":
		t.op("VPBROADCASTD %s, %s", t.constant(n.constant), dst)
	case "abs":
		t.op("VPABSD %s, %s", x, dst)
	case "logarithm":
		t.op("VCVTDQ2PS %s, %s", x, dst)
	case "quotient":
		t.op("VCVTDQ2PS %s, %s", x, dst)
		t.op("VCVTDQ2PS %s, %s", t.vector(n.y.register), spare)
		t.op("VDIVPS %s, %s, %[2]s", spare, dst)
		t.op("VCVTTPS2DQ %s, %[1]s", dst)
	case "gather":
		t.op("%s %s, %[2]s, %[2]s", t.choose("VPXORD", "VPXOR"), dst) // so as not to wait for its old value
		if t.wide() {
			t.op("KXNORW K0, K0, K1")
			t.op("VPGATHERDD %d(%s)(%s*4), K1, %s", n.at.offset, pointer, x, dst)
		} else {
			t.op("VPCMPEQD %s, %[1]s, %[1]s", spare)
			t.op("VPGATHERDD %s, %d(%s)(%s*4), %s", spare, n.at.offset, pointer, x, dst)
		}
	default:
		t.binary(n, x, dst)
	}
}

func (t x86) binary(n *node, x, dst string) {
	name, y := instructions[n.op], t.vector(n.y.register)
	if n.op == "&^" { // the instruction negates its first operand
		name, x, y = "VPANDN", y, x
	}
	if t.wide() && (n.op[0] == '&' || n.op == "|" || n.op == "^") {
		name += "D"
	}
	switch {
	case !n.y.isConstant():
	case n.op == "<<" || n.op == ">>":
		name, y = name[:5]+"D", fmt.Sprint("$", n.y.constant)
	default:
		name, y = name+t.choose(".BCST", ""), t.constant(n.y.constant)
	}
	t.op("%s %s, %s, %s", name, y, x, dst)
}
