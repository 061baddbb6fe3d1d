package cosine

// FractionBits is how many bits below the point Inverse gives.
const FractionBits = 8

// Inverse sets dst to the samples of a block, centred on zero, not yet clipped, and
// with a half added, so that dropping their FractionBits rounds them. It equals
// libjpeg's accurate integer transform: the columns with 2 bits of fraction kept,
// then the rows. All arithmetic wraps at 32 bits.
func Inverse(dst *[BlockSize]int32, coefficients, steps *[BlockSize]uint16) {
	var between [BlockSize]int32
	for i, c := range coefficients {
		dst[i] = int32(int16(c)) * int32(steps[i])
	}
	inverseColumns(&between, dst, 1<<10, 11)
	inverseColumns(dst, &between, 1<<17, 18-FractionBits)
}

// inverseColumns transforms each column of src into a row of dst, by the
// factorisation of Loeffler, Ligtenberg and Moschytz (1989) with 13-bit constants.
func inverseColumns(dst, src *[BlockSize]int32, half int32, shift uint) {
	shift &= 31
	for i := range Side {
		c0, c1, c2, c3, c4, c5, c6, c7 := src[i], src[8+i], src[16+i], src[24+i], src[32+i], src[40+i], src[48+i], src[56+i]
		c0 = c0<<13 + half
		sum, difference, rotated := c0+c4<<13, c0-c4<<13, (c2+c6)*4433
		outer, inner := rotated+c2*6270, rotated-c6*15137
		e0, e1, e2, e3 := sum+outer, difference+inner, difference-inner, sum-outer

		all := (c1 + c3 + c5 + c7) * 9633
		z17, z35, z37, z15 := (c1+c7)*-7373, (c3+c5)*-20995, all-(c3+c7)*16069, all-(c1+c5)*3196
		o0, o1, o2, o3 := c1*12299+z17+z15, c3*25172+z35+z37, c5*16819+z35+z15, c7*2446+z17+z37

		row := (*[Side]int32)(dst[Side*i:])
		row[0], row[1], row[2], row[3] = (e0+o0)>>shift, (e1+o1)>>shift, (e2+o2)>>shift, (e3+o3)>>shift
		row[7], row[6], row[5], row[4] = (e0-o0)>>shift, (e1-o1)>>shift, (e2-o2)>>shift, (e3-o3)>>shift
	}
}
