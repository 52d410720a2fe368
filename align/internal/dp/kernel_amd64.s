//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// All kernels keep the kernel in AX, the gaps into a cell in Y0 to Y3, the last round's best
// scores in Y11 and all rounds' in Y12, twos in X13, the pair scores in X14, and unreachable in Y15.

#define SETUP \
	VMOVDQU  kernel_pairs(AX), X14; \
	VPCMPEQW Y15, Y15, Y15;         \
	VPABSB   X15, X13;              \
	VPADDB   X13, X13, X13;         \
	VPSLLW   $15, Y15, Y15;         \
	VMOVDQA  Y15, Y12

// FROM_NEXT moves each lane of y down by one, taking the last from next.
#define FROM_NEXT(next, y) \
	VPERM2I128 $0x21, next, y, Y4; \
	VPALIGNR   $2, y, Y4, y

// FROM_PREVIOUS sets to to y moved up by one lane, taking the first from previous.
#define FROM_PREVIOUS(previous, y, to) \
	VPERM2I128 $0x03, previous, y, Y4; \
	VPALIGNR   $14, Y4, y, to

#define LEAVE(kind, gap, score) \
	VPSUBSW (kernel_extend+32*kind)(AX), gap, gap; \
	VPSUBSW (kernel_open+32*kind)(AX), score, Y4;  \
	VPMAXSW Y4, gap, gap

// PAIRS starts 16 scores from those two anti-diagonals before.
#define PAIRS(query, target, before, score) \
	VMOVDQU   query, X4;         \
	VPAND     target, X4, X4;    \
	VPMINUB   X13, X4, X4;       \
	VPSHUFB   X4, X14, X4;       \
	VPMOVSXBW X4, Y4;            \
	VPADDSW   before, Y4, score; \
	VPMAXSW   kernel_floor(AX), score, score

// SCORES completes them. The gaps that changed lanes come last, as they arrive last.
#define SCORES(query, target, before, score, early0, early1, late0, late1) \
	PAIRS(query, target, before, score); \
	VPMAXSW early0, early1, Y4;          \
	VPMAXSW Y4, score, score;            \
	VPMAXSW late0, late1, Y4;            \
	VPMAXSW Y4, score, score

// LEAVE_ALL turns the gaps into 16 cells into those that leave them.
#define LEAVE_ALL(score, y0, y1, y2, y3) \
	LEAVE(0, y0, score); \
	LEAVE(1, y1, score); \
	LEAVE(2, y2, score); \
	LEAVE(3, y3, score)

#define CELLS(query, target, before, score, early0, early1, late0, late1) \
	SCORES(query, target, before, score, early0, early1, late0, late1); \
	LEAVE_ALL(score, Y0, Y1, Y2, Y3)

#define LOAD_GAPS(from) \
	VMOVDQU (from), Y0;   \
	VMOVDQU 32(from), Y1; \
	VMOVDQU 64(from), Y2; \
	VMOVDQU 96(from), Y3

#define STORE_GAPS(to) \
	VMOVDQU Y0, (to);   \
	VMOVDQU Y1, 32(to); \
	VMOVDQU Y2, 64(to); \
	VMOVDQU Y3, 96(to)

// HIGHEST puts the greatest lane of y in AX, by way of the least of 32767 minus each.
#define HIGHEST(y, x) \
	VEXTRACTI128 $1, y, X4;  \
	VPMAXSW      x, X4, X4;  \
	VPCMPEQW     X5, X5, X5; \
	VPSRLW       $1, X5, X5; \
	VPXOR        X5, X4, X4; \
	VPHMINPOSUW  X4, X4;     \
	VMOVD        X4, AX;     \
	XORL         $0x7fff, AX; \
	MOVWQSX      AX, AX

// func fillNarrow(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)
TEXT ·fillNarrow(SB), NOSPLIT, $0-64
	MOVQ    k+0(FP), AX
	MOVQ    scores+8(FP), DI
	MOVQ    gaps+16(FP), BX
	MOVQ    query+24(FP), SI
	MOVQ    target+32(FP), DX
	MOVQ    rounds+40(FP), CX
	SETUP
	LOAD_GAPS(BX)
	VMOVDQU (DI), Y6
	VMOVDQU 32(DI), Y7

round:
	ADDQ    $64, DI
	FROM_NEXT(Y15, Y2)
	FROM_NEXT(Y15, Y3)
	CELLS((SI)(CX*1), (DX), Y6, Y6, Y0, Y1, Y2, Y3)
	VMOVDQU Y6, (DI)
	FROM_PREVIOUS(Y15, Y0, Y0)
	FROM_PREVIOUS(Y15, Y1, Y1)
	CELLS(-1(SI)(CX*1), (DX), Y7, Y7, Y2, Y3, Y0, Y1)
	VMOVDQU Y7, 32(DI)
	VPMAXSW Y6, Y7, Y11
	VPMAXSW Y11, Y12, Y12
	INCQ    DX
	DECQ    CX
	JNZ     round

	STORE_GAPS(BX)
	HIGHEST(Y12, X12)
	MOVQ AX, best+48(FP)
	HIGHEST(Y11, X11)
	MOVQ AX, last+56(FP)
	VZEROUPPER
	RET

