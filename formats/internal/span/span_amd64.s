//go:build !purego

#include "textflag.h"

// The bit that a byte's high nibble selects in its row. Bytes over 127 select none.
DATA columns<>+0(SB)/8, $0x8040201008040201
DATA columns<>+8(SB)/8, $0
GLOBL columns<>(SB), RODATA|NOPTR, $16

DATA nibble<>+0(SB)/4, $0x0f0f0f0f
GLOBL nibble<>(SB), RODATA|NOPTR, $4

// func prefixAVX2(rows *[16]byte, text []byte) int
TEXT ·prefixAVX2(SB), NOSPLIT, $0-40
	MOVQ           rows+0(FP), AX
	MOVQ           text_base+8(FP), SI
	MOVQ           text_len+16(FP), DX
	VBROADCASTI128 (AX), Y0
	VBROADCASTI128 columns<>(SB), Y1
	VPBROADCASTD   nibble<>(SB), Y2
	VPXOR          Y3, Y3, Y3
	SUBQ           $32, DX              // where the last vector starts
	XORQ           CX, CX

next:
	VMOVDQU   (SI)(CX*1), Y4
	VPSRLW    $4, Y4, Y5
	VPAND     Y2, Y5, Y5
	VPSHUFB   Y4, Y0, Y4
	VPSHUFB   Y5, Y1, Y5
	VPAND     Y4, Y5, Y4
	VPCMPEQB  Y3, Y4, Y4
	VPMOVMSKB Y4, AX
	TESTL     AX, AX
	JNZ       found
	CMPQ      CX, DX
	JEQ       whole
	ADDQ      $32, CX
	CMPQ      CX, DX
	CMOVQGT   DX, CX       // the last vector overlaps the one before it
	JMP       next

whole:
	MOVL $32, AX
	JMP  done

found:
	BSFL AX, AX

done:
	ADDQ AX, CX
	MOVQ CX, ret+32(FP)
	VZEROUPPER
	RET
