//go:build !purego

#include "textflag.h"

// PUT encodes the second of the two bytes at PAIR into the state X. It stores the state's low
// byte before DI, and moves DI over it if it is shed. Only a rare byte makes the state shed two.
#define PUT(X, PAIR, RARE, BACK) \
	MOVWLZX PAIR, AX; \
	ROLW    $8, AX; \
	SHLQ    $4, AX; \
	MOVL    8(BX)(AX*1), CX; \
	MOVB    X, -1(DI); \
	MOVL    X, DX; \
	SHRL    $8, DX; \
	CMPL    DX, CX; \
	JCC     RARE; \
	CMPL    X, CX; \
	CMOVLCC DX, X; \
	ADCQ    $-1, DI; \
BACK: \
	MOVQ    (BX)(AX*1), DX; \
	IMULQ   X, DX; \
	MOVWLZX 12(BX)(AX*1), CX; \
	MOVWLZX 14(BX)(AX*1), AX; \
	SHRQ    $43, DX; \
	ADDL    CX, X; \
	IMULL   AX, DX; \
	ADDL    DX, X

#define SHED_TWO(X, RARE, BACK) \
RARE: \
	MOVB DX, -2(DI); \
	SUBQ $2, DI; \
	SHRL $16, X; \
	JMP  BACK

// func quartersWithoutBranches(x *[states]uint32, out, data []byte, steps *[256 * 256]step) (at int)
TEXT ·quartersWithoutBranches(SB), NOSPLIT, $0-72
	MOVQ x+0(FP), AX
	MOVL 0(AX), R8
	MOVL 4(AX), R9
	MOVL 8(AX), R10
	MOVL 12(AX), R11
	MOVQ out_base+8(FP), DI
	ADDQ out_len+16(FP), DI
	MOVQ steps+56(FP), BX

	// R12 is the length of a quarter, R13 three times that, and SI walks down the first one to R15.
	MOVQ data_base+32(FP), R15
	MOVQ data_len+40(FP), R12
	SHRQ $2, R12
	LEAQ (R12)(R12*2), R13
	LEAQ -2(R15)(R12*1), SI
	JMP  test

loop:
	PUT(R11, (SI)(R13*1), rare3, back3)
	PUT(R10, (SI)(R12*2), rare2, back2)
	PUT(R9, (SI)(R12*1), rare1, back1)
	PUT(R8, (SI), rare0, back0)
	DECQ SI

test:
	CMPQ SI, R15
	JCC  loop

	MOVQ x+0(FP), AX
	MOVL R8, 0(AX)
	MOVL R9, 4(AX)
	MOVL R10, 8(AX)
	MOVL R11, 12(AX)
	SUBQ out_base+8(FP), DI
	MOVQ DI, at+64(FP)
	RET

	SHED_TWO(R11, rare3, back3)
	SHED_TWO(R10, rare2, back2)
	SHED_TWO(R9, rare1, back1)
	SHED_TWO(R8, rare0, back0)
