package main

// A patch fills the upper 16 vector registers.
const patch = 16

func loadPatch(name string) {
	from := parameter(name)
	for i := 0; i < 16; i += 4 {
		take(patch+i, 4, from)
	}
}

func gather() {
	begin("gather", "dst []float32", "field []int16", "at int", "stride int", "taps []int32", "anchor int32")
	const cells, out, anchors = 0, 2, 8
	dst, field, stride, taps := parameter("dst"), fieldAt(), parameter("stride"), parameter("taps")
	anchor := sum(field, parameter("anchor"), 1)
	for step := range 8 {
		load(anchors+step, 1, anchor)
		op("ADD %s<<1, %s", stride, anchor)
	}
	repeat(parameter("len taps"), 1, func() {
		tap := nextTap(field, taps)
		for step := range 8 {
			load(cells, 1, tap)
			op("ADD %s<<1, %s", stride, tap)
			for i := range 2 {
				half(i, "ssubl", out+i, cells, anchors+step)
				neon("scvtf", out+i, out+i)
			}
			put(out, 2, dst)
		}
	})
}

// rowsFrom returns cursors to count rows of length floats, the first at start.
func rowsFrom(start, length string, count int) []string {
	rows := []string{clone(start)}
	for i := range count - 1 {
		rows = append(rows, sum(rows[i], length, 2))
	}
	return rows
}

func multiply() {
	begin("multiply", "dst []float32", "a []float32", "b []float32", "rows int", "inner int", "columns int", "floor float32")
	const cells, factors, floor, sums = 0, 4, 15, 16
	dst, a, inner, columns := parameter("dst"), parameter("a"), parameter("inner"), parameter("columns")
	spread(floor, "S4", parameter("floor"))
	repeat(parameter("rows"), 4, func() {
		b, outs := parameter("b"), rowsFrom(dst, columns, 4)
		repeat(columns, 16, func() {
			zero(sums, 16)
			rows, cursor := rowsFrom(a, inner, 4), clone(b)
			repeat(inner, 1, func() {
				load(cells, 4, cursor)
				op("ADD %s<<2, %s", columns, cursor)
				for r, row := range rows {
					op("VLD1R.P 4(%s), [V%d.S4]", row, factors+r)
					for i := range 4 {
						neon("fmla", sums+4*r+i, cells+i, factors+r)
					}
				}
			})
			for r, out := range outs {
				for i := range 4 {
					neon("fmax", sums+4*r+i, sums+4*r+i, floor)
				}
				put(sums+4*r, 4, out)
			}
			op("ADD $64, %s", b)
		})
		op("ADD %s<<4, %s", inner, a)
		op("ADD %s<<4, %s", columns, dst)
	})
}

// putTotals stores the sum of the lanes of each of four registers.
func putTotals(first int, dst string) {
	neon("faddp", first, first, first+1)
	neon("faddp", first+2, first+2, first+3)
	neon("faddp", first, first, first+2)
	put(first, 1, dst)
}

func dots() {
	begin("dots", "dst []float32", "dstStride int", "a []float32", "b []float32", "aRows int", "bRows int", "length int")
	const left, right, sums = 0, 4, 16
	dst, dstStride, a, length := parameter("dst"), parameter("dstStride"), parameter("a"), parameter("length")
	repeat(parameter("aRows"), 2, func() {
		b, outs := parameter("b"), rowsFrom(dst, dstStride, 2)
		repeat(parameter("bRows"), 4, func() {
			zero(sums, 8)
			aRows, bRows := rowsFrom(a, length, 2), rowsFrom(b, length, 4)
			repeat(length, 8, func() {
				for i, row := range append(aRows, bRows...) {
					take(left+2*i, 2, row)
				}
				for i := range 16 {
					neon("fmla", sums+i%8, left+i%8/4*2+i/8, right+i%4*2+i/8)
				}
			})
			putTotals(sums, outs[0])
			putTotals(sums+4, outs[1])
			op("MOVD %s, %s", bRows[3], b)
		})
		op("ADD %s<<3, %s", length, a)
		op("ADD %s<<3, %s", dstStride, dst)
	})
}

// reduceRows stores, for each patch of rows, the sum of its products with the
// register that partner names for each part.
func reduceRows(partner func(part, cells int) int) {
	const cells, sums = 0, 4
	dst, rows := parameter("dst"), parameter("rows")
	repeat(parameter("len dst"), 4, func() {
		zero(sums, 4)
		for i := range 4 * 16 {
			if i%4 == 0 {
				take(cells, 4, rows)
			}
			neon("fmla", sums+i/16, cells+i%4, partner(i%16, cells+i%4))
		}
		putTotals(sums, dst)
	})
}

func correlate() {
	begin("correlate", "dst []float32", "rows []float32", "with *[64]float32")
	loadPatch("with")
	reduceRows(func(part, _ int) int { return patch + part })
}

func energies() {
	begin("energies", "dst []float32", "rows []float32")
	reduceRows(func(_, cells int) int { return cells })
}

// mapVectors stores registers 0 to 3, as compute leaves them, for each 16 floats of dst.
func mapVectors(unroll int, compute func(part int, dst string)) {
	dst := parameter("dst")
	repeat(parameter("len dst"), 16*unroll, func() {
		for part := range unroll {
			compute(part, dst)
			put(0, 4, dst)
		}
	})
}

func scaleRows() {
	begin("scaleRows", "dst []float32", "src []float32", "by *[64]float32")
	loadPatch("by")
	src := parameter("src")
	mapVectors(4, func(part int, _ string) {
		take(0, 4, src)
		for i := range 4 {
			neon("fmul", i, i, patch+4*part+i)
		}
	})
}

// The registers of a second operand, and of a factor.
const operand, factor = 4, 31

func accumulate() {
	begin("accumulate", "dst []float32", "src []float32", "factor float32")
	spread(factor, "S4", parameter("factor"))
	src := parameter("src")
	mapVectors(1, func(_ int, dst string) {
		load(0, 4, dst)
		take(operand, 4, src)
		for i := range 4 {
			neon("fmla", i, operand+i, factor)
		}
	})
}

func widen() {
	begin("widen", "dst []float32", "src []int16", "factor float32")
	spread(factor, "S4", parameter("factor"))
	src := parameter("src")
	mapVectors(1, func(int, string) {
		take(operand, 2, src)
		for i := range 4 {
			half(i%2, "sshll", i, operand+i/2)
			neon("scvtf", i, i)
			neon("fmul", i, i, factor)
		}
	})
}

func gate() {
	begin("gate", "dst []float32", "by []float32")
	by := parameter("by")
	mapVectors(1, func(_ int, dst string) {
		load(0, 4, dst)
		take(operand, 4, by)
		for i := range 4 {
			neon("fcmgt", operand+i, operand+i)
			neon("and", i, i, operand+i)
		}
	})
}
