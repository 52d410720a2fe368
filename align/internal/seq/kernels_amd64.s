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

// Each byte of a plane's low half goes to the eight positions that it describes.
DATA spreading<>+0(SB)/8, $0x0000000000000000
DATA spreading<>+8(SB)/8, $0x0101010101010101
DATA spreading<>+16(SB)/8, $0x0202020202020202
DATA spreading<>+24(SB)/8, $0x0303030303030303
GLOBL spreading<>(SB), RODATA|NOPTR, $32

// ADD_HALF doubles sum and subtracts one wherever the position's bit of the plane in Y1 is set.
#define ADD_HALF(spreading, sum) \
	VPSHUFB  spreading, Y1, Y2; \
	VPAND    Y12, Y2, Y2;       \
	VPCMPEQB Y12, Y2, Y2;       \
	VPADDB   sum, sum, sum;     \
	VPADDB   Y2, sum, sum

#define ADD_PLANE(base) \
	VPERMQ $(0x55*base), Y0, Y1; \
	ADD_HALF(Y10, Y4);           \
	ADD_HALF(Y11, Y5)

// STORE_HALF moves the alleles up by a bit and marks the known positions below them.
#define STORE_HALF(sum, to) \
	VPABSB  sum, sum;      \
	VPMINUB Y13, sum, Y2;  \
	VPADDB  sum, sum, sum; \
	VPOR    Y2, sum, sum;  \
	VMOVDQU sum, to

// func unpackAVX2(dst []byte, planes []Planes, shift int)
TEXT ·unpackAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         planes_base+24(FP), SI
	MOVQ         planes_len+32(FP), CX
	DECQ         CX
	MOVQ         shift+48(FP), AX
	VMOVQ        AX, X8
	NEGQ         AX
	ADDQ         $64, AX
	VMOVQ        AX, X9
	SPLAT(4, Y11)
	SPLAT(1, Y13)
	VMOVDQU      spreading<>(SB), Y10
	VPADDB       Y10, Y11, Y11
	MOVQ         $0x8040201008040201, AX
	VMOVQ        AX, X12
	VPBROADCASTQ X12, Y12

word:
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	VPSRLQ  X8, Y0, Y0
	VPSLLQ  X9, Y1, Y1
	VPOR    Y1, Y0, Y0
	VPXOR   Y4, Y4, Y4
	VPXOR   Y5, Y5, Y5
	ADD_PLANE(3)
	ADD_PLANE(2)
	ADD_PLANE(1)
	ADD_PLANE(0)
	STORE_HALF(Y4, (DI))
	STORE_HALF(Y5, 32(DI))
	ADDQ    $32, SI
	ADDQ    $64, DI
	DECQ    CX
	JNZ     word
	VZEROUPPER
	RET
