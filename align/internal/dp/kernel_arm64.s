//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both kernels go through the band 16 lanes at a time, two registers, and fill a round's odd and even
// anti-diagonal together. The four kinds of gap are in V0 to V7 and the scores in V8 and V9.
// V16 to V19 open a gap and V20 to V23 extend it. V24 is the floor, V25 the pair scores, V26 twos and
// V27 unreachable. V28 has all rounds' best scores and V29 the last round's. V30 and V31 hold the
// deletions that left the 8 lanes before.

// Go's assembler lacks the signed instructions. These take register numbers, in its order, for 8 lanes.
#define SQADD(m, n, d) WORD $(0x4e600c00 | m<<16 | n<<5 | d)
#define SQSUB(m, n, d) WORD $(0x4e602c00 | m<<16 | n<<5 | d)
#define SMAX(m, n, d)  WORD $(0x4e606400 | m<<16 | n<<5 | d)
#define SMAXV(n, d)    WORD $(0x4e70a800 | n<<5 | d)
#define SXTL(n, d)     WORD $(0x0f08a400 | n<<5 | d)
#define SXTL2(n, d)    WORD $(0x4f08a400 | n<<5 | d)

// R1 and R6 read the scores of the odd and even anti-diagonal before, and R7 and R8 write the new ones.
#define SETUP \
	MOVD  k+0(FP), R0;                \
	MOVD  scores+8(FP), R1;           \
	MOVD  gaps+16(FP), R2;            \
	MOVD  query+24(FP), R3;           \
	MOVD  target+32(FP), R4;          \
	MOVD  rounds+40(FP), R5;          \
	MOVD  width+48(FP), R9;           \
	FMOVQ (kernel_open+0)(R0), F16;    \
	FMOVQ (kernel_open+32)(R0), F17;   \
	FMOVQ (kernel_open+64)(R0), F18;   \
	FMOVQ (kernel_open+96)(R0), F19;   \
	FMOVQ (kernel_extend+0)(R0), F20;  \
	FMOVQ (kernel_extend+32)(R0), F21; \
	FMOVQ (kernel_extend+64)(R0), F22; \
	FMOVQ (kernel_extend+96)(R0), F23; \
	FMOVQ kernel_floor(R0), F24;      \
	FMOVQ kernel_pairs(R0), F25;      \
	VMOVI $2, V26.B16;                \
	MOVD  $0x8000, R10;               \
	VDUP  R10, V27.H8;                \
	VMOV  V27.B16, V28.B16

// R10 walks the gaps, R11 the query and R12 the target, and R13 counts the lanes left.
#define START_ROUND \
	ADD  R9<<1, R1, R6;    \
	ADD  R9<<2, R1, R7;    \
	ADD  R9<<2, R6, R8;    \
	MOVD R2, R10;          \
	ADD  R5, R3, R11;      \
	MOVD R4, R12;          \
	MOVD R9, R13;          \
	VMOV V27.B16, V29.B16; \
	VMOV V27.B16, V30.B16

#define END_ROUND \
	SMAX(29, 28, 28); \
	MOVD R6, R1;      \
	ADD  $1, R4;      \
	SUB  $1, R5

// PAIRS starts 16 scores from those before them, the query's letters in V11 and the target's in V10.
#define PAIRS(before) \
	VLD1.P 32(before), [V8.H8, V9.H8]; \
	VAND   V10.B16, V11.B16, V11.B16;  \
	VUMIN  V26.B16, V11.B16, V11.B16;  \
	VTBL   V11.B16, [V25.B16], V11.B16; \
	SXTL(11, 12);                      \
	SXTL2(11, 13);                     \
	SQADD(12, 8, 8);                   \
	SQADD(13, 9, 9);                   \
	SMAX(24, 8, 8);                    \
	SMAX(24, 9, 9)

#define ODD_PAIRS \
	VLD1.P 16(R12), [V10.B16]; \
	FMOVQ  (R11), F11;         \
	PAIRS(R1)

#define EVEN_PAIRS \
	FMOVQ -1(R11), F11; \
	ADD   $16, R11;     \
	PAIRS(R6)

