//go:build !purego

#include "textflag.h"

// COUNT takes 1 from each of 32 places at which the text has the letter in V16.
#define COUNT(offset, low, high) \
	FLDPQ offset(R1), (F17, F18);      \
	VCMEQ V16.B16, V17.B16, V17.B16;   \
	VCMEQ V16.B16, V18.B16, V18.B16;   \
	VADD  V17.B16, low.B16, low.B16;   \
	VADD  V18.B16, high.B16, high.B16

// STORE writes the top bits of 32 places.
#define STORE(offset, low, high) \
	VCMTST V19.B16, low.B16, low.B16;   \
	VCMTST V19.B16, high.B16, high.B16; \
	VAND   V20.B16, low.B16, low.B16;   \
	VAND   V20.B16, high.B16, high.B16; \
	VADDP  high.B16, low.B16, V16.B16;  \
	VADDP  V16.B16, V16.B16, V16.B16;   \
	VADDP  V16.B16, V16.B16, V16.B16;   \
	FMOVS  F16, offset(R0)

#define START(low, high) \
	VDUP R3, low.B16; \
	VDUP R3, high.B16

// func scanBlock(hits *places, text *[blockPlaces + probeLength]byte, p *probe, need int)
TEXT ·scanBlock(SB), NOSPLIT, $0-32
	MOVD hits+0(FP), R0
	MOVD text+8(FP), R1
	MOVD p+16(FP), R2

	// Each place starts at need-1, so that enough matches make it negative.
	MOVD need+24(FP), R3
	SUB  $1, R3
	START(V0, V1)
	START(V2, V3)
	START(V4, V5)
	START(V6, V7)
	START(V8, V9)
	MOVD $16, R3

letter:
	VLD1R.P 1(R2), [V16.B16]
	COUNT(0, V0, V1)
	COUNT(32, V2, V3)
	COUNT(64, V4, V5)
	COUNT(96, V6, V7)
	COUNT(128, V8, V9)
	ADD     $1, R1
	SUB     $1, R3
	CBNZ    R3, letter

	VMOVI $0x80, V19.B16
	MOVD  $0x8040201008040201, R3
	VDUP  R3, V20.D2
	STORE(0, V0, V1)
	STORE(4, V2, V3)
	STORE(8, V4, V5)
	STORE(12, V6, V7)
	STORE(16, V8, V9)
	RET
