//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// TWO_PLANES loads two planes of four words, from the given byte of the first word on.
#define TWO_PLANES(at, first, second) \
	VMOVDQU     (at)(SI), X4;             \
	VMOVDQU     (at+32)(SI), X5;          \
	VINSERTI128 $1, (at+64)(SI), Y4, Y4;  \
	VINSERTI128 $1, (at+96)(SI), Y5, Y5;  \
	VPUNPCKLQDQ Y5, Y4, first;            \
	VPUNPCKHQDQ Y5, Y4, second

#define SHIFT(j, base, here, next) \
	VPSRLQ  $j, here, Y4;      \
	VPSLLQ  $(64-j), next, Y5; \
	VPOR    Y5, Y4, Y4;        \
	VMOVDQU Y4, (128*j+32*base)(DI)

#define SHIFTS(base, here, next) \
	VMOVDQU here, (32*base)(DI); \
	SHIFT(1, base, here, next);  \
	SHIFT(2, base, here, next);  \
	SHIFT(3, base, here, next);  \
	SHIFT(4, base, here, next);  \
	SHIFT(5, base, here, next);  \
	SHIFT(6, base, here, next);  \
	SHIFT(7, base, here, next)

// func shiftGroupsAVX2(groups []shiftedGroup, window []seq.Planes)
TEXT ·shiftGroupsAVX2(SB), NOSPLIT, $0-48
	MOVQ groups_base+0(FP), DI
	MOVQ groups_len+8(FP), CX
	MOVQ window_base+24(FP), SI

group:
	TWO_PLANES(0, Y0, Y1)
	TWO_PLANES(32, Y2, Y3)
	SHIFTS(0, Y0, Y2)
	SHIFTS(1, Y1, Y3)
	TWO_PLANES(16, Y0, Y1)
	TWO_PLANES(48, Y2, Y3)
	SHIFTS(2, Y0, Y2)
	SHIFTS(3, Y1, Y3)
	ADDQ $128, SI
	ADDQ $1024, DI
	DECQ CX
	JNZ  group
	VZEROUPPER
	RET

// PLANE_OF sets to to the place of a base's plane, for the base j of the tile at AX.
#define PLANE_OF(j, to) \
	MOVBLZX j(AX), to; \
	ANDL    $3, to;    \
	SHLL    $5, to

// func matchTilesAVX2(found []tileMatches, groups []shiftedGroup, bases []byte, stride int) int
//
// DI writes, and moves on only after a match. SI is the group, and CX has its number above the tile's offset.
TEXT ·matchTilesAVX2(SB), NOSPLIT, $0-88
	MOVQ  found_base+0(FP), DI
	MOVQ  groups_len+32(FP), BX
	SHLQ  $10, BX
	ADDQ  groups_base+24(FP), BX
	XORL  CX, CX
	VPXOR Y2, Y2, Y2

tile:
	MOVQ bases_base+48(FP), AX
	ADDQ CX, AX
	PLANE_OF(0, R8)
	PLANE_OF(1, R9)
	PLANE_OF(2, R10)
	PLANE_OF(3, R11)
	PLANE_OF(4, R12)
	PLANE_OF(5, R13)
	PLANE_OF(6, R14)
	PLANE_OF(7, R15)
	MOVQ groups_base+24(FP), SI
	MOVQ $(1<<32), DX

group:
	VMOVDQU   (SI)(R8*1), Y0
	VMOVDQU   128(SI)(R9*1), Y1
	VPAND     256(SI)(R10*1), Y0, Y0
	VPAND     384(SI)(R11*1), Y1, Y1
	VPAND     512(SI)(R12*1), Y0, Y0
	VPAND     640(SI)(R13*1), Y1, Y1
	VPAND     768(SI)(R14*1), Y0, Y0
	VPAND     896(SI)(R15*1), Y1, Y1
	VPAND     Y1, Y0, Y0
	VMOVDQU   Y0, tileMatches_words(DI)
	MOVQ      CX, tileMatches_offset(DI)
	VPCMPEQQ  Y2, Y0, Y0
	VMOVMSKPD Y0, AX
	XORL      $15, AX
	MOVL      AX, tileMatches_filled(DI)
	LEAQ      tileMatches__size(DI), AX
	CMOVQNE   AX, DI
	ADDQ      DX, CX
	ADDQ      $1024, SI
	CMPQ      SI, BX
	JB        group

	MOVL CX, CX
	ADDQ stride+72(FP), CX
	LEAQ const_tileLength(CX), AX
	CMPQ AX, bases_len+56(FP)
	JLE  tile

	MOVQ DI, AX
	SUBQ found_base+0(FP), AX
	XORL DX, DX
	MOVL $tileMatches__size, CX
	DIVL CX
	MOVQ AX, ret+80(FP)
	VZEROUPPER
	RET
