package oncejpeg

import (
	"math"
	"sync"
)

// A patch is a block of samples, or of coefficients on the samples' scale.
type patch = [blockSize]float32

// forward is the orthonormal cosine transform (T.81, A.3.3). dst may be src.
func forward(dst, src *patch) {
	var between patch
	forwardColumns(&between, src)
	forwardColumns(dst, &between)
}

// forwardColumns transforms each column of src into a row of dst.
func forwardColumns(dst, src *patch) {
	// cos(nπ/16) / 2
	const c1, c2, c3, c4, c5, c6, c7 = 0.49039264, 0.46193977, 0.41573481, 0.35355339, 0.27778512, 0.19134172, 0.09754516
	for i := range side {
		s0, s1, s2, s3 := src[i]+src[56+i], src[8+i]+src[48+i], src[16+i]+src[40+i], src[24+i]+src[32+i]
		d0, d1, d2, d3 := src[i]-src[56+i], src[8+i]-src[48+i], src[16+i]-src[40+i], src[24+i]-src[32+i]
		row := (*[side]float32)(dst[side*i:])
		row[0], row[4] = c4*(s0+s3+(s1+s2)), c4*(s0+s3-(s1+s2))
		row[2], row[6] = c2*(s0-s3)+c6*(s1-s2), c6*(s0-s3)-c2*(s1-s2)
		row[1], row[3] = c1*d0+c3*d1+c5*d2+c7*d3, c3*d0-c7*d1-c1*d2-c5*d3
		row[5], row[7] = c5*d0-c1*d1+c7*d2+c3*d3, c7*d0-c5*d1+c3*d2-c1*d3
	}
}

// A basis has each cosine at each sample, both ways round.
type basis struct{ byFrequency, bySample [blockSize]patch }

var cosines = sync.OnceValue(func() *basis {
	b := new(basis)
	for i := range blockSize {
		b.bySample[i][i] = 1
		forward(&b.bySample[i], &b.bySample[i])
		for k, v := range &b.bySample[i] {
			b.byFrequency[k][i] = v
		}
	}
	return b
})

// round is for magnitudes below 2^15. It has no branch to mispredict.
func round(v float32) int32 { return int32(v+(1<<15+0.5)) - 1<<15 }

func magnitude(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// log2 is within 0.09 for positive v, and exact at powers of two.
func log2(v float32) float32 { return float32(int32(math.Float32bits(v))-127<<23) / (1 << 23) }
