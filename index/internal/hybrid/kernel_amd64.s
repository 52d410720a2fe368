//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SUM_WORDS adds the four 64-bit words of Y0 into a register. It overwrites X1.
#define SUM_WORDS(sum) \
	VEXTRACTI128 $1, Y0, X1;    \
	VPADDQ       X1, X0, X0;    \
	VPSHUFD      $0xee, X0, X1; \
	VPADDQ       X1, X0, X0;    \
	VMOVQ        X0, sum

// RANK_PLAIN is rankPlain of the bytes at BX and the position in DX: the ones in AX and the bit in CX.
// It overwrites DX and R8.
#define RANK_PLAIN \
	POPCNTQ (BX), AX;             \
	POPCNTQ 8(BX), CX;            \
	POPCNTQ 16(BX), R8;           \
	SHLL    $8, CX;               \
	SHLL    $16, R8;              \
	ORL     CX, AX;               \
	ORL     R8, AX;               \
	IMUL3L  $0x01010100, AX, AX;  \
	MOVL    DX, R8;               \
	SHRL    $3, R8;               \
	ANDL    $24, R8;              \
	SHRXL   R8, AX, AX;           \
	MOVBLZX AX, AX;               \
	MOVQ    (BX)(R8*1), R8;       \
	ANDL    $63, DX;              \
	SHRXQ   DX, R8, CX;           \
	ANDL    $1, CX;               \
	BZHIQ   DX, R8, R8;           \
	POPCNTQ R8, R8;               \
	ADDL    R8, AX

// func ranksKernel(v *Vector, answers *Answer, positions []uint64)
//
// It makes three passes, so that no load waits for memory: it asks for the lines, then finds and
// asks for the pieces, then ranks in them. R14 counts up to zero, and SI and DI are the ends of
// the positions and the answers. The frame holds each piece's offset above its tag.
TEXT ·ranksKernel(SB), 0, $1024-40
	MOVQ v+0(FP), R15
	MOVQ answers+8(FP), DI
	MOVQ positions_base+16(FP), SI
	MOVQ positions_len+24(FP), R14
	LEAQ (SI)(R14*8), SI
	LEAQ (DI)(R14*8), DI
	NEGQ R14
	MOVQ R14, DX
	MOVQ Vector_lines(R15), R9

askForLine:
	MOVQ       (SI)(DX*8), AX
	SHRQ       $(const_lineShift-6), AX
	PREFETCHT0 (R9)(AX*1)
	INCQ       DX
	JNZ        askForLine

	MOVQ         (Vector_lines+8)(R15), R10
	DECQ         R10
	MOVQ         Vector_supers(R15), R11
	MOVQ         (Vector_stream+8)(R15), R12
	SUBQ         $const_streamPadding, R12
	MOVQ         Vector_stream(R15), R15
	LEAQ         ·firstBytes+const_pieceBytes(SB), R13
	VPXOR        Y14, Y14, Y14
	VPCMPEQB     Y13, Y13, Y13
	MOVL         $const_sizeMask, AX
	VMOVD        AX, X12
	VPBROADCASTB X12, Y12

findPiece:
	// BX is the line, R8 its super and CX the piece.
	MOVQ    (SI)(R14*8), CX
	MOVQ    CX, BX
	SHRQ    $const_lineShift, BX
	CMPQ    BX, R10
	CMOVQHI R10, BX
	MOVQ    BX, R8
	SHRQ    $(const_superShift-const_lineShift), R8
	SHLQ    $4, R8
	SHLQ    $6, BX
	ADDQ    R9, BX
	SHRL    $8, CX
	ANDL    $(const_linePieces-1), CX

	MOVQ     R13, DX
	SUBQ     CX, DX
	VMOVDQU  (DX), Y0
	VPAND    (BX), Y0, Y0
	VPCMPEQB Y13, Y0, Y1
	VPAND    Y12, Y0, Y0
	VPSUBB   Y1, Y0, Y0
	VPSADBW  Y14, Y0, Y0
	SUM_WORDS(AX)
	MOVL     (line_Counts+const_atByte-1)(BX), DX
	SHRL     $8, DX
	ADDQ     place_At(R11)(R8*1), DX
	ADDQ     DX, AX
	CMPQ     AX, R12
	CMOVQHI  R12, AX
	PREFETCHT0 (R15)(AX*1)
	PREFETCHT0 (const_pieceBytes-1)(R15)(AX*1)
	MOVBLZX  (BX)(CX*1), DX
	SHLQ     $8, AX
	ORQ      DX, AX
	MOVQ     AX, (8*const_Batch)(SP)(R14*8)

	SHRL   $1, CX
	IMUL3L $const_middleBits, CX, CX
	MOVL   CX, DX
	SHRL   $3, DX
	ANDL   $7, CX
	SHRXL  CX, line_Counts(BX)(DX*1), AX
	ANDL   $((1<<const_middleBits)-1), AX
	MOVL   (line_Counts+const_onesByte-1)(BX), DX
	SHRL   $8, DX
	ADDQ   place_Ones(R11)(R8*1), AX
	ADDQ   DX, AX
	MOVQ   AX, (DI)(R14*8)
	INCQ   R14
	JNZ    findPiece

	MOVQ         positions_len+24(FP), R14
	NEGQ         R14
	MOVL         $0xff01, AX
	VMOVD        AX, X11
	VPBROADCASTW X11, Y11

