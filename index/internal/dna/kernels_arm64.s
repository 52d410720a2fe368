//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// All kernels keep the job in R0, read from R1 up to R2, and hold these of the rootView.
#define LINES  R19
#define SUPERS R20
#define FIRST  R21
#define ROWS   R22

#define SETUP \
	MOVD job+0(FP), R0;               \
	MOVD rootView_lines(R0), LINES;   \
	MOVD rootView_supers(R0), SUPERS; \
	ADD  $rootView_first, R0, FIRST;  \
	MOVD rootView_rows(R0), ROWS

// LINE_OF sets line to the address of a row's line.
#define LINE_OF(row, line) \
	LSR $const_LineShift, row, line; \
	ADD line<<6, LINES, line

// WORDS_OF sets R12 to the half of its line that a row lies in, and R13 to the line moved on by so many words.
#define WORDS_OF(row, line) \
	UBFX $6, row, $1, R12; \
	ADD  R12<<3, line, R13

// STEP replaces row by the lane's first row plus the rank of the bits in R14, given the half in R12.
// In the first half the bits from row on are taken off the line's count. It overwrites R12 to R15.
#define STEP(row, line, lane) \
	SUB     $1, R12;                     \
	MOVD    $-1, R13;                    \
	LSL     row, R13;                    \
	EOR     R12, R13;                    \
	BIC     R13, R14;                    \
	FMOVD   R14, F0;                     \
	VCNT    V0.B8, V0.B8;                \
	VUADDLV V0.B8, V0;                   \
	LSR     $const_SuperShift, row, row; \
	ADD     row<<6, SUPERS, row;         \
	MOVD    (row)(lane<<3), row;         \
	MOVD    (FIRST)(lane<<3), R13;       \
	ADD     lane<<1, lane, R15;          \
	MOVWU   (line)(R15), R15;            \
	AND     $const_countMask, R15;       \
	ADD     R13, row;                    \
	SUB     R12, R15;                    \
	ADD     R15, row;                    \
	FMOVD   F0, R14;                     \
	EOR     R12, R14;                    \
	ADD     R14, row

// STORED_AS sets R14 to the rows that hold a base, given its two bits, each spread over a word.
#define STORED_AS(low, high) \
	MOVD Line_Low(R13), R14;  \
	MOVD Line_High(R13), R15; \
	EON  low, R14;            \
	EOR  high, R15;           \
	BIC  R15, R14

// BASE_AT sets R10 to the base of a row and R14 to the rows that hold it. It overwrites R15 to R17.
#define BASE_AT(row) \
	MOVD Line_Low(R13), R14;  \
	MOVD Line_High(R13), R15; \
	LSR  row, R14, R16;       \
	LSR  row, R15, R17;       \
	AND  $1, R16, R10;        \
	BFI  $1, R17, $1, R10;    \
	SBFX $0, R16, $1, R16;    \
	SBFX $0, R17, $1, R17;    \
	EON  R16, R14;            \
	EOR  R17, R15;            \
	BIC  R15, R14

// BASES_BEFORE sums the four counts of a line, which cannot carry out of 24 bits.
#define BASES_BEFORE(line, sum) \
	MOVWU (line), sum;  \
	MOVWU 3(line), R14; \
	ADD   R14, sum;     \
	MOVWU 6(line), R14; \
	ADD   R14, sum;     \
	MOVWU 9(line), R14; \
	ADD   R14, sum;     \
	AND   $const_countMask, sum

// FETCH_LINE prefetches the line of a row, which has half a byte for each.
#define FETCH_LINE(row) \
	ADD  row>>1, LINES, R12; \
	PRFM (R12), PLDL1KEEP

