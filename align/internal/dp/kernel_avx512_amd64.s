//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These kernels keep a band of 32 or 64 lanes in registers. They follow fillNarrow, with the gaps
// of the first 32 lanes in Z0 to Z3 and their scores in Z6 and Z7, and those of the next 32 in
// Z16 to Z19, Z8 and Z9. Z24 to Z27 open a gap and Z28 to Z31 extend it. Z10 is the floor.

#define PRICES(kind, open, extend) \
	VBROADCASTI64X4 (kernel_open+32*kind)(AX), open; \
	VBROADCASTI64X4 (kernel_extend+32*kind)(AX), extend

#define SETUP \
	MOVQ           k+0(FP), AX;           \
	MOVQ           scores+8(FP), DI;      \
	MOVQ           gaps+16(FP), BX;       \
	MOVQ           query+24(FP), SI;      \
	MOVQ           target+32(FP), DX;     \
	MOVQ           rounds+40(FP), CX;     \
	PRICES(0, Z24, Z28);                  \
	PRICES(1, Z25, Z29);                  \
	PRICES(2, Z26, Z30);                  \
	PRICES(3, Z27, Z31);                  \
	VBROADCASTI128 kernel_pairs(AX), Y14; \
	VPBROADCASTW   kernel_floor(AX), Z10; \
	MOVL           $0x80008000, R8;       \
	VPBROADCASTD   R8, Z15;               \
	MOVL           $0x02020202, R8;       \
	VPBROADCASTD   R8, Z13;               \
	VMOVDQA64      Z15, Z12

// In memory the kinds of gap lie together for every 16 lanes.
#define LOAD_KIND(offset, z) \
	VBROADCASTI64X4 (offset)(BX), z; \
	VINSERTI64X4    $1, (offset+128)(BX), z, z

#define STORE_KIND(offset, z) \
	VEXTRACTI64X4 $0, z, (offset)(BX); \
	VEXTRACTI64X4 $1, z, (offset+128)(BX)

#define EACH_KIND(MOVE, offset, z0, z1, z2, z3) \
	MOVE(offset, z0);    \
	MOVE(offset+32, z1); \
	MOVE(offset+64, z2); \
	MOVE(offset+96, z3)

// FROM_NEXT moves each lane of z down by one, taking the last from next.
#define FROM_NEXT(next, z) \
	VALIGNQ  $2, z, next, Z4; \
	VPALIGNR $2, z, Z4, z

// FROM_PREVIOUS moves each lane of z up by one, taking the first from previous.
#define FROM_PREVIOUS(previous, z) \
	VALIGNQ  $6, previous, z, Z4; \
	VPALIGNR $14, Z4, z, z

// CELLS turns 32 scores into those two anti-diagonals on. The gaps that changed lanes come last.
#define CELLS(query, target, score, early0, early1, late0, late1) \
	VMOVDQU   query, Y4;          \
	VPAND     target, Y4, Y4;     \
	VPMINUB   Y13, Y4, Y4;        \
	VPSHUFB   Y4, Y14, Y4;        \
	VPMOVSXBW Y4, Z4;             \
	VPADDSW   score, Z4, score;   \
	VPMAXSW   Z10, score, score;  \
	VPMAXSW   early0, early1, Z4; \
	VPMAXSW   Z4, score, score;   \
	VPMAXSW   late0, late1, Z4;   \
	VPMAXSW   Z4, score, score

#define LEAVE_KIND(open, extend, score, gap) \
	VPSUBSW extend, gap, gap; \
	VPSUBSW open, score, Z4;  \
	VPMAXSW Z4, gap, gap

// LEAVE turns the gaps into a cell into those that leave it.
#define LEAVE(score, z0, z1, z2, z3) \
	LEAVE_KIND(Z24, Z28, score, z0); \
	LEAVE_KIND(Z25, Z29, score, z1); \
	LEAVE_KIND(Z26, Z30, score, z2); \
	LEAVE_KIND(Z27, Z31, score, z3)

