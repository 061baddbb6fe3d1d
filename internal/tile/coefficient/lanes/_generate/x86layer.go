package main

import "fmt"

// layer writes sumPortable or rectifyPortable. It takes as many outputs at a time as
// the registers hold, and then four at a time.
func (t x86) layer(name string) {
	t.text(name+t.name, 120)
	t.op("MOVQ inputs_len+56(FP), R10")
	t.op("MOVQ bias_len+80(FP), R11")
	t.eachVector(func() {
		t.op("MOVQ dst_base+0(FP), DI")
		t.op("MOVQ start_base+24(FP), SI")
		t.op("MOVQ bias_base+72(FP), BX")
		t.op("MOVQ weights_base+96(FP), DX")
		t.op("MOVQ R11, CX")
		groups := []int{8, 4}
		if t.wide() {
			groups = []int{16, 12, 4}
		}
		for _, n := range groups {
			t.label(fmt.Sprint("outputs", n))
			t.op("CMPQ CX, $%d", n)
			t.op("JLT after%d", n)
			t.outputs(n, name == "rectify")
			t.op("JMP outputs%d", n)
			t.label(fmt.Sprint("after", n))
		}
	})
	t.op("VZEROUPPER")
	t.op("RET")
}

// outputs computes the next n outputs.
func (t x86) outputs(n int, rectified bool) {
	move, input, spare := t.choose("VMOVDQU32", "VMOVDQU"), t.vector(n), t.vector(n+1)
	for i := range n {
		t.op("VPBROADCASTD %d(BX), %s", 4*i, t.vector(i))
		t.op("VPADDD %s, %s, %[2]s", t.row("SI", 64*i), t.vector(i))
	}
	t.op("MOVQ inputs_base+48(FP), AX")
	t.op("MOVQ DX, R8")
	t.op("MOVQ R10, R9")
	t.label(fmt.Sprint("input", n))
	t.op("%s %s, %s", move, t.row("AX", 0), input)
	for i := range n {
		if t.wide() {
			t.op("VPDPWSSD.BCST %d(R8), %s, %s", 4*i, input, t.vector(i))
			continue
		}
		t.op("VPBROADCASTD %d(R8), %s", 4*i, spare)
		t.op("VPMADDWD %s, %s, %[2]s", input, spare)
		t.op("VPADDD %s, %s, %[2]s", spare, t.vector(i))
	}
	t.op("ADDQ $64, AX")
	t.op("LEAQ (R8)(R11*4), R8")
	t.op("DECQ R9")
	t.op("JNZ input%d", n)
	rows := n
	if rectified {
		rows = n / 2
		t.rectify(n)
	}
	for i := range rows {
		t.op("%s %s, %s", move, t.vector(i*n/rows), t.row("DI", 64*i))
	}
	t.op("ADDQ $%d, DI", 64*rows)
	t.op("ADDQ $%d, SI", 64*n)
	t.op("ADDQ $%d, BX", 4*n)
	t.op("ADDQ $%d, DX", 4*n)
	t.op("SUBQ $%d, CX", n)
}

// rectify leaves each pair of outputs in the even one's register.
func (t x86) rectify(n int) {
	zero, order := t.vector(n), t.vector(n+1)
	t.op("%s %s, %[2]s, %[2]s", t.choose("VPXORD", "VPXOR"), zero)
	t.op("%s interleave<>(SB), %s", t.choose("VBROADCASTI32X4", "VBROADCASTI128"), order)
	for i := 0; i < n; i += 2 {
		even, odd := t.vector(i), t.vector(i+1)
		t.op("VPSRAD $12, %s, %[1]s", even)
		t.op("VPSRAD $12, %s, %[1]s", odd)
		t.op("VPACKSSDW %s, %s, %[2]s", odd, even)
		t.op("VPMAXSW %s, %s, %[2]s", zero, even)
		t.op("VPSHUFB %s, %s, %[2]s", order, even)
	}
}

// interleave is the order of bytes that alternates the two halves of eight words.
const interleave = `
DATA interleave<>+0(SB)/8, $0x0b0a030209080100
DATA interleave<>+8(SB)/8, $0x0f0e07060d0c0504
GLOBL interleave<>(SB), RODATA|NOPTR, $16
`

// addTotals writes addTotalsPortable, for AVX2.
func (t x86) addTotals() {
	t.text("addTotalsAVX2", 16)
	t.op("MOVQ dst+0(FP), DI")
	t.op("MOVQ rows+8(FP), SI")
	for first := 0; first < 12; first += 4 {
		for i := range 4 {
			t.op("VMOVDQU %d(SI), Y%d", 64*(first+i), i)
			t.op("VPADDD %d(SI), Y%d, Y%[2]d", 64*(first+i)+32, i)
		}
		t.op("VPHADDD Y1, Y0, Y0")
		t.op("VPHADDD Y3, Y2, Y2")
		t.op("VPHADDD Y2, Y0, Y0")
		t.op("VEXTRACTI128 $1, Y0, X1")
		t.op("VPADDD %d(DI), X0, X0", 4*first)
		t.op("VPADDD X1, X0, X0")
		t.op("VMOVDQU X0, %d(DI)", 4*first)
	}
	t.op("VZEROUPPER")
	t.op("RET")
}