// func advanceCursors(job *cursorJob, active []Cursor, stopped, deferred *Cursor) (nActive, nStopped int)
//
// R3, R4 and R5 write the active, stopped and deferred cursors. R6 and R7 are the rows, R8 and R9
// their lines, and R10 the base. R11 holds At and End, and R26 Floor and Owner.
TEXT ·advanceCursors(SB), NOSPLIT, $0-64
	SETUP
	MOVD  active_base+8(FP), R1
	MOVD  active_len+16(FP), R2
	ADD   R2<<5, R1, R2
	MOVD  R1, R3
	MOVD  stopped+32(FP), R4
	MOVD  deferred+40(FP), R5
	MOVD  cursorJob_bases(R0), R23
	MOVD  cursorJob_limits(R0), R24
	MOVBU cursorJob_throughCodes(R0), R25

next:
	LDP   Cursor_At(R1), (R11, R26)
	LDP.P 32(R1), (R6, R7)
	CMP   ROWS, R6
	CCMP  LS, R7, ROWS, $2
	BHI   postpone
	SUBW  $1, R11, R10
	MOVBU (R23)(R10), R10
	AND   $3, R10
	LINE_OF(R6, R8)
	LINE_OF(R7, R9)
	MOVBU const_rareByte(R8), R12
	MOVBU const_rareByte(R9), R13
	ORR   R13, R12
	CBNZ  R12, flagged
	CBNZ  R25, between

step:
	SBFX $0, R10, $1, R16
	SBFX $1, R10, $1, R17
	WORDS_OF(R6, R8)
	STORED_AS(R16, R17)
	STEP(R6, R8, R10)
	WORDS_OF(R7, R9)
	STORED_AS(R16, R17)
	STEP(R7, R9, R10)

	// The flags become NE if the cursor goes on. One that stops prefetches only the first line.
	SUB   $1, R11
	LSR   $32, R11, R12
	SUBW  R11, R12
	MOVD  $63, R13
	CMP   R13, R12
	CSEL  LO, R12, R13, R12
	MOVD  (R24)(R12<<3), R12
	SUB   R6, R7, R13
	CMP   R12, R13
	CCMPW GT, R11, R26, $4
	CSEL  NE, R3, R4, R12
	STP   (R6, R7), (R12)
	STP   (R11, R26), Cursor_At(R12)
	ADD   $32, R12
	CSEL  NE, R12, R3, R3
	CSEL  EQ, R12, R4, R4
	CSEL  NE, R6, ZR, R6
	CSEL  NE, R7, ZR, R7
	FETCH_LINE(R6)
	FETCH_LINE(R7)

advance:
	CMP  R2, R1
	BLO  next
	MOVD active_base+8(FP), R1
	SUB  R1, R3
	LSR  $5, R3
	MOVD R3, nActive+48(FP)
	MOVD stopped+32(FP), R1
	SUB  R1, R4
	LSR  $5, R4
	MOVD R4, nStopped+56(FP)
	RET

between:
	// Neither line has a rare symbol; those between have none if all their rows are counted.
	EOR  R6, R7, R12
	LSR  $const_SuperShift, R12
	CBNZ R12, postpone
	BASES_BEFORE(R8, R12)
	BASES_BEFORE(R9, R13)
	SUB  R12, R13
	SUB  R8, R9, R12
	CMP  R12<<1, R13
	BEQ  step
	B    postpone

flagged:
	// Rare symbols are stored as A, so they matter only to a step by A or through codes.
	CBNZ R25, postpone
	CBNZ R10, step

postpone:
	STP   (R11, R26), Cursor_At(R5)
	STP.P (R6, R7), 32(R5)
	B     advance

// func stepPlainWalks(job *walkJob, walking []walk, arrived *walk) (left, rare int)
//
// R3 and R4 write the walks that go on and those that arrived, and R5 counts the rare ones.
// R6 is the row, R7 the slot and steps, R8 the line, R9 its marks and R11 whether the row is marked.
TEXT ·stepPlainWalks(SB), NOSPLIT, $0-56
	SETUP
	MOVD walking_base+8(FP), R1
	MOVD walking_len+16(FP), R2
	ADD  R2<<4, R1, R2
	MOVD R1, R3
	MOVD arrived+32(FP), R4
	MOVD ZR, R5
	MOVD walkJob_samples(R0), R23
	MOVD walkJob_sampleWidth(R0), R24
	MOVD $const_markLane, R25
	MOVD $(1<<32), R26

