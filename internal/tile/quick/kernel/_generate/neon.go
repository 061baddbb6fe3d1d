package main

import (
	"fmt"
	"strings"
)

// neon is arm64. R0 to R3 and V29 to V31 are scratch. The Go assembler lacks most
// vector instructions, so those are written as words, with their standard names.
type neon struct{}

const first, second, third = 31, 30, 29

var encodings = map[string]uint32{
	"add": 0x4ea08400, "sub": 0x6ea08400, "mul": 0x4ea09c00, "smin": 0x4ea06c00, "smax": 0x4ea06400,
	"and": 0x4e201c00, "orr": 0x4ea01c00, "eor": 0x6e201c00, "bsl": 0x6e601c00, "abs": 0x4ea0b800, "neg": 0x6ea0b800,
	"sshl": 0x4ea04400, "shl": 0x4f205400, "sshr": 0x4f200400, "sxtl": 0x0f10a400, "xtn": 0x0e612800, "addv": 0x4eb1b800,
	"scvtf": 0x4e21d800, "fcvtzs": 0x4ea1b800, "fmul": 0x6e20dc00, "fdiv": 0x6e20fc00,
	"smlal": 0x0f402000, "smlal2": 0x4f402000,
}

var neonNames = map[string]string{"min": "smin", "max": "smax", "or": "orr", "xor": "eor", "float": "scvtf", "truncate": "fcvtzs"}

// word writes an instruction. extra is its immediate field, and note describes that.
func word(name string, extra int, note string, registers ...int) {
	code, names := encodings[name]|uint32(extra), []string{}
	for i, r := range registers {
		code |= uint32(r) << [...]int{0, 5, 16}[i]
		names = append(names, fmt.Sprint("v", r))
	}
	line("WORD $0x%08x // %s %s%s", code, name, strings.Join(names, ", "), note)
}

func (neon) traits() traits {
	return traits{"NEON", strings.Fields("R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15"), third}
}

func (neon) move(from, to string) { line("MOVD %s, %s", from, to) }
func (neon) end()                 { line("RET") }

func (n neon) advance(pointer, by string) {
	n.move(by, "R0")
	line("ADD R0, %s", pointer)
}

func (n neon) distance(start, end string, shift int) string {
	n.move(start, "R0")
	line("SUB R0, %s, R0", end)
	line("LSR $%d, R0", shift)
	return "R0"
}

func (n neon) loop(down bool, body func()) {
	if down {
		line("SUB $1, %s, %s", count, index)
		line("AND $-4, %s", index)
	} else {
		n.move("ZR", index)
	}
	label("loop")
	body()
	if down {
		line("SUBS $4, %s", index)
		line("BGE loop")
		return
	}
	line("ADD $4, %s", index)
	line("CMP %s, %s", count, index)
	line("BLT loop")
}

func (n neon) dot() {
	sums, cells, pairs, pairsEnd, pair := parameter("sums"), parameter("cells"), parameter("pairs"), parameter("len pairs"), register()
	const weights, bias, firstSum, firstCells = 0, 1, 16, 4
	list := func(from int) string {
		return fmt.Sprintf("[V%d.B16, V%d.B16, V%d.B16, V%d.B16]", from, from+1, from+2, from+3)
	}
	n.move(frame["at"], "R0")
	line("ADD R0<<1, %s", cells)
	line("ADD %s<<3, %s, %[1]s", pairsEnd, pairs)
	line("MOVW %s, R0", frame["bias"])
	line("VDUP R0, V%d.S4", bias)
	label("blocks")
	for sum := range 8 {
		n.arithmetic("or", firstSum+sum, bias, bias)
	}
	n.move(pairs, pair)
	label("pairs")
	line("MOVW.P 4(%s), R0", pair)
	line("FMOVS.P 4(%s), F%d", pair, weights)
	line("ADD R0<<1, %s, R0", cells)
	for side := range 2 {
		line("VLD1 (R0), %s", list(firstCells))
		line("ADD $2, R0")
		for sum := range 8 {
			word([]string{"smlal", "smlal2"}[sum%2], side<<20, fmt.Sprintf(".h[%d]", side), firstSum+sum, firstCells+sum/2, weights)
		}
	}
	line("CMP %s, %s", pairsEnd, pair)
	line("BNE pairs")
	line("VST1.P %s, 64(%s)", list(firstSum), sums)
	line("VST1.P %s, 64(%s)", list(firstSum+4), sums)
	line("ADD $64, %s", cells)
	line("SUBS $32, %s", count)
	line("BGT blocks")
}

