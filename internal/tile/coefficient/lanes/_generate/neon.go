package main

import (
	"fmt"
)

// neon writes assembly for arm64. Go's assembler lacks most vector instructions, so
// they are written as words, each with its name.
type neon struct{ assembly }

// Parameters are in R0 up, and these follow.
const (
	neonRows, neonLanes, neonSpare = 13, 14, 15
	// The last vector registers are kept for constants and shift counts.
	neonConstant, neonTemporary = 30, 31
)

// neonWords holds each instruction on four 32-bit lanes, with all registers zero.
var neonWords = map[string]uint32{
	"add": 0x4ea08400, "sub": 0x6ea08400, "mul": 0x4ea09c00, "smin": 0x4ea06c00, "smax": 0x4ea06400,
	"and": 0x4e201c00, "orr": 0x4ea01c00, "eor": 0x6e201c00, "bic": 0x4e601c00, "sshl": 0x4ea04400,
	"abs": 0x4ea0b800, "neg": 0x6ea0b800, "scvtf": 0x4e21d800, "fcvtzs": 0x4ea1b800, "fdiv": 0x6e20fc00,
	"shl": 0x4f005400, "sshr": 0x4f000400, "sli": 0x6f005400,
	// These take 16-bit lanes.
	"smlal": 0x0f402000, "smlal2": 0x4f402000,
}

var neonNames = map[string]string{
	"+": "add", "-": "sub", "*": "mul", "min": "smin", "max": "smax",
	"&": "and", "|": "orr", "^": "eor", "&^": "bic", "<<": "sshl", ">>": "sshl",
}

func writeARM64(kernels []*kernel) {
	t := neon{newAssembly()}
	for _, k := range kernels {
		t.kernel(k)
	}
	t.layer("sum")
	t.layer("rectify")
	write("kernels_arm64.s", t.Bytes())
	writeGo("kernels_arm64.go", "!purego", kernels, []string{"NEON"})
}

// word writes an instruction with registers d, n and m. A shift has its encoded count for m.
func (t neon) word(name string, d, n, m int) {
	t.op("WORD $0x%08x // %s %d, %d, %d", neonWords[name]|uint32(m<<16|n<<5|d), name, d, n, m)
}

func (t neon) shiftLeft(name string, d, n, count int) { t.word(name, d, n, 32+count) }
func (t neon) shiftRight(d, n, count int)             { t.word("sshr", d, n, 64-count) }

func (t neon) splat(c int32, d int) {
	t.op("MOVW $%d, R%d", c, neonSpare)
	t.op("VDUP R%d, V%d.S4", neonSpare, d)
}

func (t neon) kernel(k *kernel) {
	k.allocate(neonConstant)
	t.text(k.name+"NEON", k.frame)
	for _, p := range k.parameters {
		t.op("%s %s, R%d", p.move("MOVW", "MOVD"), p.argument(), p.number)
	}
	if k.over != nil {
		t.op("MOVD %s, R%d", k.over.length(), neonRows)
		t.label("row")
	}
	// Pointers to rows move along the lanes, and then back.
	moves := map[*parameter]int{}
	for _, n := range k.code {
		if n.op == "load" || n.op == "store" {
			moves[n.at.base] = 16
		}
	}
	t.op("MOVD $4, R%d", neonLanes)
	t.label("vector")
	for _, n := range k.code {
		t.node(n, moves[n.at.base] != 0)
	}
	t.advance(k, neonLanes, "vector", func(p *parameter) int { return moves[p] })
	if k.over != nil {
		t.advance(k, neonRows, "row", func(p *parameter) int { return p.stride - 4*moves[p] })
	}
	t.op("RET")
}

// advance ends a loop.
func (t neon) advance(k *kernel, counter int, label string, by func(*parameter) int) {
	for _, p := range k.parameters {
		if by(p) != 0 {
			t.op("ADD $%d, R%d", by(p), p.number)
		}
	}
	t.op("SUBS $1, R%d", counter)
	t.op("BNE %s", label)
}

