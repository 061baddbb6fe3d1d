//go:build !purego

#include "textflag.h"

// WITHIN sets each word of x for which the row at offset is within the limit.
// X0 holds the limit, X1 twice the limit, and X2 zero.
#define WITHIN(offset, x) \
	MOVOU   offset(SI), x; \
	PADDW   X0, x;         \
	PSUBUSW X1, x;         \
	PCMPEQW X2, x

// ROWS shifts the bits of two rows into AX.
#define ROWS(offset) \
	WITHIN(offset, X3);      \
	WITHIN((offset+16), X4); \
	PACKSSWB X4, X3;         \
	PMOVMSKB X3, BX;         \
	SHLQ     $16, AX;        \
	ORQ      BX, AX

// func exceeding(b *[64]uint16, limit uint16) uint64
TEXT ·exceeding(SB), NOSPLIT, $0-24
	MOVQ       b+0(FP), SI
	MOVWLZX    limit+8(FP), AX
	MOVQ       AX, X0
	PSHUFLW    $0, X0, X0
	PUNPCKLQDQ X0, X0
	MOVO       X0, X1
	PADDW      X0, X1
	PXOR       X2, X2
	ROWS(96)
	ROWS(64)
	ROWS(32)
	ROWS(0)
	NOTQ       AX
	MOVQ       AX, ret+16(FP)
	RET
