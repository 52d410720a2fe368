//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// In every kernel R15 points to the job and R14 to rankTables.

// LINE_OF sets line to the address of a row's line.
#define LINE_OF(row, line) \
	MOVQ row, line;  \
	SHRQ $1, line;   \
	ANDQ $-64, line; \
	ADDQ rootView_lines(R15), line

// HALF_OF sets half to the offset, 0 or 8, of a row's word in each plane of its line.
#define HALF_OF(row, half) \
	RORXL $3, row, half; \
	ANDL  $8, half

// OTHER_BASES sets word to the rows of a half that are not stored as the base in CX. It overwrites t.
#define OTHER_BASES(line, half, word, t) \
	MOVQ rankConstants_lowBit(R14)(CX*8), word; \
	XORQ Line_Low(line)(half*1), word;          \
	MOVQ rankConstants_highBit(R14)(CX*8), t;   \
	XORQ Line_High(line)(half*1), t;            \
	ORQ  t, word

// BASE_AT sets CX to the base that a row is stored as, and R11 to OTHER_BASES. It overwrites DX and R12.
#define BASE_AT(row, line, half) \
	MOVQ Line_Low(line)(half*1), R11;  \
	MOVQ Line_High(line)(half*1), R12; \
	BTQ  row, R11;                     \
	SBBQ CX, CX;                       \
	BTQ  row, R12;                     \
	SBBQ DX, DX;                       \
	XORQ CX, R11;                      \
	XORQ DX, R12;                      \
	ORQ  R12, R11;                     \
	LEAL (CX)(DX*2), CX;               \
	NEGL CX

// USE_LANE prepares STEP for the lane in CX: DX is its offset in a line, and BP its address in the first super.
#define USE_LANE \
	LEAL (CX)(CX*2), DX;           \
	MOVQ rootView_supers(R15), BP; \
	LEAQ (BP)(CX*8), BP

// STEP replaces row by the lane's first row plus the rank of the bits that are clear in word.
// It overwrites word and t.
#define STEP(row, line, half, word, t) \
	MOVBLZX row, t;                                       \
	ANDNQ   rankConstants_toMiddle(R14)(t*8), word, word; \
	POPCNTQ word, word;                                   \
	IMULQ   rankConstants_sign(R14)(half*1), word;        \
	SHRQ    $const_SuperShift, row;                       \
	SHLQ    $6, row;                                      \
	MOVQ    (BP)(row*1), row;                             \
	ADDQ    rootView_first(R15)(CX*8), row;               \
	MOVL    (line)(DX*1), t;                              \
	ANDL    $const_countMask, t;                          \
	ADDQ    t, row;                                       \
	ADDQ    word, row

// STEP_BASE steps row by the base in CX, after USE_LANE. It overwrites R10 to R12.
#define STEP_BASE(row, line) \
	HALF_OF(row, R10);                \
	OTHER_BASES(line, R10, R11, R12); \
	STEP(row, line, R10, R11, R12)

// BASES_BEFORE sums the four counts of a line, which cannot carry out of 24 bits.
#define BASES_BEFORE(line, sum) \
	MOVL (line), sum;  \
	ADDL 3(line), sum; \
	ADDL 6(line), sum; \
	ADDL 9(line), sum; \
	ANDL $const_countMask, sum

// START_BURST sets until to so many bytes after SI, or to end if that is nearer.
#define START_BURST(bytes, end, until) \
	LEAQ    (bytes)(SI), AX; \
	CMPQ    AX, end;         \
	CMOVQHI end, AX;         \
	MOVQ    AX, until

// FETCH_LINE prefetches the line of a row, given the first line in R9. A line has half a byte for
// each row. A complemented row gives no valid address, which costs nothing.
#define FETCH_LINE(row) \
	MOVQ       row, AX; \
	SHRQ       $1, AX;  \
	PREFETCHT0 (R9)(AX*1)

