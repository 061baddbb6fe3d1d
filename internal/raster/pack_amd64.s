//go:build !purego

#include "textflag.h"

// Shuffles between eight pixels as 24 bytes, and as the bytes of red and green in
// one register and of blue in another. 0x80 gives a zero.
#define SHUFFLE(name, low, high) \
	DATA name+0(SB)/8, $low;  \
	DATA name+8(SB)/8, $high; \
	GLOBL name(SB), RODATA|NOPTR, $16

SHUFFLE(headFromRedGreen<>, 0x0a02800901800800, 0x05800c04800b0380)
SHUFFLE(headFromBlue<>, 0x8080028080008080, 0x8008808006808004)
SHUFFLE(tailFromRedGreen<>, 0x800f07800e06800d, 0x8080808080808080)
SHUFFLE(tailFromBlue<>, 0x0e80800c80800a80, 0x8080808080808080)

// Four pixels, from byte 0 or byte 4 on, become four bytes of each channel.
SHUFFLE(firstFour<>, 0x0a07040109060300, 0x808080800b080502)
SHUFFLE(lastFour<>, 0x0e0b08050d0a0704, 0x808080800f0c0906)

#define LOAD_PARAMETERS \
	MOVQ packed+0(FP), DI; \
	MOVQ red+8(FP), R8;      \
	MOVQ green+16(FP), R9;     \
	MOVQ blue+24(FP), R10;    \
	MOVQ pixels+32(FP), CX; \
	XORL AX, AX

#define NEXT_EIGHT \
	ADDQ $24, DI; \
	ADDQ $8, AX;  \
	CMPQ AX, CX;  \
	JLT  loop

TEXT ·packRGBVector(SB), NOSPLIT, $0-40
	LOAD_PARAMETERS

loop:
	VMOVDQU   (R8)(AX*2), X0
	VPACKUSWB (R9)(AX*2), X0, X0
	VMOVDQU   (R10)(AX*2), X1
	VPSHUFB   headFromRedGreen<>(SB), X0, X2
	VPSHUFB   headFromBlue<>(SB), X1, X3
	VPOR      X3, X2, X2
	VMOVDQU   X2, (DI)
	VPSHUFB   tailFromRedGreen<>(SB), X0, X2
	VPSHUFB   tailFromBlue<>(SB), X1, X3
	VPOR      X3, X2, X2
	VMOVQ     X2, 16(DI)
	NEXT_EIGHT
	RET

TEXT ·unpackRGBVector(SB), NOSPLIT, $0-40
	LOAD_PARAMETERS
	VPXOR X4, X4, X4

loop:
	VMOVDQU    (DI), X0
	VMOVDQU    8(DI), X1
	VPSHUFB    firstFour<>(SB), X0, X0
	VPSHUFB    lastFour<>(SB), X1, X1
	VPUNPCKLDQ X1, X0, X2
	VPUNPCKHDQ X1, X0, X3
	VPUNPCKLBW X4, X2, X0
	VPUNPCKHBW X4, X2, X1
	VPUNPCKLBW X4, X3, X2
	VMOVDQU    X0, (R8)(AX*2)
	VMOVDQU    X1, (R9)(AX*2)
	VMOVDQU    X2, (R10)(AX*2)
	NEXT_EIGHT
	RET
