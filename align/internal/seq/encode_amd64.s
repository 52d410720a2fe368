//go:build !purego

#include "textflag.h"

DATA reversal<>+0(SB)/8, $0x08090a0b0c0d0e0f
DATA reversal<>+8(SB)/8, $0x0001020304050607
GLOBL reversal<>(SB), RODATA|NOPTR, $16

#define SPLAT(value, y) \
	MOVL         $value, AX; \
	VMOVD        AX, X0;     \
	VPBROADCASTB X0, y

// PLANE stores, as half a plane word, which of the 32 letters in Y0 equal those in letter.
#define PLANE(letter, equal, to) \
	VPCMPEQB  letter, Y0, equal; \
	VPMOVMSKB equal, AX;         \
	MOVL      AX, to

// ENCODE turns the 32 letters in Y0 into half a word of planes and 32 bases.
// The letters that stand for bases 0 to 3 are in l0 to l3.
#define ENCODE(l0, l1, l2, l3, planes, half, bases) \
	PLANE(l0, Y1, (4*half)(planes));    \
	PLANE(l1, Y2, (4*half+8)(planes));  \
	PLANE(l2, Y3, (4*half+16)(planes)); \
	PLANE(l3, Y4, (4*half+24)(planes)); \
	VPADDB  Y4, Y2, Y2;                 \
	VPADDB  Y4, Y3, Y3;                 \
	VPADDB  Y3, Y3, Y3;                 \
	VPADDB  Y3, Y2, Y2;                 \
	VPABSB  Y2, Y2;                     \
	VMOVDQU Y2, (32*half)(bases)

#define LOAD_REVERSED(from) \
	VPERMQ  $0x4e, from, Y0; \
	VPSHUFB Y14, Y0, Y0

// func encodeAVX2(padded, bases []byte, forward, reverse []Planes) int
TEXT ·encodeAVX2(SB), NOSPLIT, $0-104
	MOVQ           padded_base+0(FP), SI
	MOVQ           padded_len+8(FP), DI
	LEAQ           -64(SI)(DI*1), DI
	ADDQ           $64, SI
	MOVQ           bases_base+24(FP), R8
	MOVQ           bases_len+32(FP), R9
	SHRQ           $1, R9
	ADDQ           R8, R9
	MOVQ           forward_base+48(FP), R10
	MOVQ           forward_len+56(FP), CX
	MOVQ           reverse_base+72(FP), R11
	SPLAT(0x41, Y10)
	SPLAT(0x43, Y11)
	SPLAT(0x47, Y12)
	SPLAT(0x54, Y13)
	VBROADCASTI128 reversal<>(SB), Y14
	XORL           DX, DX

word:
	VMOVDQU (SI), Y0
	ENCODE(Y10, Y11, Y12, Y13, R10, 0, R8)
	VPOR    Y1, Y2, Y5
	VMOVDQU 32(SI), Y0
	ENCODE(Y10, Y11, Y12, Y13, R10, 1, R8)
	VPOR    Y1, Y2, Y6
	LOAD_REVERSED(-32(DI))
	ENCODE(Y13, Y12, Y11, Y10, R11, 0, R9)
	LOAD_REVERSED(-64(DI))
	ENCODE(Y13, Y12, Y11, Y10, R11, 1, R9)

	// Y5 and Y6 are zero at every letter that is no base.
	VPXOR     Y0, Y0, Y0
	VPCMPEQB  Y0, Y5, Y5
	VPCMPEQB  Y0, Y6, Y6
	VPMOVMSKB Y5, AX
	VPMOVMSKB Y6, BX
	SHLQ      $32, BX
	ORQ       BX, AX
	NOTQ      AX
	POPCNTQ   AX, AX
	ADDQ      AX, DX

	ADDQ $64, SI
	SUBQ $64, DI
	ADDQ $64, R8
	ADDQ $64, R9
	ADDQ $32, R10
	ADDQ $32, R11
	DECQ CX
	JNZ  word
	VZEROUPPER
	MOVQ DX, ret+96(FP)
	RET