// func advanceCursors(job *cursorJob, active []Cursor, stopped, deferred *Cursor) (nActive, nStopped int)
//
// SI reads cursors; DI and R13 write the active and the stopped ones.
// AX and BX are the rows, R8 and R9 their lines, and CX is the base.
TEXT ·advanceCursors(SB), NOSPLIT, $32-64
	MOVQ job+0(FP), R15
	LEAQ ·rankTables(SB), R14
	MOVQ active_base+8(FP), SI
	MOVQ active_len+16(FP), AX
	SHLQ $5, AX
	ADDQ SI, AX
	MOVQ AX, end-24(SP)
	MOVQ SI, DI
	MOVQ stopped+32(FP), R13
	MOVQ deferred+40(FP), AX
	MOVQ AX, nextDeferred-8(SP)

burst:
	// Each cursor asks for two lines.
	START_BURST(Cursor__size*const_burstLength/2, end-24(SP), until-32(SP))
	MOVQ DI, unfetched-16(SP)

next:
	MOVQ    (SI), AX
	MOVQ    8(SI), BX
	CMPQ    AX, BX
	JA      postpone
	CMPQ    BX, rootView_rows(R15)
	JA      postpone
	MOVL    Cursor_At(SI), CX
	ADDQ    cursorJob_bases(R15), CX
	MOVBLZX -1(CX), CX
	ANDL    $3, CX
	LINE_OF(AX, R8)
	LINE_OF(BX, R9)
	MOVBLZX const_rareByte(R8), R10
	ORB     const_rareByte(R9), R10
	JNZ     flagged
	CMPB    cursorJob_throughCodes(R15), $0
	JNE     between

step:
	USE_LANE
	STEP_BASE(AX, R8)
	STEP_BASE(BX, R9)

	// DX holds At and End, R12 Floor and Owner, and R10 the matched length, up to that of the last limit.
	MOVQ    Cursor_At(SI), DX
	MOVQ    Cursor_Floor(SI), R12
	DECQ    DX
	MOVL    Cursor_End(SI), R10
	SUBL    DX, R10
	MOVL    $63, R11
	CMPL    R10, R11
	CMOVLHI R11, R10

	// The carry is set if the cursor goes on: it is above its floor, and has more rows than its limit.
	MOVQ    cursorJob_limits(R15), R11
	MOVQ    (R11)(R10*8), R10
	ADDQ    AX, R10
	CMPL    DX, R12
	CMOVQEQ BX, R10
	CMPQ    R10, BX
	MOVQ    R13, R11
	CMOVQCS DI, R11
	SBBL    R10, R10
	MOVQ    AX, (R11)
	MOVQ    BX, 8(R11)
	MOVQ    DX, Cursor_At(R11)
	MOVQ    R12, Cursor_Floor(R11)

	ANDL $32, R10
	ADDQ R10, DI
	XORL $32, R10
	ADDQ R10, R13

advance:
	ADDQ $32, SI
	CMPQ SI, until-32(SP)
	JB   next
	MOVQ unfetched-16(SP), R8
	MOVQ rootView_lines(R15), R9
	JMP  fetchMore

fetch:
	FETCH_LINE((R8))
	FETCH_LINE(8(R8))
	ADDQ $32, R8

fetchMore:
	CMPQ R8, DI
	JB   fetch
	CMPQ SI, end-24(SP)
	JB   burst
	SUBQ active_base+8(FP), DI
	SHRQ $5, DI
	MOVQ DI, nActive+48(FP)
	SUBQ stopped+32(FP), R13
	SHRQ $5, R13
	MOVQ R13, nStopped+56(FP)
	RET

between:
	// Neither line has a rare symbol; those between have none if all their rows are counted.
	MOVQ AX, R10
	XORQ BX, R10
	SHRQ $const_SuperShift, R10
	JNZ  postpone
	BASES_BEFORE(R8, R10)
	BASES_BEFORE(R9, R11)
	SUBQ R10, R11
	MOVQ R9, R10
	SUBQ R8, R10
	ADDQ R10, R10
	CMPQ R10, R11
	JEQ  step
	JMP  postpone

