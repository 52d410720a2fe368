//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These loops wait on memory. In Go they spill registers, and the stores that queue up behind
// a cache miss keep the next misses from starting.

// func searchKernel(job *searchJob, searches []search, steps int64)
//
// R15 is the BWT, R14 its lines, R13 the text and R12 where position 0's entry would be.
// SI runs through the searches up to DI. AX is the position, BX the rank, CX the code and DX the line.
TEXT ·searchKernel(SB), NOSPLIT, $0-40
	MOVQ   job+0(FP), AX
	MOVQ   searchJob_bwt(AX), R15
	MOVQ   BWT_lines(R15), R14
	MOVQ   searchJob_text(AX), R13
	MOVQ   searchJob_entries(AX), R12
	MOVQ   searchJob_pieceStart(AX), AX
	SHLQ   $3, AX
	SUBQ   AX, R12
	MOVQ   searches_len+16(FP), DI
	IMULQ  $search__size, DI
	ADDQ   searches_base+8(FP), DI
	LEAQ   ·codeMasks(SB), R11

round:
	MOVQ searches_base+8(FP), SI

lane:
	MOVQ    search_pos(SI), AX
	MOVQ    search_rank(SI), BX
	DECQ    AX
	MOVBLZX (R13)(AX*1), CX
	DECL    CX
	ANDL    $15, CX
	MOVQ    BX, DX
	ANDQ    $-64, DX
	ADDQ    R14, DX

	// R8 counts the rows of the line, before this one, that hold the code.
	MOVL         CX, R8
	SHLL         $5, R8
	VMOVDQU      (DX), Y0
	VPXOR        (R11)(R8*1), Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPAND        X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPAND        X1, X0, X0
	VMOVQ        X0, R8
	MOVL         BX, R9
	ANDL         $63, R9
	BZHIQ        R9, R8, R8
	POPCNTQ      R8, R8
	MOVWLZX      line_counts(DX)(CX*2), R9
	ADDQ         R9, R8

	// It loses one if the primary row is among those counted.
	MOVQ BWT_primaryCode(R15), R9
	XORQ CX, R9
	DECQ R9
	MOVQ (BWT_Tail+Tail_Primary)(R15), R10
	SUBQ BX, R10
	ANDQ R10, R9
	SARQ $63, R9
	ADDQ R9, R8

	LEAQ       (CX)(CX*2), CX
	MOVQ       BWT_supers(R15)(CX*8), CX
	SHRQ       $const_superShift, BX
	ADDQ       (CX)(BX*8), R8
	MOVQ       AX, search_pos(SI)
	MOVQ       R8, search_rank(SI)

	MOVBLZX    -1(R13)(AX*1), CX
	DECL       CX
	ANDL       $15, CX
	SHLQ       $const_rankShift, R8
	ORQ        CX, R8
	MOVQ       R8, (R12)(AX*8)
	PREFETCHT0 -32(R12)(AX*8)
	PREFETCHT0 -16(R13)(AX*1)

	ADDQ $search__size, SI
	CMPQ SI, DI
	JB   lane
	MOVQ searches_base+8(FP), SI

	// mem.BurstLength says why these are kept together. A line has a byte for each row.
fetch:
	MOVQ       search_rank(SI), DX
	PREFETCHT0 (R14)(DX*1)
	ADDQ       $search__size, SI
	CMPQ       SI, DI
	JB         fetch

	DECQ steps+32(FP)
	JNZ  round
	VZEROUPPER
	RET

// func rewriteKernel(job *rewriteJob)
//
// R14 is the line, and R13 the number of inserts below it. SI runs through its inserts up to DI.
// Y0 holds the planes and AX the marks.
TEXT ·rewriteKernel(SB), NOSPLIT, $0-8
	MOVQ     job+0(FP), R15
	MOVQ     (rewriteJob_lines+8)(R15), R14
	MOVQ     (rewriteJob_inserts+8)(R15), R13
	MOVQ     rewriteJob_inserts(R15), R12
	MOVQ     rewriteJob_upcoming(R15), R11
	MOVQ     rewriteJob_entries(R15), R10
	LEAQ     ·codeBits(SB), R9
	VPCMPEQQ Y15, Y15, Y15
	DECQ     R14

nextLine:
	MOVQ    R13, DI
	MOVBLZX rewriteJob_perLine(R15)(R14*1), AX
	SUBQ    AX, R13
	MOVQ    R13, SI

	// Bit CX of the old rows comes first.
	MOVQ       R14, CX
	SHLQ       $6, CX
	ADDQ       rewriteJob_firstOld(R15), CX
	SUBQ       R13, CX
	MOVQ       CX, BX
	ANDQ       $-64, BX
	ANDL       $63, CX
	MOVQ       (rewriteJob_old+oldRows_lines)(R15), DX
	VMOVQ      CX, X2
	VMOVDQU    (DX)(BX*1), Y0
	VMOVDQU    64(DX)(BX*1), Y1
	PREFETCHT0 -2048(DX)(BX*1)
	VPSRLQ     X2, Y0, Y0
	SHRQ       $3, BX
	ADDQ       (rewriteJob_old+oldRows_marks)(R15), BX
	SHRXQ      CX, (BX), AX
	XORL       $63, CX
	SHLXQ      CX, 8(BX), DX
	LEAQ       (AX)(DX*2), AX
	INCL       CX
	VMOVQ      CX, X2
	VPSLLQ     X2, Y1, Y1
	VPOR       Y1, Y0, Y0
	CMPQ       SI, DI
	JAE        store

nextInsert:
	MOVL       (R11)(SI*4), DX
	PREFETCHT1 (R10)(DX*8)
	MOVQ       (R12)(SI*8), BX
	MOVBLZX    (const_rankShift/8)(R12)(SI*8), CX
	ANDL       $63, CX
	VMOVQ      CX, X2
	MOVL       BX, DX
	ANDL       $15, DX
	SHLL       $5, DX
	VMOVDQU    (R9)(DX*1), Y1
	VPSLLQ     X2, Y1, Y1
	VPSLLQ     X2, Y15, Y3
	VPAND      Y0, Y3, Y3
	VPADDQ     Y1, Y0, Y0
	VPADDQ     Y3, Y0, Y0
	SHRXQ      CX, AX, DX
	SHRL       $const_markBit, BX
	ANDL       $1, BX
	ADDQ       BX, DX
	SHLXQ      CX, DX, DX
	ADDQ       DX, AX
	INCQ       SI
	CMPQ       SI, DI
	JB         nextInsert

store:
	MOVQ       R14, BX
	SHLQ       $6, BX
	ADDQ       rewriteJob_lines(R15), BX
	VMOVDQU    Y0, (BX)
	PREFETCHT0 -2048(BX)
	MOVQ       rewriteJob_marks(R15), BX
	MOVQ       AX, (BX)(R14*8)
	DECQ       R14
	JGE        nextLine
	VZEROUPPER
	RET
