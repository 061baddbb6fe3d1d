package kernel

import "unsafe"

// A run is the lanes that every count is a multiple of.
type run = [Lanes]int16

// A quad is four lanes, which fit in a word.
type quad = [4]int16

const (
	everyLane = 0x0001_0001_0001_0001
	topBits   = everyLane << 15
)

func word(q *quad) uint64 {
	return uint64(uint16(q[0])) | uint64(uint16(q[1]))<<16 | uint64(uint16(q[2]))<<32 | uint64(uint16(q[3]))<<48
}

func wordAt(r *run, lane int) uint64 { return word((*quad)(r[lane : lane+4])) }

func setWord(q *quad, w uint64) {
	q[0], q[1], q[2], q[3] = int16(w), int16(w>>16), int16(w>>32), int16(w>>48)
}

// negatives has all bits set in each lane whose top bit is.
func negatives(w uint64) uint64 { return w >> 15 & everyLane * 0xffff }

func magnitudes(w uint64) uint64 {
	signs := w & topBits
	below := signs - signs>>15
	return w ^ below - below
}

// differences returns a − b, for lanes that differ in their lower 15 bits alone.
func differences(a, b uint64) uint64 { return (a | topBits - b&^topBits) ^ topBits }

// checkTaps panics unless field has that many lanes at each tap.
func checkTaps(field []int16, at int, taps []int32, lanes int) {
	for _, tap := range taps {
		_ = field[at+int(tap):][lanes-1]
	}
}

// tapped returns the cells that lie tap cells from here. The caller checks the bounds
// once beforehand: checking them each time would take a third of the instructions.
func tapped[T any](here *int16, tap int32) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(here), 2*int(tap)))
}

// next returns the following element of an array, which must have one.
func next[T any](p *T) *T { return (*T)(unsafe.Add(unsafe.Pointer(p), unsafe.Sizeof(*p))) }
