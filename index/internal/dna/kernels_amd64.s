//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// LINE_OF sets line to the address of a row's line.
#define LINE_OF(row, line) \
	MOVQ row, line;              \
	SHRQ $const_LineShift, line; \
	SHLQ $6, line;               \
	ADDQ rootView_lines(R15), line

// HALF_OF sets half to the word of its line that a row lies in.
#define HALF_OF(row, half) \
	MOVL row, half; \
	SHRL $6, half;  \
	ANDL $1, half

// STEP replaces row by the lane's first row plus the rank of the bits in word.
// It overwrites half, word and t.
#define STEP(row, line, lane, half, word, t) \
	DECQ    half;                            \
	ANDQ    word, half;                      \
	POPCNTQ half, half;                      \
	MOVL    row, t;                          \
	ANDL    $63, t;                          \
	BZHIQ   t, word, word;                   \
	POPCNTQ word, word;                      \
	SUBQ    half, word;                      \
	SHRQ    $const_SuperShift, row;          \
	SHLQ    $6, row;                         \
	ADDQ    rootView_supers(R15), row;       \
	MOVQ    (row)(lane*8), row;              \
	ADDQ    rootView_first(R15)(lane*8), row; \
	LEAQ    (lane)(lane*2), t;               \
	MOVL    (line)(t*1), t;                  \
	ANDL    $const_countMask, t;             \
	ADDQ    t, row;                          \
	ADDQ    word, row

// STEP_BASE steps row by the base in CX. It overwrites R10 to R12.
#define STEP_BASE(row, line) \
	HALF_OF(row, R10);                \
	MOVL CX, R11;                     \
	ANDL $1, R11;                     \
	DECQ R11;                         \
	XORQ Line_Low(line)(R10*8), R11;  \
	MOVL CX, R12;                     \
	SHRL $1, R12;                     \
	DECQ R12;                         \
	XORQ Line_High(line)(R10*8), R12; \
	ANDQ R12, R11;                    \
	STEP(row, line, CX, R10, R11, R12)

// BASES_BEFORE sums the four counts of a line, which cannot carry out of 24 bits.
#define BASES_BEFORE(line, sum) \
	MOVL (line), sum;  \
	ADDL 3(line), sum; \
	ADDL 6(line), sum; \
	ADDL 9(line), sum; \
	ANDL $const_countMask, sum

// UNLESS_BURST goes to a label unless a multiple of burstLength elements lies between SI and R14.
#define UNLESS_BURST(size, label) \
	MOVL  R14, R10;                          \
	SUBL  SI, R10;                           \
	TESTL $(size*const_burstLength-1), R10; \
	JNZ   label

// FETCH_LINE prefetches the line of a row, given the first line in R9. A line has half a byte for
// each row. A complemented row gives no valid address, which costs nothing.
#define FETCH_LINE(row) \
	MOVQ       row, AX; \
	SHRQ       $1, AX;  \
	PREFETCHT0 (R9)(AX*1)

// func advanceCursors(job *cursorJob, active []Cursor, stopped, deferred *Cursor) (nActive, nStopped int)
//
// SI reads cursors up to R14; DI and R13 write the active and the stopped ones.
// AX and BX are the rows, R8 and R9 their lines, DX is At after the step and CX the base.
TEXT ·advanceCursors(SB), NOSPLIT, $16-64
	MOVQ job+0(FP), R15
	MOVQ active_base+8(FP), SI
	MOVQ active_len+16(FP), R14
	SHLQ $5, R14
	ADDQ SI, R14
	MOVQ SI, DI
	MOVQ stopped+32(FP), R13
	MOVQ deferred+40(FP), AX
	MOVQ AX, nextDeferred-8(SP)
	MOVQ DI, fetched-16(SP)

