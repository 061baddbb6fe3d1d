package graphic

import "sync"

// Log-odds are in 256ths and lie within maxOdds of zero.
const maxOdds = 2815

// squashTable maps log-odds plus maxOdds to a probability in 65536ths, and
// stretchTable maps a probability in 4096ths back. Only model 4 needs them.
var (
	squashTable   [2*maxOdds + 1]uint16
	stretchTable  [4096]int16
	buildLogistic = sync.OnceFunc(fillLogisticTables)
)

// fillLogisticTables computes squash(x) = 1/(1 + exp(−x)), and stretch as its inverse.
func fillLogisticTables() {
	const decay = 4278222805 // 2^32 · exp(−1/256)
	power := uint64(1) << 32
	for x := 0; x <= maxOdds; x++ {
		p := (1 << 48) / (1<<32 + power)
		squashTable[maxOdds+x], squashTable[maxOdds-x] = uint16(p), uint16(65536-p)
		power = power * decay >> 32
	}
	x := 0
	for i := 2048; i < 4096; i++ {
		for int(squashTable[maxOdds+x]) < 16*i+8 {
			x++
		}
		stretchTable[i], stretchTable[4095-i] = int16(x), int16(-x)
	}
}

func squash(odds int32) uint16 {
	return squashTable[min(max(odds, -maxOdds), maxOdds)+maxOdds]
}

func stretch(p uint16) int32 { return int32(stretchTable[p>>4]) }
