//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SHIFT_BASE shifts one plane of four words, which lies in two registers.
#define SHIFT_BASE(j, here0, here1, next0, next1) \
	VUSHR  $j, here0.D2, V16.D2;      \
	VUSHR  $j, here1.D2, V17.D2;      \
	VSLI   $(64-j), next0.D2, V16.D2; \
	VSLI   $(64-j), next1.D2, V17.D2; \
	VST1.P [V16.D2, V17.D2], 32(R0)

#define SHIFT(j) \
	SHIFT_BASE(j, V0, V4, V8, V12);  \
	SHIFT_BASE(j, V1, V5, V9, V13);  \
	SHIFT_BASE(j, V2, V6, V10, V14); \
	SHIFT_BASE(j, V3, V7, V11, V15)

// func shiftGroups(groups []shiftedGroup, window []seq.Planes)
TEXT ·shiftGroups(SB), NOSPLIT, $0-48
	MOVD groups_base+0(FP), R0
	MOVD groups_len+8(FP), R2
	MOVD window_base+24(FP), R1
	ADD  $32, R1, R3

group:
	VLD4.P  64(R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD4.P  64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD4.P  64(R3), [V8.D2, V9.D2, V10.D2, V11.D2]
	VLD4.P  64(R3), [V12.D2, V13.D2, V14.D2, V15.D2]
	FSTPQ.P (F0, F4), 32(R0)
	FSTPQ.P (F1, F5), 32(R0)
	FSTPQ.P (F2, F6), 32(R0)
	FSTPQ.P (F3, F7), 32(R0)
	SHIFT(1)
	SHIFT(2)
	SHIFT(3)
	SHIFT(4)
	SHIFT(5)
	SHIFT(6)
	SHIFT(7)
	SUB     $1, R2
	CBNZ    R2, group
	RET

// PLANE_OF sets to to the first group's plane for base j of the tile in R6.
#define PLANE_OF(j, to) \
	UBFX $(8*j), R6, $2, to; \
	ADD  to<<5, R1, to

// AND_PLANE narrows the matches in V0 and V1 by base j, and moves its plane on to the next group.
#define AND_PLANE(j, plane) \
	FLDPQ (128*j)(plane), (F2, F3); \
	ADD   $1024, plane;             \
	VAND  V2.B16, V0.B16, V0.B16;   \
	VAND  V3.B16, V1.B16, V1.B16

// func matchTiles(found []tileMatches, groups []shiftedGroup, bases []byte, stride int) int
//
// R0 writes, and moves on only after a match, which R16 counts. R5 is the tile's offset and R7 the group.
TEXT ·matchTiles(SB), NOSPLIT, $0-88
	MOVD  found_base+0(FP), R0
	MOVD  groups_base+24(FP), R1
	MOVD  groups_len+32(FP), R2
	MOVD  bases_base+48(FP), R3
	MOVD  bases_len+56(FP), R4
	SUB   $const_tileLength, R4
	MOVD  stride+72(FP), R17
	MOVD  ZR, R5
	MOVD  ZR, R16
	VMOVQ $0x0000000200000001, $0x0000000800000004, V4

tile:
	MOVD (R3)(R5), R6
	PLANE_OF(0, R8)
	PLANE_OF(1, R9)
	PLANE_OF(2, R10)
	PLANE_OF(3, R11)
	PLANE_OF(4, R12)
	PLANE_OF(5, R13)
	PLANE_OF(6, R14)
	PLANE_OF(7, R15)
	MOVD ZR, R7

group:
	FLDPQ  (R8), (F0, F1)
	ADD    $1024, R8
	AND_PLANE(1, R9)
	AND_PLANE(2, R10)
	AND_PLANE(3, R11)
	AND_PLANE(4, R12)
	AND_PLANE(5, R13)
	AND_PLANE(6, R14)
	AND_PLANE(7, R15)
	FSTPQ  (F0, F1), tileMatches_words(R0)
	STPW   (R5, R7), tileMatches_offset(R0)
	VCMTST V0.D2, V0.D2, V0.D2
	VCMTST V1.D2, V1.D2, V1.D2
	VUZP1  V1.S4, V0.S4, V0.S4
	VAND   V4.B16, V0.B16, V0.B16
	VADDV  V0.S4, V0
	FMOVS  F0, R6
	MOVW   R6, tileMatches_filled(R0)
	CMP    $0, R6
	ADD    $tileMatches__size, R0, R6
	CSEL   NE, R6, R0, R0
	CINC   NE, R16, R16
	ADD    $1, R7
	CMP    R2, R7
	BLO    group

	ADD  R17, R5
	CMP  R4, R5
	BLE  tile
	MOVD R16, ret+80(FP)
	RET
