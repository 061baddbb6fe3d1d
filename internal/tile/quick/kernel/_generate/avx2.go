package main

type avx2 struct{ x86 }

func newAVX2() avx2 { return avx2{x86{"AVX2", "Y", 8, 16}} }

func (x avx2) dot() {
	a, b := x.scratch()
	x.dotBlocks(func(sum int, cells string, weights int) {
		line("VPMADDWD %s, Y%d, Y%d", cells, weights, a)
		x.arithmetic("add", sum, sum, a)
	}, func(even, odd int, to func(int) string) {
		line("VPUNPCKLDQ Y%d, Y%d, Y%d", odd, even, a)
		line("VPUNPCKHDQ Y%d, Y%d, Y%d", odd, even, b)
		for half, pick := range []int{0x20, 0x31} {
			line("VPERM2I128 $%#x, Y%d, Y%d, Y%d", pick, b, a, even)
			line("VMOVUPS Y%d, %s", even, to(half))
		}
	})
}

func (avx2) choose(d, condition, yes, no int) {
	line("VBLENDVPS Y%d, Y%d, Y%d, Y%d", condition, yes, no, d)
}

func (x avx2) store(v int, array string, size int) {
	if size == 4 {
		x.storeWhole(v, array)
		return
	}
	a, _ := x.scratch()
	line("VEXTRACTI128 $1, Y%d, X%d", v, a)
	line("VPACKSSDW X%d, X%d, X%[1]d", a, v)
	line("VMOVUPS X%d, (%s)(%s*2)", a, array, index)
}

func (x avx2) gather(d int, array string, indices int) {
	a, _ := x.scratch()
	line("VPCMPEQD Y%d, Y%[1]d, Y%[1]d", a)
	x.arithmetic("xor", d, d, d)
	line("VPGATHERDD Y%d, (%s)(Y%d*4), Y%d", a, array, indices, d)
}

// order loads a condition's row of a table, and leaves its number of lanes in AX.
func (avx2) order(d, condition int, table string) {
	line("VMOVMSKPS Y%d, AX", condition)
	line("LEAQ ·%s(SB), CX", table)
	line("VPMOVZXBD (CX)(AX*8), Y%d", d)
	line("POPCNTL AX, AX")
}

func (x avx2) refill(d, condition, states int, words string) {
	a, b := x.scratch()
	x.order(a, condition, "spreads")
	line("VPMOVZXWD (%s), Y%d", words, b)
	line("VPERMD Y%d, Y%d, Y%[1]d", b, a)
	line("LEAQ (%s)(AX*2), %[1]s", words)
	x.shift("left", a, states, 16)
	x.arithmetic("or", a, a, b)
	x.choose(d, condition, a, states)
}

func (x avx2) spill(condition, states int, words string) {
	a, b := x.scratch()
	x.order(a, condition, "packs")
	line("VPERMD Y%d, Y%d, Y%[2]d", states, a)
	x.shift("left", a, a, 16)
	x.shift("right", a, a, 16)
	line("VEXTRACTI128 $1, Y%d, X%d", a, b)
	line("VPACKSSDW X%d, X%d, X%[2]d", b, a)
	line("VMOVUPS X%d, -16(%s)", a, words)
	line("ADDL AX, AX")
	line("SUBQ AX, %s", words)
}

func (x avx2) mark(condition int, marks string) {
	line("VMOVMSKPS Y%d, AX", condition)
	x.appendMark(marks)
}
