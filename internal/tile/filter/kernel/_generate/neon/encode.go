package main

import (
	"fmt"
	"log"
	"strings"
)

// encodings holds each instruction's word with its register fields zero. In a name,
// d, n and m stand for those registers.
var encodings = map[string]uint32{
	"add d.8h, n.8h, m.8h":    0x4e608400,
	"sub d.8h, n.8h, m.8h":    0x6e608400,
	"sqadd d.8h, n.8h, m.8h":  0x4e600c00,
	"uqadd d.8h, n.8h, m.8h":  0x6e600c00,
	"sqsub d.8h, n.8h, m.8h":  0x4e602c00,
	"smax d.8h, n.8h, m.8h":   0x4e606400,
	"smin d.8h, n.8h, m.8h":   0x4e606c00,
	"cmeq d.8h, n.8h, m.8h":   0x6e608c00,
	"cmhi d.8h, n.8h, m.8h":   0x6e603400,
	"ushl d.8h, n.8h, m.8h":   0x6e604400,
	"sshl d.4s, n.4s, m.4s":   0x4ea04400,
	"and d.16b, n.16b, m.16b": 0x4e201c00,
	"bit d.16b, n.16b, m.16b": 0x6ea01c00,
	"abs d.8h, n.8h":          0x4e60b800,
	"neg d.8h, n.8h":          0x6e60b800,
	"clz d.8h, n.8h":          0x6e604800,
	"smull d.4s, n.4h, m.4h":  0x0e60c000,
	"smlal d.4s, n.4h, m.4h":  0x0e608000,
	"ssubl d.4s, n.4h, m.4h":  0x0e602000,
	"sshll d.4s, n.4h, #0":    0x0f10a400,
	"sqxtn d.4h, n.4s":        0x0e614800,
	"sqshrn d.4h, n.4s, #10":  0x0f169400,
	"sqshrn d.4h, n.4s, #12":  0x0f149400,
	"scvtf d.4s, n.4s":        0x4e21d800,
	"fmul d.4s, n.4s, m.4s":   0x6e20dc00,
	"fmla d.4s, n.4s, m.4s":   0x4e20cc00,
	"fmax d.4s, n.4s, m.4s":   0x4e20f400,
	"faddp d.4s, n.4s, m.4s":  0x6e20d400,
	"fcmgt d.4s, n.4s, #0.0":  0x4ea0c800,
}

// upperHalf turns an instruction on the low four of eight lanes into that on the high four.
const upperHalf = 1 << 30

// neon writes the instruction whose name starts with prefix, on registers d, n and m.
func neon(prefix string, registers ...int) { half(0, prefix, registers...) }

// half is neon for an instruction that widens or narrows half 0 or 1 of a register.
func half(which int, prefix string, registers ...int) {
	mnemonic, suffix, _ := strings.Cut(prefix, " ")
	for text, word := range encodings {
		if strings.HasPrefix(text, mnemonic+" ") && strings.HasSuffix(text, suffix) {
			emit(which, text, word, registers)
			return
		}
	}
	log.Fatalf("no instruction %q", prefix)
}

// multiplyAddLane adds half of n, times one 16-bit lane of m, to d.
func multiplyAddLane(which, d, n, m, lane int) {
	word := uint32(0x0f402000 | lane>>2<<11 | lane&3<<20)
	emit(which, fmt.Sprintf("smlal d.4s, n.4h, m.h[%d]", lane), word, []int{d, n, m})
}

func emit(which int, text string, word uint32, registers []int) {
	if which == 1 {
		text, word = strings.ReplaceAll(strings.Replace(text, " ", "2 ", 1), ".4h", ".8h"), word|upperHalf
	}
	for i, r := range registers {
		text = strings.Replace(text, " "+"dnm"[i:i+1]+".", fmt.Sprintf(" v%d.", r), 1)
		word |= uint32(r) << [...]int{0, 5, 16}[i]
	}
	op("WORD $0x%08x // %s", word, text)
}
