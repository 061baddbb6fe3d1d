//go:build !purego

package sparse

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

func correlate(dst, columns []float32, e *Patch) {
	if hasAVX2 {
		correlateAVX2(dst, columns, e)
	} else {
		correlateGeneric(dst, columns, e)
	}
}

func subtract(dst, src []float32, scale float32) {
	if hasAVX2 {
		subtractAVX2(dst, src, scale)
	} else {
		subtractGeneric(dst, src, scale)
	}
}

func shortlist(rows *[lanes]int32, g, prices []float32, weight float32) {
	if hasAVX2 {
		shortlistAVX2(rows, g, prices, weight)
	} else {
		shortlistGeneric(rows, g, prices, weight)
	}
}

func absoluteSum(e, atom *Patch, scale float32) float32 {
	if hasAVX2 {
		return absoluteSumAVX2(e, atom, scale)
	}
	return absoluteSumGeneric(e, atom, scale)
}

func tableSum(e, atom *Patch, scale float32, table *[cells]float32) float32 {
	if hasAVX2 {
		return tableSumAVX2(e, atom, scale, table)
	}
	return tableSumGeneric(e, atom, scale, table)
}

func huberSums(slope, curvature, e *Patch, a, weight, knee float32) {
	if hasAVX2 {
		huberSumsAVX2(slope, curvature, e, a, weight, knee)
	} else {
		huberSumsGeneric(slope, curvature, e, a, weight, knee)
	}
}
