package kernel

import "math"

func findEchoGeneric(echo, doubt, votes, field []int16, at int, taps []int32, guide, check int, predicted []int16, top int16) {
	for _, other := range [...]int{0, guide, check} {
		checkTaps(field, at+other, taps, len(echo))
		_ = field[at+other:][len(echo)-1]
	}
	e := echoFinder{taps: [EchoTaps]int32(taps), guide: int32(guide), check: int32(check)}
	for first := 0; first < len(echo); first += Lanes {
		echoes, doubts, tallies, target := (*run)(echo[first:]), (*run)(doubt[first:]), (*run)(votes[first:]), (*run)(predicted[first:])
		if !e.findLow(echoes, doubts, tallies, &field[at+first], target) {
			e.findAny(echoes, doubts, tallies, &field[at+first], target)
		}
		for lane := 0; lane <= Lanes-4; lane += 4 {
			q := (*quad)(echoes[lane : lane+4])
			q[0], q[1], q[2], q[3] = min(q[0], top), min(q[1], top), min(q[2], top), min(q[3], top)
		}
	}
}

type echoFinder struct {
	taps         [EchoTaps]int32
	guide, check int32
}

// findLow keeps four lanes to a word. It fails unless all positions are below 2^14,
// as those of 8-bit samples are, and all doubts small enough.
//
//go:noinline
func (e *echoFinder) findLow(echoes, doubts, votes *run, here *int16, predicted *run) bool {
	const highBits = topBits | topBits>>1
	var high uint64
	for lane := 0; lane <= Lanes-4; lane += 4 {
		at := tapped[int16](here, int32(lane))
		position := func(tap int32) uint64 {
			w := word(tapped[quad](at, tap)) ^ topBits
			high |= w
			return w
		}
		target := wordAt(predicted, lane) ^ topBits
		high |= target
		var carried [EchoTaps]uint64
		var guide, check uint64
		if e.guide != 0 {
			guide = position(e.guide)
		}
		if e.check != e.guide {
			check = position(e.check)
		}
		best, least := uint64(0), uint64(math.MaxInt16*everyLane)
		for i, tap := range &e.taps {
			v, doubt, before := position(tap), uint64(0), uint64(0)
			if e.guide != 0 {
				before = position(e.guide + tap)
				v = differences(v+guide, before)
				v &^= negatives(v)
			}
			if e.check != e.guide {
				doubt = magnitudes(differences(guide+position(e.check+tap), check+before))
				high |= doubt
			}
			doubt = 2*doubt + magnitudes(differences(v, target))
			high |= doubt & topBits
			better := negatives(differences(doubt, least))
			if i == 0 {
				better = math.MaxUint64
			}
			carried[i], best, least = v, best^(best^v)&better, least^(least^doubt)&better
		}
		agrees := func(i int) uint64 { return (topBits - (carried[i] ^ best)) >> 15 & everyLane }
		setWord((*quad)(echoes[lane:lane+4]), best^topBits)
		setWord((*quad)(doubts[lane:lane+4]), least)
		setWord((*quad)(votes[lane:lane+4]), VoteWeight*(agrees(0)+agrees(1)+agrees(2)+agrees(3)))
	}
	return high&highBits == 0
}

// findAny goes through the lanes once for each tap, which keeps its loops small
// enough for the registers.
func (e *echoFinder) findAny(echoes, doubts, votes *run, here *int16, predicted *run) {
	var carried [EchoTaps]run
	// The doubt, then the tap: the least of these is the first tap with the least doubt.
	var least [Lanes]int32
	for lane := range least {
		least[lane] = math.MaxInt16 << 2
	}
	for i, tap := range &e.taps {
		var changes run
		var mismatch [Lanes]int32
		if now, before := tapped[run](here, e.guide), tapped[run](here, e.guide+tap); e.guide != 0 {
			for lane := range changes {
				changes[lane] = int16(difference(now[lane], before[lane]))
			}
		}
		if now, before := tapped[run](here, e.check), tapped[run](here, e.check+tap); e.check != e.guide {
			for lane := range mismatch {
				mismatch[lane] = 2 * distance(changes[lane], int16(difference(now[lane], before[lane])))
			}
		}
		for lane, v := range tapped[run](here, tap) {
			v = saturate(int32(v) + int32(changes[lane]))
			carried[i][lane], least[lane] = v, min(least[lane], (mismatch[lane]+distance(v, predicted[lane]))<<2|int32(i))
		}
	}
	for lane, choice := range &least {
		best := carried[choice&3][lane]
		agrees := func(i int) int16 { return int16((uint32(uint16(carried[i][lane]^best)) - 1) >> 31) }
		echoes[lane], doubts[lane] = best, int16(choice>>2)
		votes[lane] = VoteWeight * (agrees(0) + agrees(1) + agrees(2) + agrees(3))
	}
}