// HIGHEST stores the greatest lane of z, by way of the least of 32767 minus each.
#define HIGHEST(z, y, result) \
	VEXTRACTI64X4 $1, z, Y4;   \
	VPMAXSW       y, Y4, Y4;   \
	VEXTRACTI128  $1, Y4, X5;  \
	VPMAXSW       X5, X4, X4;  \
	VPCMPEQW      X5, X5, X5;  \
	VPSRLW        $1, X5, X5;  \
	VPXOR         X5, X4, X4;  \
	VPHMINPOSUW   X4, X4;      \
	VMOVD         X4, AX;      \
	XORL          $0x7fff, AX; \
	MOVWQSX       AX, AX;      \
	MOVQ          AX, result

// func fill32(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)
TEXT ·fill32(SB), NOSPLIT, $0-64
	SETUP
	EACH_KIND(LOAD_KIND, 0, Z0, Z1, Z2, Z3)
	VMOVDQU64 (DI), Z6
	VMOVDQU64 64(DI), Z7

round:
	ADDQ      $128, DI
	FROM_NEXT(Z15, Z2)
	FROM_NEXT(Z15, Z3)
	CELLS((SI)(CX*1), (DX), Z6, Z0, Z1, Z2, Z3)
	LEAVE(Z6, Z0, Z1, Z2, Z3)
	VMOVDQU64 Z6, (DI)
	FROM_PREVIOUS(Z15, Z0)
	FROM_PREVIOUS(Z15, Z1)
	CELLS(-1(SI)(CX*1), (DX), Z7, Z2, Z3, Z0, Z1)
	LEAVE(Z7, Z0, Z1, Z2, Z3)
	VMOVDQU64 Z7, 64(DI)
	VPMAXSW   Z6, Z7, Z11
	VPMAXSW   Z11, Z12, Z12
	INCQ      DX
	DECQ      CX
	JNZ       round

	EACH_KIND(STORE_KIND, 0, Z0, Z1, Z2, Z3)
	HIGHEST(Z12, Y12, best+48(FP))
	HIGHEST(Z11, Y11, last+56(FP))
	VZEROUPPER
	RET

// func fill64(k *kernel, scores, gaps *int16, query, target *byte, rounds int) (best, last int)
TEXT ·fill64(SB), NOSPLIT, $0-64
	SETUP
	EACH_KIND(LOAD_KIND, 0, Z0, Z1, Z2, Z3)
	EACH_KIND(LOAD_KIND, 256, Z16, Z17, Z18, Z19)
	VMOVDQU64 (DI), Z6
	VMOVDQU64 64(DI), Z8
	VMOVDQU64 128(DI), Z7
	VMOVDQU64 192(DI), Z9

round:
	ADDQ      $256, DI
	FROM_NEXT(Z18, Z2)
	FROM_NEXT(Z19, Z3)
	FROM_NEXT(Z15, Z18)
	FROM_NEXT(Z15, Z19)
	CELLS((SI)(CX*1), (DX), Z6, Z0, Z1, Z2, Z3)
	CELLS(32(SI)(CX*1), 32(DX), Z8, Z16, Z17, Z18, Z19)
	LEAVE(Z6, Z0, Z1, Z2, Z3)
	LEAVE(Z8, Z16, Z17, Z18, Z19)
	VMOVDQU64 Z6, (DI)
	VMOVDQU64 Z8, 64(DI)
	FROM_PREVIOUS(Z0, Z16)
	FROM_PREVIOUS(Z1, Z17)
	FROM_PREVIOUS(Z15, Z0)
	FROM_PREVIOUS(Z15, Z1)
	CELLS(-1(SI)(CX*1), (DX), Z7, Z2, Z3, Z0, Z1)
	CELLS(31(SI)(CX*1), 32(DX), Z9, Z18, Z19, Z16, Z17)
	LEAVE(Z7, Z0, Z1, Z2, Z3)
	LEAVE(Z9, Z16, Z17, Z18, Z19)
	VMOVDQU64 Z7, 128(DI)
	VMOVDQU64 Z9, 192(DI)
	VPMAXSW   Z6, Z7, Z11
	VPMAXSW   Z8, Z9, Z4
	VPMAXSW   Z4, Z11, Z11
	VPMAXSW   Z11, Z12, Z12
	INCQ      DX
	DECQ      CX
	JNZ       round

	EACH_KIND(STORE_KIND, 0, Z0, Z1, Z2, Z3)
	EACH_KIND(STORE_KIND, 256, Z16, Z17, Z18, Z19)
	HIGHEST(Z12, Y12, best+48(FP))
	HIGHEST(Z11, Y11, last+56(FP))
	VZEROUPPER
	RET
