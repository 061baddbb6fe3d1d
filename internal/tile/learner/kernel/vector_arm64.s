//go:build !purego

#include "textflag.h"

// Instructions that the Go assembler lacks. Their operands are register numbers, the
// destination first, and their lanes have 32 bits but where they widen or narrow.
#define OP(word, d, n, m) WORD $((word) | ((m)<<16) | ((n)<<5) | (d))
#define SMLAL(d, n, m, lane)  OP(0x0f402000|((lane)<<20), d, n, m)
#define SMLAL2(d, n, m, lane) OP(0x4f402000|((lane)<<20), d, n, m)
#define MLA(d, n, m)   OP(0x4ea09400, d, n, m)
#define SMAX(d, n, m)  OP(0x4ea06400, d, n, m)
#define SMIN(d, n, m)  OP(0x4ea06c00, d, n, m)
#define SSHL(d, n, m)  OP(0x4ea04400, d, n, m)
#define SSHR(d, n, s)  OP(0x4f000400, d, n, 64-(s))
#define SRSHR(d, n, s) OP(0x4f002400, d, n, 64-(s))
#define NEGATE(d, n)   OP(0x6ea0b800, d, n, 0)
#define CMLEZ(d, n)    OP(0x6ea09800, d, n, 0)
#define SXTL(d, n)     OP(0x0f10a400, d, n, 0)
#define XTN(d, n)      OP(0x0e612800, d, n, 0)

#define CONSTANT(value, v) MOVW $(value), R15; VDUP R15, v.S4
#define CLAMP(d, low, high) SMAX(d, d, low); SMIN(d, d, high)
#define NEXT(count, step, label) SUBS $(step), count; BGT label

#define STRIP \
	MOVD dst+0(FP), R0; MOVD a+8(FP), R1; MOVD rows+24(FP), R2; \
	MOVD columns+40(FP), R3; MOVD rowStep+48(FP), R4; MOVD pairStep+56(FP), R5; \
	LSL $2, R3; LSL $2, R4; LSL $2, R5

#define CLEAR(a, b, c, d) VMOVI $0, a.B16; VMOVI $0, b.B16; VMOVI $0, c.B16; VMOVI $0, d.B16

// WEIGHTS loads sixteen columns of a pair of rows: the even row in V4 and V6, the odd in V5 and V7.
#define WEIGHTS VLD2 (R7), [V4.H8, V5.H8]; ADD $32, R7, R9; VLD2 (R9), [V6.H8, V7.H8]; ADD R3, R7

// PRODUCTS adds those, times the pair in register m, to the four sums from s.
#define PRODUCTS(s, m) \
	SMLAL(s, 4, m, 0); SMLAL2(s+1, 4, m, 0); SMLAL(s+2, 6, m, 0); SMLAL2(s+3, 6, m, 0); \
	SMLAL(s, 5, m, 1); SMLAL2(s+1, 5, m, 1); SMLAL(s+2, 7, m, 1); SMLAL2(s+3, 7, m, 1)

#define STORE(a, b, c, d) VST1 [a.S4, b.S4, c.S4, d.S4], (R0); ADD R3, R0

TEXT ·strip4x16NEON(SB), NOSPLIT, $0-64
	STRIP

block:
	CLEAR(V16, V17, V18, V19)
	CLEAR(V20, V21, V22, V23)
	CLEAR(V24, V25, V26, V27)
	CLEAR(V28, V29, V30, V31)
	MOVD R1, R6
	MOVD b+16(FP), R7
	MOVD pairs+32(FP), R8

pair:
	WEIGHTS
	ADD   R4<<1, R6, R10
	FMOVS (R6), F0
	FMOVS (R6)(R4), F1
	FMOVS (R10), F2
	FMOVS (R10)(R4), F3
	PRODUCTS(16, 0)
	PRODUCTS(20, 1)
	PRODUCTS(24, 2)
	PRODUCTS(28, 3)
	ADD   R5, R6
	NEXT(R8, 1, pair)

	STORE(V16, V17, V18, V19)
	STORE(V20, V21, V22, V23)
	STORE(V24, V25, V26, V27)
	STORE(V28, V29, V30, V31)
	ADD R4<<2, R1
	NEXT(R2, 4, block)
	RET

TEXT ·strip1x16NEON(SB), NOSPLIT, $0-64
	STRIP

block:
	CLEAR(V16, V17, V18, V19)
	MOVD R1, R6
	MOVD b+16(FP), R7
	MOVD pairs+32(FP), R8

pair:
	WEIGHTS
	FMOVS (R6), F0
	PRODUCTS(16, 0)
	ADD   R5, R6
	NEXT(R8, 1, pair)

	STORE(V16, V17, V18, V19)
	ADD R4, R1
	NEXT(R2, 1, block)
	RET

