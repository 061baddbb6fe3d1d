package kernel

import "math"

func gatherGeneric(dst []float32, field []int16, at, stride int, taps []int32, anchor int32) {
	for i, tap := range taps {
		for step := range PatchSamples / PatchRows {
			cells := (*[PatchRows]int16)(field[at+step*stride+int(tap):])
			anchors := (*[PatchRows]int16)(field[at+step*stride+int(anchor):])
			out := (*[PatchRows]float32)(dst[i*PatchSamples+step*PatchRows:])
			for lane := range out {
				out[lane] = float32(int32(cells[lane]) - int32(anchors[lane]))
			}
		}
	}
}

func multiplyGeneric(dst, a, b []float32, rows, inner, columns int, floor float32) {
	for r := range rows {
		out, row := dst[r*columns:][:columns], a[r*inner:][:inner]
		for c := 0; c < columns; c += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for k, factor := range row {
				in := (*[8]float32)(b[k*columns+c:])
				s0, s1, s2, s3 = s0+factor*in[0], s1+factor*in[1], s2+factor*in[2], s3+factor*in[3]
				s4, s5, s6, s7 = s4+factor*in[4], s5+factor*in[5], s6+factor*in[6], s7+factor*in[7]
			}
			for i, sum := range [8]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
				out[c+i] = max(sum, floor)
			}
		}
	}
}

func dotsGeneric(dst []float32, dstStride int, a, b []float32, aRows, bRows, length int) {
	for i := range aRows {
		row := a[i*length:][:length]
		for j := 0; j < bRows; j += 4 {
			b0, b1 := b[j*length:][:length], b[(j+1)*length:][:length]
			b2, b3 := b[(j+2)*length:][:length], b[(j+3)*length:][:length]
			var s0, s1, s2, s3 float32
			for k, v := range row {
				s0, s1, s2, s3 = s0+v*b0[k], s1+v*b1[k], s2+v*b2[k], s3+v*b3[k]
			}
			*(*[4]float32)(dst[i*dstStride+j:]) = [4]float32{s0, s1, s2, s3}
		}
	}
}

func correlateGeneric(dst, rows []float32, with *Patch) {
	dotsGeneric(dst, 0, with[:], rows, 1, len(dst), PatchSamples)
}

func energiesGeneric(dst, rows []float32) {
	for i := range dst {
		var sum float32
		for _, v := range rows[i*PatchSamples:][:PatchSamples] {
			sum += v * v
		}
		dst[i] = sum
	}
}

func scaleRowsGeneric(dst, src []float32, by *Patch) {
	for i := range dst {
		dst[i] = src[i] * by[i%PatchSamples]
	}
}

func accumulateGeneric(dst, src []float32, factor float32) {
	for i := range dst {
		dst[i] += factor * src[i]
	}
}

func widenGeneric(dst []float32, src []int16, factor float32) {
	for i := range dst {
		dst[i] = factor * float32(src[i])
	}
}

func gateGeneric(dst, by []float32) {
	for i := range dst {
		if by[i] <= 0 {
			dst[i] = 0
		}
	}
}

func magnitudesGeneric(dst, src []float32, by *Patch) {
	for i, factor := range by {
		dst[i] = math.Float32frombits(math.Float32bits(src[i])&^(1<<31)) * factor
	}
}

func rootWeightsGeneric(dst, scales, sizes, by []float32, noise, outlier float32) {
	for i, size := range sizes {
		scale := scales[i] + noise
		dst[i] = by[i] / float32(math.Sqrt(float64(scale*scale+outlier*size*size)))
	}
}
