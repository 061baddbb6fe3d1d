package main

// transposes writes loadPortable and storePortable, for AVX2. Each pass of their
// loops moves one row of the blocks of eight lanes.
func (t x86) transposes() {
	t.transpose("load", "dst+0(FP)", "src+8(FP)", func() {
		for i := range 4 {
			t.op("VMOVDQU (%s)(R13*1), X%d", pointers[i], i)
			t.op("VINSERTI128 $1, (%s)(R13*1), Y%d, Y%[2]d", pointers[i+4], i)
		}
		t.transposeWords()
		for i := range 4 {
			t.op("VPSLLD $16, Y%d, Y4", i)
			t.op("VPSRAD $16, Y4, Y4")
			t.op("VPSRAD $16, Y%d, Y%[1]d", i)
			t.op("VMOVDQU Y4, %s", t.row("R11", 128*i))
			t.op("VMOVDQU Y%d, %s", i, t.row("R11", 128*i+64))
		}
	})
	t.transpose("store", "src+8(FP)", "dst+0(FP)", func() {
		for i := range 4 {
			t.op("VMOVDQU %s, Y%d", t.row("R11", 128*i+64), i)
			t.op("VPSLLD $16, Y%d, Y%[1]d", i)
			t.op("VPBLENDW $0x55, %s, Y%d, Y%[2]d", t.row("R11", 128*i), i)
		}
		t.transposeWords()
		for i := range 4 {
			t.op("VMOVDQU X%d, (%s)(R13*1)", i, pointers[i])
			t.op("VEXTRACTI128 $1, Y%d, (%s)(R13*1)", i, pointers[i+4])
		}
	})
}

func (t x86) transpose(name, rows, blocks string, body func()) {
	t.text(name+"AVX2", 16)
	t.op("MOVQ %s, R12", blocks)
	t.eachVector(func() {
		t.op("MOVQ %s, R11", rows)
		for i := range 8 {
			t.op("MOVQ %d(R12)(%s*2), %s", 8*i, laneOffset, pointers[i])
		}
		t.op("XORL R13, R13")
		t.label("row")
		body()
		t.op("ADDQ $512, R11")
		t.op("ADDQ $16, R13")
		t.op("CMPQ R13, $128")
		t.op("JLT row")
	})
	t.op("VZEROUPPER")
	t.op("RET")
}

// transposeWords transposes the 4 × 4 words of 32 bits in each half of Y0 to Y3.
func (t x86) transposeWords() {
	for _, line := range []string{
		"VPUNPCKLDQ Y1, Y0, Y4", "VPUNPCKHDQ Y1, Y0, Y5", "VPUNPCKLDQ Y3, Y2, Y6", "VPUNPCKHDQ Y3, Y2, Y7",
		"VPUNPCKLQDQ Y6, Y4, Y0", "VPUNPCKHQDQ Y6, Y4, Y1", "VPUNPCKLQDQ Y7, Y5, Y2", "VPUNPCKHQDQ Y7, Y5, Y3",
	} {
		t.op("%s", line)
	}
}
