package reference

// The rendering of coefficient-pages.md, at a precision of 8.

func clipByte(v int64) int64 { return clamp(v, 0, 255) }

// cosines is T.
var cosines = [4][8]int64{
	{8192, 11363, 10703, 9633, 8192, 6437, 4433, 2260},
	{8192, 9633, 4433, -2259, -8192, -11362, -10704, -6436},
	{8192, 6437, -4433, -11362, -8192, 2261, 10704, 9633},
	{8192, 2260, -10703, -6436, 8192, 9633, -4433, -11363},
}

// inverseTransform returns the results of the second pass with four more bits below them.
func inverseTransform(coefficients []uint16, steps [64]int64) (block [64]int64) {
	for k, c := range coefficients {
		block[k] = wrap16(int64(c)) * steps[k]
	}
	for column := range 8 {
		cosinePass(block[column:], 8, 11, 0)
	}
	for row := range 8 {
		cosinePass(block[8*row:], 1, 18, 4)
	}
	return block
}

// cosinePass replaces eight elements that are a stride apart, and keeps some more bits.
func cosinePass(line []int64, stride int, shift, kept int64) {
	var out [8]int64
	for i, t := range cosines {
		even, odd := int64(1)<<(shift-1), int64(0)
		for j := 0; j < 8; j += 2 {
			even += t[j] * line[j*stride]
			odd += t[j+1] * line[(j+1)*stride]
		}
		out[i], out[7-i] = wrap32(even+odd)>>(shift-kept), wrap32(even-odd)>>(shift-kept)
	}
	for i, v := range out {
		line[i*stride] = v
	}
}

// upsample returns the value at a pixel of a component whose samples each cover across by down pixels.
func upsample(samples [][]int64, across, down, x, y int64, repeats bool) int64 {
	w, h := size(samples[0]), size(samples)
	s := func(i, j int64) int64 { return samples[clamp(j, 0, h-1)][clamp(i, 0, w-1)] }
	i, j := x/across, y/down
	farI, farJ := i-1+2*(x&1), j-1+2*(y&1)
	switch {
	case repeats:
	case across == 2 && down == 1 && w > 2:
		return (3*s(i, j) + s(farI, j) + 1 + x&1) >> 2
	case across == 1 && down == 2:
		return (3*s(i, j) + s(i, farJ) + 1 + y&1) >> 2
	case across == 2 && down == 2 && w > 2:
		return (9*s(i, j) + 3*s(farI, j) + 3*s(i, farJ) + s(farI, farJ) + 8 - x&1) >> 4
	}
	return s(i, j)
}

// fromYCbCr is transform 1.
func fromYCbCr(values []int64) []int64 {
	y, cb, cr := values[0], values[1]-128, values[2]-128
	return []int64{
		clipByte(y + (91881*cr+32768)>>16),
		clipByte(y + (32768-22554*cb-46802*cr)>>16),
		clipByte(y + (116130*cb+32768)>>16),
	}
}
