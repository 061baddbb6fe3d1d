//go:build !purego

#include "textflag.h"

#define LOAD_PARAMETERS \
	MOVD packed+0(FP), R0; \
	MOVD red+8(FP), R1;      \
	MOVD green+16(FP), R2;     \
	MOVD blue+24(FP), R3;     \
	MOVD pixels+32(FP), R4

TEXT ·packRGBVector(SB), NOSPLIT, $0-40
	LOAD_PARAMETERS

loop:
	VLD1.P 16(R1), [V0.B16]
	VLD1.P 16(R2), [V1.B16]
	VLD1.P 16(R3), [V2.B16]
	VUZP1  V0.B16, V0.B16, V0.B16
	VUZP1  V1.B16, V1.B16, V1.B16
	VUZP1  V2.B16, V2.B16, V2.B16
	VST3.P [V0.B8, V1.B8, V2.B8], 24(R0)
	SUBS   $8, R4
	BGT    loop
	RET

TEXT ·unpackRGBVector(SB), NOSPLIT, $0-40
	LOAD_PARAMETERS

loop:
	VLD3.P 24(R0), [V0.B8, V1.B8, V2.B8]
	VUXTL  V0.B8, V0.H8
	VUXTL  V1.B8, V1.H8
	VUXTL  V2.B8, V2.H8
	VST1.P [V0.B16], 16(R1)
	VST1.P [V1.B16], 16(R2)
	VST1.P [V2.B16], 16(R3)
	SUBS   $8, R4
	BGT    loop
	RET
