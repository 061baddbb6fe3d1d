package main

// fieldAt returns the address of the first lane.
func fieldAt() string { return sum(parameter("field"), parameter("at"), 1) }

// nextTap returns the address of the tap at a cursor, and moves the cursor on.
func nextTap(field, cursor string) string {
	address := register()
	op("MOVW.P 4(%s), %s", cursor, address)
	op("ADD %s<<1, %s, %[1]s", address, field)
	return address
}

// narrow saturates the sums in two registers, from first on, into d.
func narrow(instruction string, d, first int) {
	half(0, instruction, d, first)
	half(1, instruction, d, first+1)
}

func predict() {
	begin("predict", "dst []int16", "field []int16", "at int", "taps []int32", "filters []int16", "top int16")
	const cells, weight, sums, top, rounding = 0, 2, 4, 30, 31
	dst, field, count, upper := parameter("dst"), fieldAt(), parameter("len taps"), parameter("filters")
	spread(top, "H8", parameter("top"))
	constant(rounding, "S4", 1<<11)
	repeat(parameter("len dst"), 16, func() {
		taps, filters := parameter("taps"), []string{upper, sum(upper, count, 1)}
		for i := range 4 {
			op("VMOV V%d.B16, V%d.B16", rounding, sums+i)
		}
		repeat(count, 1, func() {
			load(cells, 2, nextTap(field, taps))
			for patch, filter := range filters {
				op("VLD1R.P 2(%s), [V%d.H8]", filter, weight+patch)
				half(0, "smlal", sums+2*patch, cells+patch, weight+patch)
				half(1, "smlal", sums+2*patch+1, cells+patch, weight+patch)
			}
		})
		for patch := range filters {
			narrow("sqshrn #12", cells+patch, sums+2*patch)
			neon("smin", cells+patch, cells+patch, top)
		}
		put(cells, 2, dst)
		op("MOVD %s, %s", filters[1], upper)
		op("ADD $32, %s", field)
	})
}

func distance(d, a, b int) {
	neon("sqsub", d, a, b)
	neon("abs", d, d)
}

func logDistance() {
	begin("logDistance", "dst []int16", "field []int16", "at int", "taps []int32", "from []int16", "relativeTo []int16", "floor uint16")
	const cells, origin, sums, zeros, fourteen = 0, 2, 4, 6, 31
	dst, field, from, relativeTo, floor := parameter("dst"), fieldAt(), parameter("from"), parameter("relativeTo"), parameter("floor")
	constant(fourteen, "H8", 14)
	repeat(parameter("len dst"), 16, func() {
		take(origin, 2, from)
		spread(sums, "H8", floor)
		spread(sums+1, "H8", floor)
		taps := parameter("taps")
		repeat(parameter("len taps"), 1, func() {
			load(cells, 2, nextTap(field, taps))
			for i := range 2 {
				distance(cells+i, cells+i, origin+i)
				neon("uqadd", sums+i, sums+i, cells+i)
			}
		})
		take(origin, 2, relativeTo)
		for i := range 2 {
			// The top 9 bits, from the leading one, are the mantissa plus one octave.
			neon("clz", zeros, sums+i)
			neon("ushl", sums+i, sums+i, zeros)
			op("VUSHR $7, V%d.H8, V%[1]d.H8", sums+i)
			neon("sub", zeros, fourteen, zeros)
			op("VSHL $8, V%d.H8, V%[1]d.H8", zeros)
			neon("add", sums+i, sums+i, zeros)
			neon("sub", sums+i, sums+i, origin+i)
		}
		put(sums, 2, dst)
		op("ADD $32, %s", field)
	})
}

func normalize() {
	begin("normalize", "dst []int16", "rows []int32", "field []int16", "at int", "taps []int32", "from []int16", "logScale []int16")
	const d, origin, scale, factor, products, shifts, lowByte, lower, upper = 0, 1, 2, 3, 4, 6, 29, 30, 31
	dst, field, from, logScale := parameter("dst"), fieldAt(), parameter("from"), parameter("logScale")
	constant(lowByte, "H8", 0xff)
	constant(lower, "H8", -1024)
	constant(upper, "H8", 1024)
	repeat(parameter("len logScale"), 8, func() {
		take(origin, 1, from)
		take(scale, 1, logScale)
		neon("and", factor, scale, lowByte)
		neon("add", factor, factor, factor)
		neon("sub", factor, upper, factor)
		op("VUSHR $8, V%d.H8, V%[1]d.H8", scale)
		neon("neg", scale, scale)
		half(0, "sshll", shifts, scale)
		half(1, "sshll", shifts+1, scale)
		taps, rows := parameter("taps"), parameter("rows")
		repeat(parameter("len taps"), 1, func() {
			load(d, 1, nextTap(field, taps))
			neon("sqsub", d, d, origin)
			for i := range 2 {
				half(i, "smull", products+i, d, factor)
				neon("sshl", products+i, products+i, shifts+i)
			}
			narrow("sqxtn", d, products)
			neon("smin", d, d, upper)
			neon("smax", d, d, lower)
			store(d, 1, nextTap(dst, rows))
		})
		op("ADD $16, %s", field)
		op("ADD $16, %s", dst)
	})
}

