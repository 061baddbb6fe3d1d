package main

type avx512 struct{ x86 }

func newAVX512() avx512 { return avx512{x86{"AVX512", "Z", 16, 32}} }

func (x avx512) dot() {
	const firstOrder = 10
	for half := range 2 {
		var order []int
		for lane := range 16 {
			order = append(order, 8*half+lane/2+lane%2*16)
		}
		line("VMOVUPS %s, Z%d", number(order...), firstOrder+half)
	}
	a, _ := x.scratch()
	x.dotBlocks(func(sum int, cells string, weights int) {
		line("VPDPWSSD %s, Z%d, Z%d", cells, weights, sum)
	}, func(even, odd int, to func(int) string) {
		for half := range 2 {
			line("VMOVAPS Z%d, Z%d", firstOrder+half, a)
			line("VPERMI2D Z%d, Z%d, Z%d", odd, even, a)
			line("VMOVUPS Z%d, %s", a, to(half))
		}
	})
}

func (avx512) choose(d, condition, yes, no int) {
	line("VPMOVD2M Z%d, K1", condition)
	line("VPBLENDMD Z%d, Z%d, K1, Z%d", yes, no, d)
}

func (x avx512) store(v int, array string, size int) {
	if size == 4 {
		x.storeWhole(v, array)
		return
	}
	line("VPMOVDW Z%d, (%s)(%s*2)", v, array, index)
}

func (x avx512) gather(d int, array string, indices int) {
	line("KXNORW K0, K0, K1")
	x.arithmetic("xor", d, d, d)
	line("VPGATHERDD (%s)(Z%d*4), K1, Z%d", array, indices, d)
}

// mask leaves a condition in K1 and AX.
func (avx512) mask(condition int) {
	line("VPMOVD2M Z%d, K1", condition)
	line("KMOVW K1, AX")
}

func (x avx512) refill(d, condition, states int, words string) {
	a, b := x.scratch()
	x.mask(condition)
	line("VPMOVZXWD (%s), Z%d", words, a)
	x.shift("left", b, states, 16)
	line("VMOVAPS Z%d, Z%d", states, d)
	line("VPEXPANDD Z%d, K1, Z%[1]d", a)
	line("VPORD Z%d, Z%d, K1, Z%d", a, b, d)
	line("POPCNTL AX, AX")
	line("LEAQ (%s)(AX*2), %[1]s", words)
}

func (x avx512) spill(condition, states int, words string) {
	a, _ := x.scratch()
	x.mask(condition)
	line("VMOVAPS Z%d, Z%d", states, a)
	line("VPCOMPRESSD Z%d, K1, Z%[1]d", a)
	line("PEXTL AX, AX, CX")
	line("KMOVW CX, K1")
	line("POPCNTL AX, AX")
	line("ADDL AX, AX")
	line("SUBQ AX, %s", words)
	line("VPMOVDW Z%d, K1, (%s)", a, words)
}

func (x avx512) mark(condition int, marks string) {
	x.mask(condition)
	x.appendMark(marks)
}
