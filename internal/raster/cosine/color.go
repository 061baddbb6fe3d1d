package cosine

// ChromaTerms returns what two chroma samples, centred on zero, add to luma for
// each colour. The factors are JFIF's, times 2^16, rounded as libjpeg does:
//
//	R = Y + 1.402 Cr    G = Y − 0.34414 Cb − 0.71414 Cr    B = Y + 1.772 Cb
func ChromaTerms(cb, cr int32) (red, green, blue int32) {
	const half = 1 << 15
	return (91881*cr + half) >> 16, (half - 22554*cb - 46802*cr) >> 16, (116130*cb + half) >> 16
}

// Apply turns a row of components into colours, in place.
func (t Transform) Apply(row [][]uint16, precision int) {
	full := int32(1)<<precision - 1
	if t == YCbCr || t == YCCK {
		first, second, third := row[0], row[1][:len(row[0])], row[2][:len(row[0])]
		for x, luma := range first {
			red, green, blue := ChromaTerms(int32(second[x])-full/2-1, int32(third[x])-full/2-1)
			first[x] = uint16(min(max(int32(luma)+red, 0), full))
			second[x] = uint16(min(max(int32(luma)+green, 0), full))
			third[x] = uint16(min(max(int32(luma)+blue, 0), full))
		}
	}
	for c, channel := range row {
		if t == Inverted || t == YCCK && c == 3 {
			for x, v := range channel {
				channel[x] = uint16(full) - v
			}
		}
	}
}
