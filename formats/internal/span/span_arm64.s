//go:build !purego

#include "textflag.h"

// MEMBERS turns each byte of v into all ones if it is in the set, and else into zero.
#define MEMBERS(v) \
	VUSHR $4, v.B16, V2.B16;         \
	VAND  V18.B16, v.B16, v.B16;     \
	VTBL  V2.B16, [V17.B16], V2.B16; \
	VTBL  v.B16, [V16.B16], v.B16;   \
	VCMTST V2.B16, v.B16, v.B16

// func prefixNEON(rows *[16]byte, text []byte) int
//
// R2 is the place of a step and R3 that of the last, which overlaps the one before.
TEXT ·prefixNEON(SB), NOSPLIT, $0-40
	MOVD  rows+0(FP), R0
	MOVD  text_base+8(FP), R1
	MOVD  text_len+16(FP), R3
	SUB   $32, R3
	MOVD  ZR, R2
	VLD1  (R0), [V16.B16]
	MOVD  $0x8040201008040201, R4
	FMOVD R4, F17
	VMOVI $15, V18.B16

step:
	// The bytes are dealt to two registers in turn, and come together again as two bits each in R4.
	ADD  R2, R1, R4
	VLD2 (R4), [V0.B16, V1.B16]
	MEMBERS(V0)
	MEMBERS(V1)
	VSRI $6, V0.B16, V1.B16
	VSLI $4, V1.B16, V1.B16
	WORD $0x0f0c8421 // SHRN $4, V1.H8, V1.B8
	FMOVD F1, R4
	MVN  R4, R4
	CBNZ R4, found
	CMP  R3, R2
	BEQ  found
	ADD  $32, R2
	CMP  R3, R2
	CSEL LT, R2, R3, R2
	B    step

found:
	RBIT R4, R4
	CLZ  R4, R4
	ADD  R4>>1, R2
	MOVD R2, ret+32(FP)
	RET
