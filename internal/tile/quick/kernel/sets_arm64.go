//go:build !purego

package kernel

// Every arm64 processor has NEON.
func vectorSets() []*Set {
	return []*Set{{"NEON", dotNEON, decodeNEON, measureNEON, pushNEON, settleNEON, weighNEON}}
}

// For each mask of four lanes, spreads moves the bytes of the first words to the
// lanes in the mask, and packs moves those of the lanes' low words to the end of
// the first eight.
//
//nolint:unused // the assembly reads them
var spreads, packs = func() (spreads, packs [16][16]uint8) {
	const zero = 0xff
	for mask := range spreads {
		first, last := uint8(0), 6
		for lane := range 4 {
			copy(spreads[mask][4*lane:], []uint8{first, first + 1, zero, zero})
			first += 2 * uint8(mask>>lane&1)
			if from := 4 * uint8(3-lane); mask>>(3-lane)&1 == 1 {
				packs[mask][last], packs[mask][last+1] = from, from+1
				last -= 2
			}
		}
	}
	return spreads, packs
}()
