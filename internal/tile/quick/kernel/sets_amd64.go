//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func vectorSets() (sets []*Set) {
	if x := &cpu.X86; x.HasAVX2 && x.HasPOPCNT && x.HasBMI2 {
		sets = append(sets, &Set{"AVX2", dotAVX2, decodeAVX2, measureAVX2, pushAVX2, settleAVX2, weighAVX2})
		if x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL && x.HasAVX512VNNI {
			sets = append(sets, &Set{"AVX-512", dotAVX512, decodeAVX512, measureAVX512, pushAVX512, settleAVX512, weighAVX512})
		}
	}
	return sets
}

// For each mask of eight lanes, spreads moves the first words to the lanes in the
// mask, and packs moves the low words of those lanes to the end.
//
//nolint:unused // the assembly reads them
var spreads, packs = func() (spreads, packs [256][8]uint8) {
	for mask := range spreads {
		first, last := uint8(0), 7
		for lane := range 8 {
			spreads[mask][lane] = first
			first += uint8(mask >> lane & 1)
			if mask>>(7-lane)&1 == 1 {
				packs[mask][last] = uint8(7 - lane)
				last--
			}
		}
	}
	return spreads, packs
}()
