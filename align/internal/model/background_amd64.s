//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// LEVEL is added to every lane, as the least is found without sign.
#define LEVEL 0x4000

#define SPLAT(value, x) \
	MOVL         $value, AX; \
	VMOVD        AX, x;      \
	VPBROADCASTW x, x

// func fillBackgroundAVX2(b Background, bases, qualities []byte, e *Evidence, paths *[backgroundLanes]int16)
//
// X0 holds the paths, CX is the base and DX the penalty so far.
TEXT ·fillBackgroundAVX2(SB), NOSPLIT, $0-88
	MOVQ    b_base+0(FP), DI
	MOVQ    bases_base+24(FP), SI
	MOVQ    bases_len+32(FP), R8
	MOVQ    qualities_base+48(FP), R9
	MOVQ    e+72(FP), BX
	MOVQ    paths+80(FP), AX
	VMOVDQU (AX), X0
	SPLAT(const_repeatBreak, X8)
	SPLAT(const_repeatBase, X9)

	// Random sequence is never behind, and the idle lane is raised out of reach.
	SPLAT(const_repeatOpen, X10)
	VPSRLDQ $2, X10, X10
	SPLAT(LEVEL, X11)
	MOVL    $(2*LEVEL), AX
	VPINSRW $0, AX, X11, X11
	MOVL    $(const_backgroundLanes-1), CX
	MOVL    (DI)(CX*4), DX

base:
	VMOVQ        -7(SI)(CX*1), X1
	VPBROADCASTB (SI)(CX*1), X2
	VPCMPEQB     X1, X2, X1
	VPMOVSXBW    X1, X1
	MOVBLZX      (R9)(CX*1), AX
	VPBROADCASTW Evidence_Mismatch(BX)(AX*4), X2
	VPMINSW      X8, X2, X2
	VPBLENDVB    X1, X9, X2, X2
	VPINSRW      $7, Evidence_Random(BX)(AX*4), X2, X2
	VPADDW       X11, X2, X2
	VPADDW       X2, X0, X0
	VPHMINPOSUW  X0, X1
	VPBROADCASTW X1, X1
	VPSUBW       X1, X0, X0
	VPMINUW      X10, X0, X0
	VPEXTRW      $0, X1, AX
	LEAL         -LEVEL(DX)(AX*1), DX
	INCQ         CX
	MOVL         DX, (DI)(CX*4)
	CMPQ         CX, R8
	JB           base
	RET
