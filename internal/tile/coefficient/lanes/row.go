// Package lanes is the arithmetic of the coefficient model, done for sixteen
// blocks at once. spec/coefficient.md defines every result.
//
// A function whose name ends in Generic is both the portable code and the source
// of the assembly: _generate compiles it for each instruction set, and writes the
// exported function that chooses among them. Such a function keeps to the small
// part of Go that _generate/main.go lists.
package lanes

import "math/bits"

//go:generate go run -C _generate .

// Count is the number of lanes, and so of blocks in step.
const Count = 16

// A Row holds one number for each lane, or a pair of 16-bit numbers.
type Row [Count]int32

// A Block holds one row for each coefficient, in natural order.
type Block [64]Row

func pair(low, high int32) int32 { return low&0xffff | high<<16 }
func low(pair int32) int32       { return pair << 16 >> 16 }
func high(pair int32) int32      { return pair >> 16 }

func clamp(x, limit int32) int32 { return max(min(x, limit), -limit) }

// withSign negates x if sign is negative.
func withSign(x, sign int32) int32 { return (x ^ sign>>31) - sign>>31 }

func abs(x int32) int32 { return max(x, -x) }

// logarithm is 2^23·(127 + log2 x), linear between powers of two, for x from 1 to
// 2^24. These are the bits of x as a float, so it takes one vector instruction.
func logarithm(x int32) int32 {
	n := bits.Len32(uint32(x))
	return int32(n+125)<<23 + int32(uint64(uint32(x))<<24>>(n&63))
}

// size is 256·log2(1 + |x|/8), which for x in sixteenths is log2(1 + 2|x|).
func size(x int32) int32 { return logarithm(abs(x)+8)>>15 - 130<<8 }

// Size is the logarithmic measure in which the network is shown every magnitude.
func Size(x int32) int32 { return size(x) }

// Pair joins two 16-bit numbers.
func Pair(low, high int32) int32 { return pair(low, high) }
