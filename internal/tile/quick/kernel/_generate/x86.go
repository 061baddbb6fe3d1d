package main

import (
	"fmt"
	"strings"
)

// x86 is what AVX2 and AVX-512 have in common. AX, CX and the last two vector
// registers are scratch.
type x86 struct {
	suffix, letter   string
	width, registers int
}

func (x x86) traits() traits {
	return traits{x.suffix, strings.Fields("BX DX SI DI R8 R9 R10 R11 R12 R13 R14"), x.registers - 2}
}

func (x x86) v(r int) string { return fmt.Sprint(x.letter, r) }

func (x x86) scratch() (a, b int) { return x.registers - 1, x.registers - 2 }

func (x86) move(from, to string)       { line("MOVQ %s, %s", from, to) }
func (x86) advance(pointer, by string) { line("ADDQ %s, %s", by, pointer) }

func (x86) end() {
	line("VZEROUPPER")
	line("RET")
}

func (x x86) loop(down bool, body func()) {
	if down {
		line("LEAQ -1(%s), %s", count, index)
		line("ANDQ $-%d, %s", x.width, index)
	} else {
		line("XORL %s, %[1]s", index)
	}
	label("loop")
	body()
	if down {
		line("SUBQ $%d, %s", x.width, index)
		line("JGE loop")
		return
	}
	line("ADDQ $%d, %s", x.width, index)
	line("CMPQ %s, %s", index, count)
	line("JLT loop")
}

func (x86) distance(start, end string, shift int) string {
	line("MOVQ %s, AX", end)
	line("SUBQ %s, AX", start)
	line("SHRQ $%d, AX", shift)
	return "AX"
}

var x86Names = map[string]string{
	"add": "VPADDD", "sub": "VPSUBD", "mul": "VPMULLD", "min": "VPMINSD", "max": "VPMAXSD", "abs": "VPABSD",
	"and": "VPAND", "or": "VPOR", "xor": "VPXOR", "right": "VPSRAVD",
	"float": "VCVTDQ2PS", "truncate": "VCVTTPS2DQ", "fmul": "VMULPS", "fdiv": "VDIVPS",
}

func (x x86) arithmetic(name string, d int, operands ...int) {
	mnemonic, list := x86Names[name], x.v(d)
	if x.letter == "Z" && (name == "and" || name == "or" || name == "xor") {
		mnemonic += "D"
	}
	for _, r := range operands {
		list = x.v(r) + ", " + list
	}
	line("%s %s", mnemonic, list)
}

func (x x86) shift(name string, d, a, bits int) {
	line("%s $%d, %s, %s", map[string]string{"left": "VPSLLD", "right": "VPSRAD"}[name], bits, x.v(a), x.v(d))
}

func (x x86) constant(d, n int)            { x.broadcast(d, number(n)) }
func (x x86) broadcast(d int, from string) { line("VPBROADCASTD %s, %s", from, x.v(d)) }

func (x x86) active(d int) {
	line("MOVQ %s, AX", index)
	line("SUBQ %s, AX", count)
	line("VMOVD AX, X%d", d)
	x.broadcast(d, fmt.Sprint("X", d))
	line("VPADDD %s, %s, %[2]s", number(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), x.v(d))
}

func (x x86) load(d int, array string, size, offset int) {
	line("%s %d(%s)(%s*%d), %s", map[int]string{2: "VPMOVSXWD", 4: "VMOVUPS"}[size], offset*size, array, index, size, x.v(d))
}

func (x x86) storeWhole(a int, array string) { line("VMOVUPS %s, (%s)(%s*4)", x.v(a), array, index) }

func (x86) stateBase() string {
	line("MOVQ %s, AX", field("StateMask"))
	line("ANDQ %s, AX", index)
	line("SUBQ %s, AX", index)
	line("LEAQ %s(AX*4), AX", field("States"))
	return "AX"
}

// appendMark is mark, for a mask in AX.
func (x86) appendMark(marks string) {
	line("MOVW AX, (%s)", marks)
	line("MOVW %s, 2(%s)", index, marks)
	line("LEAQ 4(%s), CX", marks)
	line("TESTL AX, AX")
	line("CMOVQNE CX, %s", marks)
}

// dotBlocks writes Dot. A 32-bit lane of a load is a pair of cells, so loads one
// cell apart give the sums of the even lanes and of the odd, which finish merges.
func (x x86) dotBlocks(multiplyAdd func(sum int, cells string, weights int), finish func(even, odd int, to func(half int) string)) {
	sums, cells, pairs, pairsEnd, pair := parameter("sums"), parameter("cells"), parameter("pairs"), parameter("len pairs"), register()
	const bias, weights = 8, 9
	line("MOVQ %s, AX", frame["at"])
	line("LEAQ (%s)(AX*2), %[1]s", cells)
	line("LEAQ (%s)(%s*8), %[2]s", pairs, pairsEnd)
	line("MOVL %s, AX", frame["bias"])
	line("VMOVD AX, X%d", bias)
	x.broadcast(bias, fmt.Sprint("X", bias))
	block := func(size int) {
		top := fmt.Sprint("pairs", size)
		for sum := range size / x.width {
			line("VMOVAPS %s, %s", x.v(bias), x.v(sum))
		}
		x.move(pairs, pair)
		label(top)
		line("MOVLQSX (%s), AX", pair)
		line("LEAQ (%s)(AX*2), AX", cells)
		x.broadcast(weights, "4("+pair+")")
		for sum := range size / x.width {
			multiplyAdd(sum, fmt.Sprintf("%d(AX)", sum/2*4*x.width+sum%2*2), weights)
		}
		line("ADDQ $8, %s", pair)
		line("CMPQ %s, %s", pair, pairsEnd)
		line("JNE %s", top)
		for sum := 0; sum < size/x.width; sum += 2 {
			finish(sum, sum+1, func(half int) string { return fmt.Sprintf("%d(%s)", (sum+half)*4*x.width, sums) })
		}
	}
	label("blocks")
	line("CMPQ %s, $32", count)
	line("JLE last")
	block(64)
	line("ADDQ $128, %s", cells)
	line("ADDQ $256, %s", sums)
	line("SUBQ $64, %s", count)
	line("JGT blocks")
	line("JMP done")
	label("last")
	block(32)
	label("done")
}