TEXT ·activateNEON(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD sums_base+24(FP), R2
	CONSTANT(-4095, V30)
	CONSTANT(4095, V31)

next:
	VLD1.P 16(R2), [V0.S4]
	SSHR(1, 0, 12)
	SSHR(0, 0, 16)
	SMAX(0, 0, 1)
	CLAMP(0, 30, 31)
	XTN(0, 0)
	VST1.P [V0.H4], 8(R0)
	NEXT(R1, 4, next)
	RET

TEXT ·gateNEON(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD sums_base+24(FP), R2
	MOVD activations_base+48(FP), R3
	CONSTANT(-8191, V30)
	CONSTANT(8191, V31)

next:
	VLD1.P 16(R2), [V0.S4]
	VLD1.P 8(R3), [V1.H4]
	SXTL(1, 1)
	CMLEZ(1, 1)
	VSHL   $2, V1.S4, V1.S4 // a shift by −4 where the rectifier leaks
	SSHL(0, 0, 1)
	SSHR(0, 0, 11)
	SRSHR(0, 0, 1)
	CLAMP(0, 30, 31)
	XTN(0, 0)
	VST1.P [V0.H4], 8(R0)
	NEXT(R1, 4, next)
	RET

TEXT ·pairRowsNEON(SB), NOSPLIT, $0-56
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R1
	MOVD src_len+32(FP), R2
	MOVD columns+48(FP), R3

rows:
	ADD  R3<<1, R1, R4
	MOVD R3, R5

next:
	VLD1.P 16(R1), [V0.H8]
	VLD1.P 16(R4), [V1.H8]
	VST2.P [V0.H8, V1.H8], 32(R0)
	NEXT(R5, 8, next)
	MOVD   R4, R1
	SUBS   R3<<1, R2
	BGT    rows
	RET

TEXT ·updateNEON(SB), NOSPLIT, $0-100
	MOVD rounded_base+0(FP), R0
	MOVD rounded_len+8(FP), R1
	MOVD weights_base+24(FP), R2
	MOVD energies_base+48(FP), R3
	MOVD gradients_base+72(FP), R4
	MOVW rate+96(FP), R5
	VDUP R5, V25.S4
	CONSTANT(0, V26)
	CONSTANT(65536, V27)
	CONSTANT(-4095, V28)
	CONSTANT(4095, V29)
	CONSTANT(-0x3fffffff, V30)
	CONSTANT(0x3fffffff, V31)

next:
	VLD1.P 16(R4), [V0.S4]
	VLD1   (R3), [V1.S4]
	VLD1   (R2), [V2.S4]
	SSHR(3, 1, 24)
	NEGATE(3, 3)
	SSHL(0, 0, 3)
	SRSHR(0, 0, 1)
	CLAMP(0, 28, 29)
	VSUB   V27.S4, V1.S4, V1.S4
	MLA(1, 0, 0)
	SMAX(1, 1, 26)
	VST1.P [V1.S4], 16(R3)
	MLA(2, 0, 25)
	CLAMP(2, 30, 31)
	VST1.P [V2.S4], 16(R2)
	SSHR(2, 2, 16)
	XTN(2, 2)
	VST1.P [V2.H4], 8(R0)
	NEXT(R1, 4, next)
	RET

TEXT ·blendNEON(SB), NOSPLIT, $0-52
	MOVD sums_base+0(FP), R0
	MOVD sums_len+8(FP), R1
	MOVD fresh_base+24(FP), R2
	MOVW shift+48(FP), R3
	VDUP R3, V31.S4
	NEGATE(31, 31)

next:
	VLD1   (R0), [V0.S4]
	VLD1.P 16(R2), [V1.S4]
	SSHL(2, 0, 31)
	VADD   V1.S4, V0.S4, V0.S4
	VSUB   V2.S4, V0.S4, V0.S4
	VST1.P [V0.S4], 16(R0)
	NEXT(R1, 4, next)
	RET

TEXT ·windowNEON(SB), NOSPLIT, $0-120
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD left_base+24(FP), R2
	MOVD here_base+48(FP), R3
	MOVD next_base+72(FP), R4
	MOVD far_base+96(FP), R5

next:
	VLD1.P 16(R2), [V0.S4]
	VLD1.P 16(R3), [V1.S4]
	VLD1.P 16(R4), [V2.S4]
	VLD1.P 16(R5), [V3.S4]
	SSHR(3, 3, 1)
	VADD   V1.S4, V0.S4, V0.S4
	VADD   V3.S4, V2.S4, V2.S4
	VADD   V2.S4, V0.S4, V0.S4
	VST1.P [V0.S4], 16(R0)
	NEXT(R1, 4, next)
	RET