// func fillDouble(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)
//
// The gaps of the second vector are in Y7 to Y10. DI reads the scores two anti-diagonals back.
TEXT ·fillDouble(SB), NOSPLIT, $0-64
	MOVQ    k+0(FP), AX
	MOVQ    scores+8(FP), DI
	MOVQ    gaps+16(FP), BX
	MOVQ    query+24(FP), SI
	MOVQ    target+32(FP), DX
	MOVQ    rounds+40(FP), CX
	SETUP
	LOAD_GAPS(BX)
	VMOVDQU 128(BX), Y7
	VMOVDQU 160(BX), Y8
	VMOVDQU 192(BX), Y9
	VMOVDQU 224(BX), Y10

round:
	FROM_NEXT(Y9, Y2)
	FROM_NEXT(Y10, Y3)
	FROM_NEXT(Y15, Y9)
	FROM_NEXT(Y15, Y10)
	CELLS((SI)(CX*1), (DX), (DI), Y5, Y0, Y1, Y2, Y3)
	SCORES(16(SI)(CX*1), 16(DX), 32(DI), Y6, Y7, Y8, Y9, Y10)
	LEAVE_ALL(Y6, Y7, Y8, Y9, Y10)
	VMOVDQU Y5, 128(DI)
	VMOVDQU Y6, 160(DI)
	VPMAXSW Y5, Y6, Y11
	FROM_PREVIOUS(Y0, Y7, Y7)
	FROM_PREVIOUS(Y1, Y8, Y8)
	FROM_PREVIOUS(Y15, Y0, Y0)
	FROM_PREVIOUS(Y15, Y1, Y1)
	CELLS(-1(SI)(CX*1), (DX), 64(DI), Y5, Y2, Y3, Y0, Y1)
	SCORES(15(SI)(CX*1), 16(DX), 96(DI), Y6, Y9, Y10, Y7, Y8)
	LEAVE_ALL(Y6, Y7, Y8, Y9, Y10)
	VMOVDQU Y5, 192(DI)
	VMOVDQU Y6, 224(DI)
	VPMAXSW Y5, Y11, Y11
	VPMAXSW Y6, Y11, Y11
	VPMAXSW Y11, Y12, Y12
	ADDQ    $128, DI
	INCQ    DX
	DECQ    CX
	JNZ     round

	STORE_GAPS(BX)
	VMOVDQU Y7, 128(BX)
	VMOVDQU Y8, 160(BX)
	VMOVDQU Y9, 192(BX)
	VMOVDQU Y10, 224(BX)
	HIGHEST(Y12, X12)
	MOVQ    AX, best+48(FP)
	HIGHEST(Y11, X11)
	MOVQ    AX, last+56(FP)
	VZEROUPPER
	RET

// func fillWide(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)
//
// DI reads the scores two anti-diagonals back, R9 is the lane and R10 its gaps.
TEXT ·fillWide(SB), NOSPLIT, $0-72
	MOVQ k+0(FP), AX
	MOVQ scores+8(FP), DI
	MOVQ gaps+16(FP), BX
	MOVQ query+24(FP), SI
	MOVQ target+32(FP), DX
	MOVQ rounds+40(FP), CX
	MOVQ width+48(FP), R8
	ADDQ CX, SI
	SETUP

round:
	VMOVDQA Y15, Y11
	XORL    R9, R9
	MOVQ    BX, R10

odd:
	LOAD_GAPS(R10)
	FROM_NEXT(192(R10), Y2)
	FROM_NEXT(224(R10), Y3)
	CELLS((SI)(R9*1), (DX)(R9*1), (DI), Y6, Y0, Y1, Y2, Y3)
	VMOVDQU Y6, (DI)(R8*4)
	VPMAXSW Y6, Y11, Y11
	STORE_GAPS(R10)
	ADDQ    $32, DI
	ADDQ    $128, R10
	ADDQ    $16, R9
	CMPQ    R9, R8
	JB      odd

	DECQ    SI
	XORL    R9, R9
	MOVQ    BX, R10
	VMOVDQA Y15, Y9
	VMOVDQA Y15, Y10

