package learner

import "math/bits"

// one is a level, an input or an octave in the model's usual unit, 256ths.
const one = 256

func clamp[T int | int32 | int64](v, limit T) T { return min(max(v, -limit), limit) }

func abs(v int32) int32 { return max(v, -v) }

// log2 returns about 256·log2(v) for v > 0. It is linear between powers of two.
func log2(v int32) int32 {
	zeros := bits.LeadingZeros32(uint32(v))
	return int32(30-zeros)<<8 + int32(uint32(v)<<(zeros&31)>>23)
}

// exp2 returns about 65536·2^(x/256), for x from −16·256 to 16·256. Between powers
// of two it is the parabola 1 + 0.6565f + 0.3435f².
func exp2(x int32) int64 {
	f := int64(x & 255)
	return (1<<16 + f*(43024+88*f)>>8) << ((x>>8 + 16) & 63) >> 16
}