// FROM_NEXT moves 16 lanes down by one, taking the last from memory.
#define FROM_NEXT(next, low, high) \
	FMOVQ next, F12;                       \
	VEXT  $2, high.B16, low.B16, low.B16; \
	VEXT  $2, V12.B16, high.B16, high.B16

// FROM_PREVIOUS moves them up by one, taking the first from previous, which it then sets to high.
#define FROM_PREVIOUS(previous, low, high) \
	VMOV high.B16, V12.B16;                    \
	VEXT $14, high.B16, low.B16, high.B16;     \
	VEXT $14, low.B16, previous.B16, low.B16; \
	VMOV V12.B16, previous.B16

#define ENTER(low, high) \
	SMAX(low, 8, 8); \
	SMAX(high, 9, 9)

// LEAVE turns the gaps of one kind into 16 cells into those that leave them.
#define LEAVE(open, extend, low, high) \
	SQSUB(extend, low, low);   \
	SQSUB(extend, high, high); \
	SQSUB(open, 8, 12);        \
	SQSUB(open, 9, 13);        \
	SMAX(12, low, low);        \
	SMAX(13, high, high)

#define LEAVE_FIRST \
	LEAVE(16, 20, 0, 1); \
	LEAVE(18, 22, 4, 5)

#define LEAVE_SECOND \
	LEAVE(17, 21, 2, 3); \
	LEAVE(19, 23, 6, 7)

#define STORE(to) \
	VST1.P [V8.H8, V9.H8], 32(to); \
	SMAX(8, 9, 12);                \
	SMAX(12, 29, 29)

#define RESULTS \
	SMAXV(28, 28);         \
	SMAXV(29, 29);         \
	VMOV V28.H[0], R0;     \
	VMOV V29.H[0], R1;     \
	MOVH R0, R0;           \
	MOVH R1, R1;           \
	MOVD R0, best+56(FP); \
	MOVD R1, last+64(FP)

// func fillOnePrice(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)
TEXT ·fillOnePrice(SB), NOSPLIT, $0-72
	SETUP

round:
	START_ROUND

vector:
	FLDPQ (R10), (F0, F1)
	FLDPQ 64(R10), (F4, F5)
	FROM_NEXT(192(R10), V4, V5)
	ODD_PAIRS
	ENTER(0, 1)
	ENTER(4, 5)
	LEAVE_FIRST
	STORE(R7)
	FROM_PREVIOUS(V30, V0, V1)
	EVEN_PAIRS
	ENTER(4, 5)
	ENTER(0, 1)
	LEAVE_FIRST
	STORE(R8)
	FSTPQ (F0, F1), (R10)
	FSTPQ (F4, F5), 64(R10)
	ADD   $128, R10
	SUB   $16, R13
	CBNZ  R13, vector

	END_ROUND
	CBNZ R5, round
	RESULTS
	RET

// func fillTwoPrices(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)
TEXT ·fillTwoPrices(SB), NOSPLIT, $0-72
	SETUP

round:
	START_ROUND
	VMOV V27.B16, V31.B16

vector:
	VLD1   (R10), [V0.H8, V1.H8, V2.H8, V3.H8]
	FLDPQ  64(R10), (F4, F5)
	FLDPQ  96(R10), (F6, F7)
	FROM_NEXT(192(R10), V4, V5)
	FROM_NEXT(224(R10), V6, V7)
	ODD_PAIRS
	ENTER(0, 1)
	ENTER(2, 3)
	ENTER(4, 5)
	ENTER(6, 7)
	LEAVE_FIRST
	LEAVE_SECOND
	STORE(R7)
	FROM_PREVIOUS(V30, V0, V1)
	FROM_PREVIOUS(V31, V2, V3)
	EVEN_PAIRS
	ENTER(4, 5)
	ENTER(6, 7)
	ENTER(0, 1)
	ENTER(2, 3)
	LEAVE_FIRST
	LEAVE_SECOND
	STORE(R8)
	VST1.P [V0.H8, V1.H8, V2.H8, V3.H8], 64(R10)
	VST1.P [V4.H8, V5.H8, V6.H8, V7.H8], 64(R10)
	SUB    $16, R13
	CBNZ   R13, vector

	END_ROUND
	CBNZ R5, round
	RESULTS
	RET
