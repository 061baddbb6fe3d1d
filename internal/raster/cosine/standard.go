package cosine

// StandardTables counts the steps that libjpeg offers: qualities 1 to 100 for
// luminance, then the same for chrominance.
const StandardTables = 2 * Qualities

// Qualities is libjpeg's highest quality.
const Qualities = 100

// exampleSteps are T.81's tables K.1 and K.2.
var exampleSteps = [2][BlockSize]uint8{{
	16, 11, 10, 16, 24, 40, 51, 61,
	12, 12, 14, 19, 26, 58, 60, 55,
	14, 13, 16, 24, 40, 57, 69, 56,
	14, 17, 22, 29, 51, 87, 80, 62,
	18, 22, 37, 56, 68, 109, 103, 77,
	24, 35, 55, 64, 81, 104, 113, 92,
	49, 64, 78, 87, 103, 121, 120, 101,
	72, 92, 95, 98, 112, 100, 103, 99,
}, {
	17, 18, 24, 47, 99, 99, 99, 99,
	18, 21, 26, 66, 99, 99, 99, 99,
	24, 26, 56, 99, 99, 99, 99, 99,
	47, 66, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
	99, 99, 99, 99, 99, 99, 99, 99,
}}

// StandardSteps returns standard table n.
func StandardSteps(n int) (steps [BlockSize]uint16) {
	for i := range steps {
		steps[i] = standardStep(n, i)
	}
	return steps
}

// StandardNumber returns the highest standard table that has these steps, or −1.
func StandardNumber(steps *[BlockSize]uint16) int {
	n := StandardTables - 1
	for n >= 0 && (standardStep(n, 0) != steps[0] || StandardSteps(n) != *steps) {
		n--
	}
	return n
}

func standardStep(n, i int) uint16 {
	quality := n%Qualities + 1
	percent := 200 - 2*quality
	if quality < 50 {
		percent = 5000 / quality
	}
	return uint16(min(max((int(exampleSteps[n/Qualities][i])*percent+50)/100, 1), 255))
}
