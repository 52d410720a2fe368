//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The kernels take 32 bytes at a time, in V0 and V1. R0 is dst, R1 is src, R2 the place of a step
// and R3 that of the last.

// 32 zero bytes, then 32 of all ones: the 32 bytes from offset n keep a step's last n bytes.
DATA tail<>+32(SB)/8, $-1
DATA tail<>+40(SB)/8, $-1
DATA tail<>+48(SB)/8, $-1
DATA tail<>+56(SB)/8, $-1
GLOBL tail<>(SB), RODATA|NOPTR, $64

#define SETUP \
	MOVD dst_base+0(FP), R0;  \
	MOVD src_base+24(FP), R1; \
	MOVD src_len+32(FP), R3;  \
	SUB  $32, R3;             \
	MOVD ZR, R2

#define LOAD \
	ADD  R2, R1, R4; \
	VLD1 (R4), [V0.B16, V1.B16]

#define STORE \
	ADD  R2, R0, R4; \
	VST1 [V0.B16, V1.B16], (R4)

// NEXT moves on by a step, or less to reach the last. It leaves LT unless the last is done.
#define NEXT \
	ADD  $32, R2, R4;    \
	CMP  R3, R4;         \
	CSEL LT, R4, R3, R4; \
	CMP  R3, R2;         \
	MOVD R4, R2

#define TABLE \
	MOVD  t+48(FP), R4;               \
	VLD1  (R4), [V16.B16, V17.B16]; \
	MOVBU table_other(R4), R4;        \
	VDUP  R4, V18.B16;                \
	VMOVI $0x40, V19.B16

#define LOOKUP(v) \
	VSUB V19.B16, v.B16, v.B16;            \
	VTBL v.B16, [V16.B16, V17.B16], v.B16; \
	VEOR V18.B16, v.B16, v.B16

#define BACKWARDS VMOVQ $0x08090a0b0c0d0e0f, $0x0001020304050607, V20

#define STORE_REVERSED \
	VTBL V20.B16, [V1.B16], V2.B16; \
	VTBL V20.B16, [V0.B16], V3.B16; \
	SUB  R2, R3, R4;                \
	ADD  R0, R4;                    \
	VST1 [V2.B16, V3.B16], (R4)

TEXT ·translateVector(SB), NOSPLIT, $0-56
	SETUP
	TABLE

step:
	LOAD
	LOOKUP(V0)
	LOOKUP(V1)
	STORE
	NEXT
	BLT step
	RET

TEXT ·translateReversedVector(SB), NOSPLIT, $0-56
	SETUP
	TABLE
	BACKWARDS

step:
	LOAD
	LOOKUP(V0)
	LOOKUP(V1)
	STORE_REVERSED
	NEXT
	BLT step
	RET

TEXT ·reverseVector(SB), NOSPLIT, $0-48
	SETUP
	BACKWARDS

step:
	LOAD
	STORE_REVERSED
	NEXT
	BLT step
	RET

TEXT ·packVector(SB), NOSPLIT, $0-56
	SETUP
	TABLE

step:
	ADD  R2, R1, R4
	VLD2 (R4), [V0.B16, V1.B16]
	LOOKUP(V0)
	LOOKUP(V1)
	VSLI $4, V0.B16, V1.B16
	ADD  R2>>1, R0, R4
	VST1 [V1.B16], (R4)
	NEXT
	BLT  step
	RET

TEXT ·phredVector(SB), NOSPLIT, $0-48
	SETUP
	VMOVI $const_PhredOffset, V16.B16

step:
	LOAD
	VSUB V16.B16, V0.B16, V0.B16
	VSUB V16.B16, V1.B16, V1.B16
	STORE
	NEXT
	BLT  step
	RET

// Go's assembler lacks these two. They take register numbers, in its order, for 16 bytes.
#define CMHS(m, n, d) WORD $(0x6e203c00 | m<<16 | n<<5 | d)
#define UMAXV(n, d)   WORD $(0x6e30a800 | n<<5 | d)

#define QUALITIES(from) \
	VLD1 (from), [V0.B16, V1.B16]; \
	VSUB V16.B16, V0.B16, V0.B16;  \
	VSUB V16.B16, V1.B16, V1.B16

// ADD_QUALITIES keeps the highest in V4 and sums those that count in V5. Two valid ones fit a byte.
#define ADD_QUALITIES \
	VUMAX   V0.B16, V4.B16, V4.B16; \
	VUMAX   V1.B16, V4.B16, V4.B16; \
	CMHS(17, 0, 2);                 \
	CMHS(17, 1, 3);                 \
	VAND    V2.B16, V0.B16, V0.B16; \
	VAND    V3.B16, V1.B16, V1.B16; \
	VADD    V1.B16, V0.B16, V0.B16; \
	VUADDLV V0.B16, V0;             \
	VADD    V0, V5

TEXT ·scoreVector(SB), NOSPLIT, $0-32
	MOVD  qual_base+0(FP), R1
	MOVD  qual_len+8(FP), R2
	VMOVI $const_PhredOffset, V16.B16
	VMOVI $const_minScoredQuality, V17.B16
	VMOVI $0, V4.B16
	VMOVI $0, V5.B16

step:
	QUALITIES(R1)
	ADD_QUALITIES
	ADD $32, R1
	SUB $32, R2
	CMP $32, R2
	BGE step

	ADD  R2, R1
	SUB  $32, R1
	QUALITIES(R1)
	MOVD $tail<>(SB), R4
	ADD  R2, R4
	VLD1 (R4), [V2.B16, V3.B16]
	VAND V2.B16, V0.B16, V0.B16
	VAND V3.B16, V1.B16, V1.B16
	ADD_QUALITIES

	UMAXV(4, 4)
	VMOV  V4.B[0], R4
	VMOV  V5.D[0], R0
	CMP   $(0x7e-const_PhredOffset), R4
	CSINV LS, R0, ZR, R0
	MOVD  R0, ret+24(FP)
	RET
