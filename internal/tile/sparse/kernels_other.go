//go:build !amd64 || purego

package sparse

func correlate(dst, columns []float32, e *Patch) {
	correlateGeneric(dst, columns, e)
}

func subtract(dst, src []float32, scale float32) {
	subtractGeneric(dst, src, scale)
}

func shortlist(rows *[lanes]int32, g, prices []float32, weight float32) {
	shortlistGeneric(rows, g, prices, weight)
}

func absoluteSum(e, atom *Patch, scale float32) float32 {
	return absoluteSumGeneric(e, atom, scale)
}

func tableSum(e, atom *Patch, scale float32, table *[cells]float32) float32 {
	return tableSumGeneric(e, atom, scale, table)
}

func huberSums(slope, curvature, e *Patch, a, weight, knee float32) {
	huberSumsGeneric(slope, curvature, e, a, weight, knee)
}
