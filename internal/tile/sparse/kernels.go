package sparse

import "math"

//go:generate go run -C _generate . -out ../kernels_amd64.s -stubs ../kernels_stubs_amd64.go -pkg sparse

// The conversions to float32 in this file stop the compiler from fusing a
// multiply with an add, which would round differently from the assembly.

const (
	lanes = 8
	// block is the multiple to which vectors over the atoms are padded.
	block = 32
)

// correlateGeneric sets dst to Dᵀe. columns holds D a block of atoms at a time,
// pixel by pixel.
func correlateGeneric(dst, columns []float32, e *Patch) {
	clear(dst)
	for ; len(dst) > 0; dst = dst[block:] {
		sums := (*[block]float32)(dst)
		for _, value := range e {
			for k, element := range (*[block]float32)(columns) {
				sums[k] += float32(value * element)
			}
			columns = columns[block:]
		}
	}
}

// subtractGeneric takes scale·src from dst, whose length is whole blocks.
func subtractGeneric(dst, src []float32, scale float32) {
	for i, v := range src[:len(dst)] {
		dst[i] -= float32(scale * v)
	}
}

// shortlistGeneric lays the atoms out in rows of eight, and finds for each lane
// the first row with the largest weight·g² − price.
func shortlistGeneric(rows *[lanes]int32, g, prices []float32, weight float32) {
	for lane := range rows {
		best := -unaffordable
		rows[lane] = 0
		for k := lane; k < len(g); k += lanes {
			if score := float32(g[k]*g[k]*weight) - prices[k]; score > best {
				best, rows[lane] = score, int32(k/lanes)
			}
		}
	}
}

// absoluteSumGeneric returns Σ|e − scale·atom|.
func absoluteSumGeneric(e, atom *Patch, scale float32) float32 {
	var sums [lanes]float32
	for i, v := range e {
		sums[i%lanes] += abs(v - float32(scale*atom[i]))
	}
	return fold(&sums)
}

// A cost table is indexed by the leading bits of magnitude + cellOffset as a
// float: no cell below 47 spans two integers, and each octave above has 32.
const (
	cells      = 512
	cellOffset = 16.5
	cellShift  = 18
	firstCell  = 0x41800000 >> cellShift // the bits of 16.0
)

// tableSumGeneric returns the sum of the table's cells for |e − scale·atom|.
func tableSumGeneric(e, atom *Patch, scale float32, table *[cells]float32) float32 {
	var sums [lanes]float32
	for i, v := range e {
		cell := math.Float32bits(abs(v-float32(scale*atom[i]))+cellOffset)>>cellShift - firstCell
		sums[i%lanes] += table[min(cell, cells-1)]
	}
	return fold(&sums)
}

// huberSumsGeneric adds w·e to slope and w·a to curvature, pixel by pixel, for
// w = weight/max(|e|, knee).
func huberSumsGeneric(slope, curvature, e *Patch, a, weight, knee float32) {
	for i, v := range e {
		w := weight / max(abs(v), knee)
		slope[i] += float32(w * v)
		curvature[i] += float32(w * a)
	}
}

func fold(s *[lanes]float32) float32 {
	return ((s[0] + s[4]) + (s[1] + s[5])) + ((s[2] + s[6]) + (s[3] + s[7]))
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