next:
	MOVQ    (SI), AX
	MOVQ    8(SI), BX
	CMPQ    AX, rootView_rows(R15)
	JA      postpone
	CMPQ    BX, rootView_rows(R15)
	JA      postpone
	MOVL    Cursor_At(SI), DX
	DECL    DX
	MOVQ    cursorJob_bases(R15), CX
	MOVBLZX (CX)(DX*1), CX
	ANDL    $3, CX
	LINE_OF(AX, R8)
	LINE_OF(BX, R9)
	MOVBLZX const_rareByte(R8), R10
	ORB     const_rareByte(R9), R10
	JNZ     flagged
	CMPB    cursorJob_throughCodes(R15), $0
	JNE     between

step:
	STEP_BASE(AX, R8)
	STEP_BASE(BX, R9)

	// R10 becomes all ones if the cursor goes on.
	MOVL    Cursor_End(SI), R10
	SUBL    DX, R10
	MOVL    $63, R11
	CMPL    R10, R11
	CMOVLHI R11, R10
	MOVQ    cursorJob_limits(R15), R11
	MOVQ    (R11)(R10*8), R10
	ADDQ    AX, R10
	SUBQ    BX, R10
	MOVL    Cursor_Floor(SI), R11
	SUBQ    DX, R11
	ANDQ    R11, R10
	SARQ    $63, R10

	MOVL    Cursor_End(SI), R11
	SHLQ    $32, R11
	ORQ     R11, DX
	MOVQ    Cursor_Floor(SI), R12
	MOVQ    R13, R11
	TESTQ   R10, R10
	CMOVQNE DI, R11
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
	UNLESS_BURST(32, next)
	MOVQ fetched-16(SP), R8
	MOVQ DI, fetched-16(SP)
	MOVQ rootView_lines(R15), R9
	JMP  fetchMore

fetch:
	FETCH_LINE((R8))
	FETCH_LINE(8(R8))
	ADDQ $32, R8

fetchMore:
	CMPQ R8, DI
	JB   fetch
	CMPQ SI, R14
	JB   next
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
	MOVQ  Line_Low(R8)(R10*8), R11
	ORQ   Line_High(R8)(R10*8), R11
	NOTQ  R11
	SHRXQ AX, R11, R11
	MOVQ  BX, R10
	SUBQ  AX, R10
	BZHIQ R10, R11, R11

	// R10 gets a bit for each row of the half that lies in a flagged group of 16.
	HALF_OF(AX, R12)
	SHLL    $2, R12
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
// SI reads walks up to R14; DI and R13 write those that go on and those that arrived.
// AX is the row, R8 its line, CX the lane to rank and BX whether the row is marked.
TEXT ·stepPlainWalks(SB), NOSPLIT, $16-56
	MOVQ job+0(FP), R15
	MOVQ walking_base+8(FP), SI
	MOVQ walking_len+16(FP), R14
	SHLQ $4, R14
	ADDQ SI, R14
	MOVQ SI, DI
	MOVQ arrived+32(FP), R13
	MOVQ $0, rare+48(FP)
	MOVQ DI, fetchedLines-8(SP)
	MOVQ R13, fetchedSamples-16(SP)

next:
	MOVQ  walk_row(SI), AX
	CMPQ  AX, rootView_rows(R15)
	JAE   postpone
	LINE_OF(AX, R8)
	HALF_OF(AX, R10)
	MOVQ  Line_Low(R8)(R10*8), R11
	MOVQ  Line_High(R8)(R10*8), R12
	MOVQ  Line_Marks(R8)(R10*8), R9
	SHRXQ AX, R11, CX
	SHRXQ AX, R12, DX
	SHRXQ AX, R9, BX
	ANDL  $1, CX
	ANDL  $1, DX
	ANDL  $1, BX
	CMPB  const_rareByte(R8), $0
	JNE   flagged

