package graphic

// Log-odds are in 256ths and lie within maxOdds of zero.
const maxOdds = 2815

// squashTable maps log-odds plus maxOdds to a probability in 65536ths, and
// stretchTable maps a probability in 4096ths back.
var squashTable, stretchTable = logisticTables()

func logisticTables() (squash [2*maxOdds + 1]uint16, stretch [4096]int16) {
	const decay = 4278222805 // 2^32 · exp(−1/256)
	power := uint64(1) << 32
	for x := 0; x <= maxOdds; x++ {
		p := (1 << 48) / (1<<32 + power)
		squash[maxOdds+x], squash[maxOdds-x] = uint16(p), uint16(65536-p)
		power = power * decay >> 32
	}
	x := 0
	for i := 2048; i < 4096; i++ {
		for int(squash[maxOdds+x]) < 16*i+8 {
			x++
		}
		stretch[i], stretch[4095-i] = int16(x), int16(-x)
	}
	return squash, stretch
}

func squash(odds int32) uint16 {
	return squashTable[min(max(odds, -maxOdds), maxOdds)+maxOdds]
}

func stretch(p uint16) int32 { return int32(stretchTable[p>>4]) }