func findEcho() {
	begin("findEcho", "echo []int16", "doubt []int16", "votes []int16", "field []int16", "at int", "taps []int32",
		"guide int", "check int", "predicted []int16", "top int16")
	const carried, change, mismatch, d, best, least, tally, target, guideHere, checkHere, most, top = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 30, 31
	echo, doubt, votes, predicted := parameter("echo"), parameter("doubt"), parameter("votes"), parameter("predicted")
	field, guide, check, taps, other := fieldAt(), parameter("guide"), parameter("check"), register(), register()
	spread(top, "H8", parameter("top"))
	constant(most, "H8", 1<<15-1)
	loadAcross := func(v int, address, cells string) {
		op("ADD %s<<1, %s, %s", cells, address, other)
		load(v, 1, other)
	}
	carry := func() (tap string) {
		tap = nextTap(field, taps)
		load(carried, 1, tap)
		unlessEqual("ZR", guide, func() {
			loadAcross(change, tap, guide)
			neon("sqsub", change, guideHere, change)
			neon("sqadd", carried, carried, change)
		})
		return tap
	}
	repeat(parameter("len echo"), 8, func() {
		take(target, 1, predicted)
		loadAcross(guideHere, field, guide)
		loadAcross(checkHere, field, check)
		op("%s, %s", frame["taps"], taps)
		carry()
		op("SUB $4, %s", taps)
		op("VMOV V%d.B16, V%d.B16", carried, best)
		op("VMOV V%d.B16, V%d.B16", most, least)
		repeat("$4", 1, func() {
			tap := carry()
			distance(d, carried, target)
			unlessEqual(check, guide, func() {
				loadAcross(mismatch, tap, check)
				neon("sqsub", mismatch, checkHere, mismatch)
				distance(mismatch, change, mismatch)
				neon("uqadd", d, d, mismatch)
				neon("uqadd", d, d, mismatch)
			})
			neon("cmhi", mismatch, least, d)
			neon("bit", best, carried, mismatch)
			neon("bit", least, d, mismatch)
		})
		zero(tally, 1)
		op("%s, %s", frame["taps"], taps)
		repeat("$4", 1, func() {
			carry()
			neon("cmeq", carried, carried, best)
			neon("sub", tally, tally, carried)
		})
		op("VSHL $6, V%d.H8, V%[1]d.H8", tally)
		neon("smin", best, best, top)
		put(best, 1, echo)
		put(least, 1, doubt)
		put(tally, 1, votes)
		op("ADD $16, %s", field)
	})
}

func dense() {
	begin("dense", "dst []int16", "src []int16", "stride int", "lanes int", "weights []int16", "inputs int", "outputs int", "floor int16")
	const weight, cells, floor, sums = 0, 2, 15, 16
	dst, src, stride := parameter("dst"), parameter("src"), parameter("stride")
	spread(floor, "H8", parameter("floor"))
	repeat(parameter("lanes"), 16, func() {
		out, weights := clone(dst), parameter("weights")
		repeat(parameter("outputs"), 4, func() {
			zero(sums, 16)
			in := clone(src)
			repeat(parameter("inputs"), 2, func() {
				take(weight, 1, weights)
				for input := range 2 {
					load(cells+2*input, 2, in)
					op("ADD %s<<1, %s", stride, in)
					for i := range 16 {
						multiplyAddLane(i%2, sums+i, cells+2*input+i/2%2, weight, i/4*2+input)
					}
				}
			})
			for output := range 4 {
				for i := range 2 {
					narrow("sqshrn #10", cells+i, sums+4*output+2*i)
					neon("smax", cells+i, cells+i, floor)
				}
				store(cells, 2, out)
				op("ADD %s<<1, %s", stride, out)
			}
		})
		op("ADD $32, %s", dst)
		op("ADD $32, %s", src)
	})
}