func (n neon) arithmetic(name string, d int, operands ...int) {
	if name == "right" {
		n.arithmetic("neg", first, operands[1])
		name, operands = "sshl", []int{operands[0], first}
	} else if standard, ok := neonNames[name]; ok {
		name = standard
	}
	word(name, 0, "", append([]int{d}, operands...)...)
}

func (neon) shift(name string, d, a, bits int) {
	if name == "left" {
		word("shl", bits<<16, fmt.Sprint(", #", bits), d, a)
	} else {
		word("sshr", (32-bits)<<16, fmt.Sprint(", #", bits), d, a)
	}
}

func (n neon) constant(d, value int) { n.broadcast(d, fmt.Sprint("$", value)) }

func (neon) broadcast(d int, from string) {
	line("MOVW %s, R0", from)
	line("VDUP R0, V%d.S4", d)
}

func (n neon) loadNumbers(d int, values ...int) {
	n.move("$"+number(values...), "R1")
	line("FMOVQ (R1), F%d", d)
}

func (n neon) active(d int) {
	line("SUB %s, %s, R0", count, index)
	line("VDUP R0, V%d.S4", d)
	n.loadNumbers(first, 0, 1, 2, 3)
	n.arithmetic("add", d, d, first)
}

func (n neon) choose(d, condition, yes, no int) {
	n.shift("right", d, condition, 31)
	n.arithmetic("bsl", d, yes, no)
}

func (n neon) load(d int, array string, size, offset int) {
	line("ADD %s<<%d, %s, R0", index, size/2, array)
	if size == 4 {
		line("FMOVQ %d(R0), F%d", 4*offset, d)
		return
	}
	line("FMOVD %d(R0), F%d", 2*offset, d)
	n.arithmetic("sxtl", d, d)
}

func (n neon) store(v int, array string, size int) {
	line("ADD %s<<%d, %s, R0", index, size/2, array)
	if size == 4 {
		line("FMOVQ F%d, (R0)", v)
		return
	}
	n.arithmetic("xtn", first, v)
	line("FMOVD F%d, (R0)", first)
}

func (n neon) stateBase() string {
	n.move(field("StateMask"), "R0")
	line("BIC R0, %s, R0", index)
	line("SUB R0<<2, %s, R0", lanes)
	line("ADD $Lanes_States, R0")
	return "R0"
}

func (neon) gather(d int, array string, indices int) {
	for lane := range 4 {
		line("VMOV V%d.S[%d], R%[2]d", indices, lane)
		line("MOVWU (%s)(R%d<<2), R%[2]d", array, lane)
	}
	line("FMOVS R0, F%d", d)
	for lane := 1; lane < 4; lane++ {
		line("VMOV R%d, V%d.S[%[1]d]", lane, d)
	}
}

// mask leaves a condition's mask in R0, and twice its number of lanes in R2.
func (n neon) mask(condition int) {
	n.loadNumbers(second, 32+1, 32+2, 32+4, 32+8)
	n.shift("right", first, condition, 31)
	n.arithmetic("and", first, first, second)
	n.arithmetic("addv", first, first)
	line("FMOVS F%d, R0", first)
	line("LSR $4, R0, R2")
	line("AND $15, R0")
}

// shuffle rearranges the bytes of a by a condition's row of a table.
func (n neon) shuffle(d, a, condition int, table string) {
	n.mask(condition)
	n.move("$·"+table+"(SB)", "R1")
	line("ADD R0<<4, R1")
	line("FMOVQ (R1), F%d", first)
	line("VTBL V%d.B16, [V%d.B16], V%d.B16", first, a, d)
}

func (n neon) refill(d, condition, states int, words string) {
	line("FMOVD (%s), F%d", words, third)
	n.shuffle(third, third, condition, "spreads")
	line("ADD R2, %s", words)
	n.shift("left", first, states, 16)
	n.arithmetic("or", first, first, third)
	n.choose(d, condition, first, states)
}

func (n neon) spill(condition, states int, words string) {
	n.shuffle(third, states, condition, "packs")
	line("FMOVD F%d, -8(%s)", third, words)
	line("SUB R2, %s", words)
}

func (n neon) mark(condition int, marks string) {
	n.mask(condition)
	line("ORR %s<<16, R0, R1", index)
	line("MOVW R1, (%s)", marks)
	line("ADD $4, %s, R1", marks)
	line("CMP $0, R0")
	line("CSEL NE, R1, %s, %[1]s", marks)
}