flagged:
	// Rare symbols are stored as A, so they matter only to a step by A or among rows that read A.
	TESTL CX, CX
	JZ    postpone
	CMPB  cursorJob_throughCodes(R15), $0
	JEQ   step
	MOVQ  AX, R10
	XORQ  BX, R10
	SHRQ  $6, R10
	JNZ   postpone
	HALF_OF(AX, R10)
	MOVQ  Line_Low(R8)(R10*1), R11
	ORQ   Line_High(R8)(R10*1), R11
	NOTQ  R11
	SHRXQ AX, R11, R11
	MOVQ  BX, R10
	SUBQ  AX, R10
	BZHIQ R10, R11, R11

	// R10 gets a bit for each row of the half that lies in a flagged group of 16.
	HALF_OF(AX, R12)
	SHRL    $1, R12
	MOVBLZX const_rareByte(R8), R10
	SHRXL   R12, R10, R10
	MOVQ    $0x0000200040008001, R12
	ANDL    $15, R10
	IMULQ   R12, R10
	MOVQ    $0x0001000100010001, R12
	ANDQ    R12, R10
	IMULQ   $0xffff, R10
	SHRXQ   AX, R10, R10
	TESTQ   R10, R11
	JZ      step

postpone:
	MOVQ   nextDeferred-8(SP), R10
	MOVOU  (SI), X0
	MOVOU  16(SI), X1
	MOVOU  X0, (R10)
	MOVOU  X1, 16(R10)
	ADDQ   $32, nextDeferred-8(SP)
	JMP    advance

// func stepPlainWalks(job *walkJob, walking []walk, arrived *walk) (left, rare int)
//
// SI reads walks; DI and R13 write those that go on and those that arrived.
// AX is the row, R8 its line, CX the lane to rank, and BX whether the row is marked.
TEXT ·stepPlainWalks(SB), NOSPLIT, $32-56
	MOVQ job+0(FP), R15
	LEAQ ·rankTables(SB), R14
	MOVQ walking_base+8(FP), SI
	MOVQ walking_len+16(FP), AX
	SHLQ $4, AX
	ADDQ SI, AX
	MOVQ AX, end-24(SP)
	MOVQ SI, DI
	MOVQ arrived+32(FP), R13
	MOVQ $0, rare+48(FP)

burst:
	START_BURST(walk__size*const_burstLength, end-24(SP), until-32(SP))
	MOVQ DI, unfetchedLines-8(SP)
	MOVQ R13, unfetchedSamples-16(SP)

next:
	MOVQ walk_row(SI), AX
	CMPQ AX, rootView_rows(R15)
	JAE  postpone
	LINE_OF(AX, R8)
	HALF_OF(AX, R10)
	BASE_AT(AX, R8, R10)
	MOVQ Line_Marks(R8)(R10*1), R9
	CMPB const_rareByte(R8), $0
	JNE  flagged

step:
	MOVL    $const_markLane, DX
	BTQ     AX, R9
	NOTQ    R9
	CMOVQCS R9, R11
	CMOVLCS DX, CX

	// R9 becomes where the walk is written.
	MOVQ    DI, R9
	CMOVQCS R13, R9
	SBBL    BX, BX
	USE_LANE
	STEP(AX, R8, R10, R11, R12)
	ANDL    $16, BX
	ADDQ    BX, R13
	XORL    $16, BX
	ADDQ    BX, DI

	// Steps lie above the slot, so this adds one to them for a walk that goes on.
	SHLQ $28, BX
	ADDQ walk_slot(SI), BX
	MOVQ AX, walk_row(R9)
	MOVQ BX, walk_slot(R9)

advance:
	ADDQ $16, SI
	CMPQ SI, until-32(SP)
	JB   next
	MOVQ unfetchedLines-8(SP), R8
	MOVQ rootView_lines(R15), R9
	JMP  moreLines

fetchLine:
	FETCH_LINE(walk_row(R8))
	ADDQ $16, R8

moreLines:
	CMPQ R8, DI
	JB   fetchLine
	MOVQ unfetchedSamples-16(SP), R8
	MOVQ walkJob_samples(R15), R9
	JMP  moreSamples