func (t neon) node(n *node, moving bool) {
	d, x, pointer := n.register, 0, 0
	if n.x != nil {
		x = n.x.register
	}
	if n.at.base != nil {
		pointer = n.at.base.number
	}
	if moving && n.op != "load" && n.op != "store" {
		panic(fmt.Sprint(n.at.base.name, " holds both rows and numbers"))
	}
	switch n.op {
	case "load":
		t.op("FMOVQ %d(R%d), F%d", n.at.offset, pointer, d)
	case "store":
		t.op("FMOVQ F%d, %d(R%d)", x, n.at.offset, pointer)
	case "broadcast":
		t.op("MOVW %d(R%d), R%d", n.at.offset, pointer, neonSpare)
		t.op("VDUP R%d, V%d.S4", neonSpare, d)
	case "parameter":
		t.op("VDUP R%d, V%d.S4", pointer, d)
	case "splat":
		t.splat(n.constant, d)
	case "abs":
		t.word("abs", d, x, 0)
	case "logarithm":
		t.word("scvtf", d, x, 0)
	case "quotient":
		t.word("scvtf", d, x, 0)
		t.word("scvtf", neonTemporary, n.y.register, 0)
		t.word("fdiv", d, d, neonTemporary)
		t.word("fcvtzs", d, d, 0)
	case "gather":
		for lane := range 4 {
			t.op("VMOV V%d.S[%d], R%d", x, lane, neonSpare)
			t.op("MOVW (R%d)(R%d<<2), R%[2]d", pointer, neonSpare)
			t.op("VMOV R%d, V%d.S[%d]", neonSpare, d, lane)
		}
	default:
		t.binary(n, d, x)
	}
}

func (t neon) binary(n *node, d, x int) {
	y := n.y.register
	switch {
	case n.y.isConstant() && n.op == "<<":
		t.shiftLeft("shl", d, x, int(n.y.constant))
		return
	case n.y.isConstant() && n.op == ">>":
		t.shiftRight(d, x, int(n.y.constant))
		return
	case n.y.isConstant():
		t.splat(n.y.constant, neonConstant)
		y = neonConstant
	case n.op == ">>":
		t.word("neg", neonTemporary, y, 0)
		y = neonTemporary
	}
	t.word(neonNames[n.op], d, x, y)
}

// layer writes sumPortable or rectifyPortable, for four outputs and all lanes at a time.
// Output o has V(16+4o) to V(19+4o).
func (t neon) layer(name string) {
	t.text(name+"NEON", 120)
	for i, argument := range []string{"dst_base+0", "start_base+24", "bias_base+72", "weights_base+96", "bias_len+80"} {
		t.op("MOVD %s(FP), R%d", argument, i)
	}
	t.op("LSL $2, R4, R5")
	t.label("outputs")
	for o := 16; o < 32; o += 4 {
		t.op("VLD1.P 64(R1), [V%d.S4, V%d.S4, V%d.S4, V%d.S4]", o, o+1, o+2, o+3)
		t.op("VLD1R.P 4(R2), [V0.S4]")
		for v := o; v < o+4; v++ {
			t.word("add", v, v, 0)
		}
	}
	t.op("MOVD inputs_base+48(FP), R6")
	t.op("MOVD inputs_len+56(FP), R7")
	t.op("MOVD R3, R8")
	t.label("input")
	t.op("VLD2.P 32(R6), [V1.H8, V2.H8]") // the low and the high numbers of eight lanes
	t.op("VLD2.P 32(R6), [V3.H8, V4.H8]")
	t.op("VLD1.P (R8)(R5), [V0.H8]")
	for half := range 2 {
		for v := range 16 {
			// The index of the weight in V0 goes in bits 11, 21 and 20.
			weight := v/4*2 + half
			t.word([]string{"smlal", "smlal2"}[v%2], 16+v|weight>>2<<11, 1+v%4/2*2+half, weight&3<<4)
		}
	}
	t.op("SUBS $1, R7")
	t.op("BNE input")
	step := 4
	if name == "rectify" {
		step = 8
		t.splat(0, 0)
		t.splat(32767, 1)
		for v := 16; v < 32; v++ {
			t.shiftRight(v, v, 12)
			t.word("smax", v, v, 0)
			t.word("smin", v, v, 1)
			if v&4 != 0 {
				t.shiftLeft("sli", v-4, v, 16)
			}
		}
	}
	for o := 16; o < 32; o += step {
		t.op("VST1.P [V%d.S4, V%d.S4, V%d.S4, V%d.S4], 64(R0)", o, o+1, o+2, o+3)
	}
	t.op("ADD $16, R3")
	t.op("SUBS $4, R4")
	t.op("BNE outputs")
	t.op("RET")
}