step:
	DECQ    CX
	DECQ    DX
	XORQ    CX, R11
	XORQ    DX, R12
	ANDQ    R12, R11
	LEAQ    3(CX)(DX*2), CX
	MOVL    $const_markLane, DX
	TESTL   BX, BX
	CMOVQNE R9, R11
	CMOVQNE DX, CX
	STEP(AX, R8, CX, R10, R11, R12)

	// R11 becomes where the walk is written.
	MOVQ    DI, R11
	TESTL   BX, BX
	CMOVQNE R13, R11
	SHLL    $4, BX
	ADDQ    BX, R13
	XORL    $16, BX
	ADDQ    BX, DI

	// Steps lie above the slot, so this adds one to them for a walk that goes on.
	SHLQ $28, BX
	ADDQ walk_slot(SI), BX
	MOVQ AX, walk_row(R11)
	MOVQ BX, walk_slot(R11)

advance:
	ADDQ $16, SI
	UNLESS_BURST(16, next)
	MOVQ fetchedLines-8(SP), R8
	MOVQ DI, fetchedLines-8(SP)
	MOVQ rootView_lines(R15), R9
	JMP  moreLines

fetchLine:
	FETCH_LINE(walk_row(R8))
	ADDQ $16, R8

moreLines:
	CMPQ R8, DI
	JB   fetchLine
	MOVQ fetchedSamples-16(SP), R8
	MOVQ R13, fetchedSamples-16(SP)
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
	CMPQ SI, R14
	JB   next
	SUBQ walking_base+8(FP), DI
	SHRQ $4, DI
	MOVQ DI, left+40(FP)
	RET

flagged:
	TESTL BX, BX
	JNZ   step
	TESTL CX, CX
	JNZ   step
	TESTL DX, DX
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
// SI runs through the walks up to R14, DI writes the samples and R13 counts the rare walks.
// AX is the row, R8 its line and R9 its half.
TEXT ·stepPlainSampleWalks(SB), NOSPLIT, $0-56
	MOVQ   job+0(FP), R15
	MOVQ   walks_base+8(FP), SI
	MOVQ   walks_len+16(FP), R14
	IMULQ  $sampleWalk__size, R14
	ADDQ   SI, R14
	MOVQ   found+32(FP), DI
	XORL   R13, R13

next:
	MOVQ sampleWalk_row(SI), AX
	LINE_OF(AX, R8)
	HALF_OF(AX, R9)
	MOVQ Line_Marks(R8)(R9*8), R11
	BTQ  AX, R11
	JCC  step

	MOVQ       AX, BX
	MOVL       R9, R10
	MOVL       $const_markLane, CX
	STEP(BX, R8, CX, R10, R11, R12)
	IMULQ      walkJob_sampleWidth(R15), BX
	MOVQ       BX, foundSample_bit(DI)
	MOVQ       sampleWalk_value(SI), BX
	MOVQ       BX, foundSample_value(DI)
	DECQ       sampleWalk_value(SI)
	ADDQ       $foundSample__size, DI

step:
	SHRXQ AX, Line_Low(R8)(R9*8), CX
	SHRXQ AX, Line_High(R8)(R9*8), DX
	ANDL  $1, CX
	ANDL  $1, DX
	LEAL  (CX)(DX*2), CX

	// Rare symbols are stored as A, so they spoil only its rank, and only in their half of the line.
	MOVBLZX const_rareByte(R8), DX
	SHLL    $2, R9
	SHRXL   R9, DX, DX
	LEAL    -1(CX), BX
	SHRL    $28, BX
	TESTL   BX, DX
	JNZ     postpone
	STEP_BASE(AX, R8)

store:
	MOVQ AX, sampleWalk_row(SI)
	ADDQ $sampleWalk__size, SI
	CMPQ SI, R14
	JB   next
	MOVQ walks_base+8(FP), SI
	MOVQ rootView_lines(R15), R9

fetchLine:
	FETCH_LINE(sampleWalk_row(SI))
	ADDQ $sampleWalk__size, SI
	CMPQ SI, R14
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