next:
	LDP.P 16(R1), (R6, R7)
	CMP   ROWS, R6
	BHS   postpone
	LINE_OF(R6, R8)
	WORDS_OF(R6, R8)
	BASE_AT(R6)
	MOVD  Line_Marks(R13), R9
	LSR   R6, R9, R11
	ANDS  $1, R11
	CSEL  NE, R9, R14, R14
	CSEL  NE, R25, R10, R10
	MOVBU const_rareByte(R8), R13
	CBNZ  R13, flagged

step:
	// The flags are still NE for a walk that arrives. Steps lie above the slot.
	STEP(R6, R8, R10)
	ADD  R26, R7, R12
	CSEL NE, R7, R12, R7
	CSEL NE, R4, R3, R12
	STP.P (R6, R7), 16(R12)
	CSEL NE, R12, R4, R4
	CSEL EQ, R12, R3, R3
	MUL  R24, R6, R12
	ADD  R12>>3, R23, R12
	ADD  R6>>1, LINES, R13
	CSEL NE, R12, R13, R12
	PRFM (R12), PLDL1KEEP

advance:
	CMP  R2, R1
	BLO  next
	MOVD walking_base+8(FP), R1
	SUB  R1, R3
	LSR  $4, R3
	MOVD R3, left+40(FP)
	MOVD R5, rare+48(FP)
	RET

flagged:
	CBNZ R10, step

postpone:
	MVN   R6, R6
	ORR   $(1<<63), R6
	STP.P (R6, R7), 16(R3)
	ADD   $1, R5
	B     advance

// func stepPlainSampleWalks(job *walkJob, walks []sampleWalk, found *foundSample) (nFound, rare int)
//
// R3 writes the samples and R5 counts the rare walks. R6 is the row and R8 its line.
TEXT ·stepPlainSampleWalks(SB), NOSPLIT, $0-56
	SETUP
	MOVD walks_base+8(FP), R1
	MOVD walks_len+16(FP), R2
	MOVD $sampleWalk__size, R3
	MADD R3, R1, R2, R2
	MOVD found+32(FP), R3
	MOVD ZR, R5
	MOVD walkJob_samples(R0), R23
	MOVD walkJob_sampleWidth(R0), R24
	MOVD $const_markLane, R25

next:
	MOVD sampleWalk_row(R1), R6
	LINE_OF(R6, R8)
	WORDS_OF(R6, R8)
	MOVD Line_Marks(R13), R14
	LSR  R6, R14, R11
	TBZ  $0, R11, step

	MOVD R6, R7
	STEP(R7, R8, R25)
	MUL  R24, R7
	MOVD sampleWalk_value(R1), R9
	MOVD R7, foundSample_bit(R3)
	MOVD R9, foundSample_value(R3)
	ADD  $foundSample__size, R3
	SUB  $1, R9
	MOVD R9, sampleWalk_value(R1)
	ADD  R7>>3, R23, R7
	PRFM (R7), PLDL1KEEP
	WORDS_OF(R6, R8)

step:
	// Rare symbols are stored as A, so they spoil only its rank, and only in their half of the line.
	BASE_AT(R6)
	MOVBU const_rareByte(R8), R13
	LSL   $2, R12, R11
	LSR   R11, R13
	TST   $15, R13
	CCMP  NE, R10, $0, $0
	BEQ   postpone
	STEP(R6, R8, R10)
	FETCH_LINE(R6)

store:
	MOVD R6, sampleWalk_row(R1)
	ADD  $sampleWalk__size, R1
	CMP  R2, R1
	BLO  next
	MOVD found+32(FP), R1
	SUB  R1, R3
	LSR  $4, R3
	MOVD R3, nFound+40(FP)
	MOVD R5, rare+48(FP)
	RET

postpone:
	MVN R6, R6
	ADD $1, R5
	B   store