fetchSample:
	MOVQ       walk_row(R8), AX
	IMULQ      walkJob_sampleWidth(R15), AX
	SHRQ       $3, AX
	PREFETCHT0 (R9)(AX*1)
	ADDQ       $16, R8

moreSamples:
	CMPQ R8, R13
	JB   fetchSample
	CMPQ SI, end-24(SP)
	JB   burst
	SUBQ walking_base+8(FP), DI
	SHRQ $4, DI
	MOVQ DI, left+40(FP)
	RET

flagged:
	BTQ   AX, R9
	JCS   step
	TESTL CX, CX
	JNZ   step

postpone:
	BTRQ $63, AX
	NOTQ AX
	MOVQ walk_slot(SI), BX
	MOVQ AX, walk_row(DI)
	MOVQ BX, walk_slot(DI)
	ADDQ $16, DI
	INCQ rare+48(FP)
	JMP  advance

// func stepPlainSampleWalks(job *walkJob, walks []sampleWalk, found *foundSample) (nFound, rare int)
//
// SI runs through the walks, DI writes the samples and R13 counts the rare walks.
// AX is the row, R8 its line and R9 its half.
TEXT ·stepPlainSampleWalks(SB), NOSPLIT, $8-56
	MOVQ  job+0(FP), R15
	LEAQ  ·rankTables(SB), R14
	MOVQ  walks_base+8(FP), SI
	MOVQ  walks_len+16(FP), AX
	IMULQ $sampleWalk__size, AX
	ADDQ  SI, AX
	MOVQ  AX, end-8(SP)
	MOVQ  found+32(FP), DI
	XORL  R13, R13

next:
	MOVQ sampleWalk_row(SI), AX
	LINE_OF(AX, R8)
	HALF_OF(AX, R9)
	MOVQ Line_Marks(R8)(R9*1), R11
	BTQ  AX, R11
	JCC  step

	MOVQ  AX, BX
	NOTQ  R11
	MOVL  $const_markLane, CX
	USE_LANE
	STEP(BX, R8, R9, R11, R12)
	IMULQ walkJob_sampleWidth(R15), BX
	MOVQ  BX, foundSample_bit(DI)
	MOVQ  sampleWalk_value(SI), BX
	MOVQ  BX, foundSample_value(DI)
	DECQ  sampleWalk_value(SI)
	ADDQ  $foundSample__size, DI

step:
	BASE_AT(AX, R8, R9)

	// Rare symbols are stored as A, so they spoil only its rank, and only in their half of the line.
	MOVBLZX const_rareByte(R8), DX
	RORXL   $1, R9, R10
	SHRXL   R10, DX, DX
	LEAL    -1(CX), BX
	SHRL    $28, BX
	TESTL   BX, DX
	JNZ     postpone
	USE_LANE
	STEP(AX, R8, R9, R11, R12)

store:
	MOVQ AX, sampleWalk_row(SI)
	ADDQ $sampleWalk__size, SI
	CMPQ SI, end-8(SP)
	JB   next
	MOVQ walks_base+8(FP), SI
	MOVQ rootView_lines(R15), R9

fetchLine:
	FETCH_LINE(sampleWalk_row(SI))
	ADDQ $sampleWalk__size, SI
	CMPQ SI, end-8(SP)
	JB   fetchLine
	MOVQ found+32(FP), SI
	MOVQ walkJob_samples(R15), R9
	JMP  moreSamples

fetchSample:
	MOVQ       foundSample_bit(SI), AX
	SHRQ       $3, AX
	PREFETCHT0 (R9)(AX*1)
	ADDQ       $foundSample__size, SI

moreSamples:
	CMPQ SI, DI
	JB   fetchSample
	SUBQ found+32(FP), DI
	SHRQ $4, DI
	MOVQ DI, nFound+40(FP)
	MOVQ R13, rare+48(FP)
	RET

postpone:
	NOTQ AX
	INCQ R13
	JMP  store