even:
	VMOVDQU (R10), Y7
	VMOVDQU 32(R10), Y8
	VMOVDQU 64(R10), Y2
	VMOVDQU 96(R10), Y3
	FROM_PREVIOUS(Y9, Y7, Y0)
	FROM_PREVIOUS(Y10, Y8, Y1)
	VMOVDQA Y7, Y9
	VMOVDQA Y8, Y10
	CELLS((SI)(R9*1), (DX)(R9*1), (DI), Y6, Y2, Y3, Y0, Y1)
	VMOVDQU Y6, (DI)(R8*4)
	VPMAXSW Y6, Y11, Y11
	STORE_GAPS(R10)
	ADDQ    $32, DI
	ADDQ    $128, R10
	ADDQ    $16, R9
	CMPQ    R9, R8
	JB      even

	VPMAXSW Y11, Y12, Y12
	INCQ    DX
	DECQ    CX
	JNZ     round

	HIGHEST(Y12, X12)
	MOVQ AX, best+56(FP)
	HIGHEST(Y11, X11)
	MOVQ AX, last+64(FP)
	VZEROUPPER
	RET

// ONE_PRICE is CELLS for the gaps in Y0 and Y2 alone.
#define ONE_PRICE(query, target, before, score, early, late) \
	PAIRS(query, target, before, score); \
	VPMAXSW early, score, score;         \
	VPMAXSW late, score, score;          \
	LEAVE(0, Y0, score);                 \
	LEAVE(2, Y2, score)

// func fillNarrowOnePrice(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)
TEXT ·fillNarrowOnePrice(SB), NOSPLIT, $0-64
	MOVQ    k+0(FP), AX
	MOVQ    scores+8(FP), DI
	MOVQ    gaps+16(FP), BX
	MOVQ    query+24(FP), SI
	MOVQ    target+32(FP), DX
	MOVQ    rounds+40(FP), CX
	SETUP
	VMOVDQU (BX), Y0
	VMOVDQU 64(BX), Y2
	VMOVDQU (DI), Y6
	VMOVDQU 32(DI), Y7

round:
	ADDQ    $64, DI
	FROM_NEXT(Y15, Y2)
	ONE_PRICE((SI)(CX*1), (DX), Y6, Y6, Y0, Y2)
	VMOVDQU Y6, (DI)
	FROM_PREVIOUS(Y15, Y0, Y0)
	ONE_PRICE(-1(SI)(CX*1), (DX), Y7, Y7, Y2, Y0)
	VMOVDQU Y7, 32(DI)
	VPMAXSW Y6, Y7, Y11
	VPMAXSW Y11, Y12, Y12
	INCQ    DX
	DECQ    CX
	JNZ     round

	VMOVDQU Y0, (BX)
	VMOVDQU Y2, 64(BX)
	HIGHEST(Y12, X12)
	MOVQ    AX, best+48(FP)
	HIGHEST(Y11, X11)
	MOVQ    AX, last+56(FP)
	VZEROUPPER
	RET

// func fillWideOnePrice(k *kernel, scores, gaps *int16, query, target *byte, rounds, width int) (best, last int)
//
// It fills a round's two anti-diagonals together. DI and R11 read the scores of the two before them,
// R9 is the lane and R10 its gaps, and Y9 holds the deletions that left the 16 lanes before.
TEXT ·fillWideOnePrice(SB), NOSPLIT, $0-72
	MOVQ k+0(FP), AX
	MOVQ scores+8(FP), DI
	MOVQ gaps+16(FP), BX
	MOVQ query+24(FP), SI
	MOVQ target+32(FP), DX
	MOVQ rounds+40(FP), CX
	MOVQ width+48(FP), R8
	ADDQ CX, SI
	SETUP

round:
	VMOVDQA Y15, Y9
	VMOVDQA Y15, Y11
	XORL    R9, R9
	MOVQ    BX, R10
	LEAQ    (DI)(R8*2), R11

vector:
	VMOVDQU (R10), Y0
	VMOVDQU 64(R10), Y2
	FROM_NEXT(192(R10), Y2)
	ONE_PRICE((SI)(R9*1), (DX)(R9*1), (DI), Y6, Y0, Y2)
	VMOVDQU Y6, (DI)(R8*4)
	VMOVDQA Y0, Y8
	FROM_PREVIOUS(Y9, Y8, Y0)
	VMOVDQA Y8, Y9
	ONE_PRICE(-1(SI)(R9*1), (DX)(R9*1), (R11), Y7, Y2, Y0)
	VMOVDQU Y7, (R11)(R8*4)
	VMOVDQU Y0, (R10)
	VMOVDQU Y2, 64(R10)
	VPMAXSW Y6, Y11, Y11
	VPMAXSW Y7, Y11, Y11
	ADDQ    $32, DI
	ADDQ    $32, R11
	ADDQ    $128, R10
	ADDQ    $16, R9
	CMPQ    R9, R8
	JB      vector

	VPMAXSW Y11, Y12, Y12
	MOVQ    R11, DI
	DECQ    SI
	INCQ    DX
	DECQ    CX
	JNZ     round

	HIGHEST(Y12, X12)
	MOVQ AX, best+56(FP)
	HIGHEST(Y11, X11)
	MOVQ AX, last+64(FP)
	VZEROUPPER
	RET
