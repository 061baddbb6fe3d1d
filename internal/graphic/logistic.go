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

// A counter tracks the probability of a 1 in one context.
type counter struct {
	p     uint16
	count uint8
	check uint8 // tells apart the contexts that share a place; never zero in use
}

// counterRates holds the step of a counter by its count, in 32768ths, and
// confidences the class of weight that its opinion gets.
var counterRates, confidences = counterTables()

func counterTables() (rates [256]int32, classes [256]uint8) {
	for n := range rates {
		rates[n] = int32(65536 / (2*n + 3))
		classes[n] = uint8(flag(n > 1) + flag(n > 4) + flag(n > 20))
	}
	return rates, classes
}

func (c *counter) update(bit int) {
	target := -int32(bit)
	c.p += uint16(((target&65535-int32(c.p))*counterRates[c.count] + target&32767) >> 15)
	c.count += uint8(flag(c.count < 255))
}

// hash folds v into h.
func hash(h, v uint32) uint32 {
	h = (h + v + 1) * 0x9e3779b1
	return h ^ h>>15
}
