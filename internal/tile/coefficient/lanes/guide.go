package lanes

// dequantizeGeneric multiplies coefficients by their steps.
func dequantizeGeneric(values []Row, steps []int32) {
	for k := range values {
		for i := range Count {
			values[k][i] = clamp(values[k][i]*steps[k], 32767)
		}
	}
}

// mergeAcrossGeneric turns a and the block b to its right into one block at half
// the resolution, in place of a.
func mergeAcrossGeneric(a, b *Block) {
	for i := range Count {
		for v := range 8 {
			merge(a, b, 8*v, 1, i)
		}
	}
}

// mergeDownGeneric is the same for the block b below a.
func mergeDownGeneric(a, b *Block) {
	for i := range Count {
		for u := range 8 {
			merge(a, b, u, 8, i)
		}
	}
}

// merge gives the lower half of the 16-point transform of two 8-point ones, which
// start at first. The weights are in 128ths, with the smallest left out.
func merge(a, b *Block, first, stride, i int) {
	var even [4]int32
	var odd [5]int32
	for m := range 5 {
		odd[m] = a[first+m*stride][i] - int32(1-m%2*2)*b[first+m*stride][i]
	}
	for m := range 4 {
		even[m] = (a[first+m*stride][i] + int32(1-m%2*2)*b[first+m*stride][i]) >> 1
	}
	for m := range 4 {
		a[first+2*m*stride][i] = even[m]
	}
	a[first+1*stride][i] = (58*odd[0] + 27*odd[1] - 5*odd[2] + 2*odd[3] - odd[4]) >> 7
	a[first+3*stride][i] = (49*odd[1] - 19*odd[0] + 35*odd[2] - 9*odd[3] + 4*odd[4]) >> 7
	a[first+5*stride][i] = (12*odd[0] - 20*odd[1] + 46*odd[2] + 36*odd[3] - 10*odd[4]) >> 7
	a[first+7*stride][i] = (14*odd[1] - 9*odd[0] - 18*odd[2] + 45*odd[3] + 37*odd[4]) >> 7
}

// centreGuideGeneric notes a guide's DC, and takes the neighbours' from it.
func centreGuideGeneric(dc, own, above, left, hasAbove, hasLeft *Row) {
	for i := range Count {
		own[i] = dc[i]
		dc[i] -= baseDC(above[i]&hasAbove[i], left[i]&hasLeft[i], hasAbove[i]&hasLeft[i])
	}
}

// scaleGuidesGeneric puts two guides in sixteenths of the steps whose inverses are
// given, and pairs their sizes.
func scaleGuidesGeneric(first, second, sizes []Row, inverses []int32) {
	for k := range first {
		for i := range Count {
			a, b := inSteps(first[k][i]<<6, inverses[k]), inSteps(second[k][i]<<6, inverses[k])
			first[k][i], second[k][i] = a, b
			sizes[k][i] = pair(size(a), size(b))
		}
	}
}