rankPiece:
	// BX is the piece, R9 its tag and DX the position in it. R10 is all ones if it is stored back to front.
	MOVQ    (8*const_Batch)(SP)(R14*8), BX
	MOVBLZX BX, R9
	SHRQ    $8, BX
	ADDQ    R15, BX
	MOVQ    (SI)(R14*8), DX
	BTL     $8, DX
	SBBQ    R10, R10
	NOTQ    R10
	XORL    R10, DX
	MOVBLZX DX, DX
	CMPL    R9, $const_plain
	JNE     coded
	RANK_PLAIN

answer:
	MOVL CX, DX
	ANDL R10, DX
	ADDL DX, AX
	XORQ R10, AX
	SUBQ R10, AX
	ADDQ (DI)(R14*8), AX
	LEAQ (CX)(AX*2), AX
	MOVQ AX, (DI)(R14*8)
	INCQ R14
	JNZ  rankPiece
	VZEROUPPER
	RET

coded:
	// R11 is all ones if the background is.
	BTL          $const_backgroundBit, R9
	SBBL         R11, R11
	CMPL         R9, $const_islands
	JAE          masked
	VMOVD        DX, X2
	VPBROADCASTB X2, Y2
	VMOVDQU      (BX), Y3
	MOVL         R9, R8
	ANDL         $const_sizeMask, R8
	VPMINUB      Y2, Y3, Y4
	VPCMPEQB     Y3, Y4, Y4
	VPMOVMSKB    Y4, CX
	BZHIL        R8, CX, CX
	POPCNTL      CX, CX                 // the entries up to the position, with it
	CMPL         R9, $const_changes
	JAE          runs
	VPCMPEQB     Y2, Y3, Y4
	VPMOVMSKB    Y4, R9
	BZHIL        R8, R9, R9
	MOVL         CX, AX
	POPCNTL      R9, CX
	SUBL         CX, AX

flip:
	XORL R11, AX
	SUBL R11, AX
	ANDL R11, DX
	ADDL DX, AX
	XORL R11, CX
	ANDL $1, CX
	JMP  answer

runs:
	// The distances back to the changes, added and taken away in turn, come to the ones.
	MOVQ       R13, AX
	SUBQ       R8, AX
	VPSUBUSB   Y3, Y2, Y0
	VPAND      (AX), Y0, Y0
	VPMADDUBSW Y11, Y0, Y0
	VPSADBW    Y14, Y0, Y0
	SUM_WORDS(AX)
	JMP        flip

masked:
	// R12 is the mask, and R11 comes to flag the bytes that were left out and are all ones. Among
	// edges, a one added just above a stored byte that ends in a one carries through those after it.
	MOVL      (BX), R12
	ADDQ      $const_maskBytes, BX
	VMOVDQU   (BX), Y0
	VPMOVMSKB Y0, AX
	PDEPL     R12, AX, AX
	ADDL      AX, AX
	SUBL      R11, AX
	NOTL      R12
	ADDL      R12, AX
	NOTL      AX
	CMPL      R9, $const_edges
	CMOVLCC   AX, R11
	ANDL      R12, R11
	NOTL      R12

	// R9 becomes the ones that were left out, and R11 the bit if it was.
	MOVL    DX, CX
	SHRL    $3, CX
	ANDL    $7, DX
	BZHIL   CX, R11, R9
	POPCNTL R9, R9
	SHRXL   CX, R11, R11
	ANDL    $1, R11
	MOVL    DX, AX
	IMULL   R11, AX
	LEAL    (AX)(R9*8), R9
	BZHIL   CX, R12, AX
	POPCNTL AX, AX
	SHRXL   CX, R12, R12
	ANDL    $1, R12
	IMULL   R12, DX
	LEAL    (DX)(AX*8), DX
	RANK_PLAIN
	ADDL    R9, AX
	ANDL    R12, CX
	ORL     R11, CX
	JMP     answer
