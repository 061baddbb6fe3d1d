//go:build !purego

#include "textflag.h"

// Four rows of c by one vector, at a byte offset from DI.
#define LOAD(at, a, b, c, d) \
	VMOVUPS at(DI), a; VMOVUPS at(DI)(R10*1), b; VMOVUPS at(DI)(R10*2), c; VMOVUPS at(DI)(R12*1), d
#define STORE(at, a, b, c, d) \
	VMOVUPS a, at(DI); VMOVUPS b, at(DI)(R10*1); VMOVUPS c, at(DI)(R10*2); VMOVUPS d, at(DI)(R12*1)
#define COLUMN \
	VBROADCASTSS (AX), Z16; VBROADCASTSS (AX)(R8*1), Z17; VBROADCASTSS (AX)(R8*2), Z18; VBROADCASTSS (AX)(R11*1), Z19
#define PRODUCTS(at, a, b, c, d) \
	VMOVUPS at(BX), Z20; \
	VFMADD231PS Z20, Z16, a; VFMADD231PS Z20, Z17, b; VFMADD231PS Z20, Z18, c; VFMADD231PS Z20, Z19, d
#define BEGIN \
	MOVQ SI, AX; MOVQ R15, BX; ADDQ DX, BX; MOVQ R14, CX
#define ADVANCE \
	ADDQ R9, AX; ADDQ R10, BX; DECQ CX

TEXT ·multiplyVector(SB), NOSPLIT, $0-112
	MOVQ c_base+0(FP), DI
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), R15
	MOVQ row+72(FP), R8
	MOVQ column+80(FP), R9
	MOVQ m+88(FP), R13
	MOVQ n+96(FP), R10
	MOVQ k+104(FP), R14
	SHLQ $2, R8
	SHLQ $2, R9
	SHLQ $2, R10
	LEAQ (R8)(R8*2), R11
	LEAQ (R10)(R10*2), R12

rows:
	XORQ DX, DX

columns:
	MOVQ R10, AX
	SUBQ DX, AX
	JZ   done
	CMPQ AX, $64
	JEQ  one
	CMPQ AX, $128
	JEQ  two
	CMPQ AX, $256
	JEQ  two
	LOAD(0, Z0, Z1, Z2, Z3)
	LOAD(64, Z4, Z5, Z6, Z7)
	LOAD(128, Z8, Z9, Z10, Z11)
	BEGIN

threeLoop:
	COLUMN
	PRODUCTS(0, Z0, Z1, Z2, Z3)
	PRODUCTS(64, Z4, Z5, Z6, Z7)
	PRODUCTS(128, Z8, Z9, Z10, Z11)
	ADVANCE
	JNZ  threeLoop
	STORE(0, Z0, Z1, Z2, Z3)
	STORE(64, Z4, Z5, Z6, Z7)
	STORE(128, Z8, Z9, Z10, Z11)
	ADDQ $192, DI
	ADDQ $192, DX
	JMP  columns

two:
	LOAD(0, Z0, Z1, Z2, Z3)
	LOAD(64, Z4, Z5, Z6, Z7)
	BEGIN

twoLoop:
	COLUMN
	PRODUCTS(0, Z0, Z1, Z2, Z3)
	PRODUCTS(64, Z4, Z5, Z6, Z7)
	ADVANCE
	JNZ  twoLoop
	STORE(0, Z0, Z1, Z2, Z3)
	STORE(64, Z4, Z5, Z6, Z7)
	ADDQ $128, DI
	ADDQ $128, DX
	JMP  columns

one:
	LOAD(0, Z0, Z1, Z2, Z3)
	BEGIN

oneLoop:
	COLUMN
	PRODUCTS(0, Z0, Z1, Z2, Z3)
	ADVANCE
	JNZ  oneLoop
	STORE(0, Z0, Z1, Z2, Z3)
	ADDQ $64, DI

done:
	ADDQ R12, DI
	LEAQ (SI)(R8*4), SI
	SUBQ $4, R13
	JNZ  rows
	VZEROUPPER
	RET

TEXT ·addVector(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ src_base+24(FP), SI

loop:
	VMOVUPS -64(DI)(CX*4), Z0
	VADDPS  -64(SI)(CX*4), Z0, Z0
	VMOVUPS Z0, -64(DI)(CX*4)
	SUBQ    $16, CX
	JNZ     loop
	VZEROUPPER
	RET

TEXT ·gateVector(SB), NOSPLIT, $0-48
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), CX
	MOVQ   src_base+24(FP), SI
	VPXORD Z1, Z1, Z1

loop:
	VCMPPS    $1, -64(SI)(CX*4), Z1, K1
	VMOVUPS.Z -64(DI)(CX*4), K1, Z0
	VMOVUPS   Z0, -64(DI)(CX*4)
	SUBQ      $16, CX
	JNZ       loop
	VZEROUPPER
	RET

TEXT ·unpackVector(SB), NOSPLIT, $0-52
	MOVQ         dst_base+0(FP), DI
	MOVQ         src_base+24(FP), SI
	MOVQ         src_len+32(FP), CX
	VBROADCASTSS scale+48(FP), Z2

loop:
	VMOVDQU32 (SI), Z1
	VPSLLD    $16, Z1, Z0
	VPSRAD    $16, Z0, Z0
	VPSRAD    $16, Z1, Z1
	VCVTDQ2PS Z0, Z0
	VCVTDQ2PS Z1, Z1
	VMULPS    Z2, Z0, Z0
	VMULPS    Z2, Z1, Z1
	VMOVUPS   Z0, (DI)
	VMOVUPS   Z1, 64(DI)
	ADDQ      $64, SI
	ADDQ      $128, DI
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET

TEXT ·adamVector(SB), NOSPLIT, $0-104
	MOVQ   w_base+0(FP), DI
	MOVQ   w_len+8(FP), CX
	MOVQ   gradient_base+24(FP), SI
	MOVQ   first_base+48(FP), AX
	MOVQ   second_base+72(FP), BX
	MOVQ   r+96(FP), DX
	VPXORD Z7, Z7, Z7

loop:
	VMOVUPS           -64(SI)(CX*4), Z0
	VMOVUPS           Z7, -64(SI)(CX*4)
	VMOVUPS           -64(AX)(CX*4), Z1
	VMOVUPS           -64(BX)(CX*4), Z2
	VMOVUPS           -64(DI)(CX*4), Z3
	VMULPS.BCST       0(DX), Z1, Z1
	VFMADD231PS.BCST  4(DX), Z0, Z1
	VMULPS            Z0, Z0, Z0
	VMULPS.BCST       8(DX), Z2, Z2
	VFMADD231PS.BCST  12(DX), Z0, Z2
	VMOVUPS           Z1, -64(AX)(CX*4)
	VMOVUPS           Z2, -64(BX)(CX*4)
	VSQRTPS           Z2, Z2
	VADDPS.BCST       20(DX), Z2, Z2
	VDIVPS            Z2, Z1, Z1
	VMULPS.BCST       24(DX), Z3, Z3
	VFNMADD231PS.BCST 16(DX), Z1, Z3
	VMOVUPS           Z3, -64(DI)(CX*4)
	SUBQ              $16, CX
	JNZ               loop
	VZEROUPPER
	RET
