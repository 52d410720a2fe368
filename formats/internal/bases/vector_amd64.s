//go:build !purego

#include "textflag.h"

DATA backwards<>+0(SB)/8, $0x08090a0b0c0d0e0f
DATA backwards<>+8(SB)/8, $0x0001020304050607
GLOBL backwards<>(SB), RODATA|NOPTR, $16

// 32 zero bytes, then 32 of all ones: the 32 bytes from offset n keep a vector's last n bytes.
DATA tail<>+32(SB)/8, $-1
DATA tail<>+40(SB)/8, $-1
DATA tail<>+48(SB)/8, $-1
DATA tail<>+56(SB)/8, $-1
GLOBL tail<>(SB), RODATA|NOPTR, $64

#define SPLAT(word, x, y) \
	MOVL         $word, DX; \
	VMOVD        DX, x;     \
	VPBROADCASTD x, y

// The table at BX goes to Y8-Y10, the constants of LOOKUP to Y11-Y13.
#define TABLE \
	VBROADCASTI128 (BX), Y8;     \
	VBROADCASTI128 16(BX), Y9;   \
	VPBROADCASTB   32(BX), Y10;  \
	SPLAT(0x40404040, X11, Y11); \
	SPLAT(0x50505050, X12, Y12); \
	SPLAT(0x70707070, X13, Y13)

// Translates Y0. Adding 0x70 sets the top bit of any index above 15, for which VPSHUFB gives 0.
#define LOOKUP \
	VPSUBB   Y12, Y0, Y1; \
	VPSUBB   Y11, Y0, Y0; \
	VPADDUSB Y13, Y0, Y0; \
	VPADDUSB Y13, Y1, Y1; \
	VPSHUFB  Y0, Y8, Y0;  \
	VPSHUFB  Y1, Y9, Y1;  \
	VPOR     Y1, Y0, Y0;  \
	VPXOR    Y10, Y0, Y0

// AX is the offset of this step in the source at SI, and CX that of the last step.
#define START \
	SUBQ $32, CX; \
	XORQ AX, AX

#define NEXT \
	CMPQ    AX, CX; \
	JEQ     done;   \
	ADDQ    $32, AX; \
	CMPQ    AX, CX; \
	CMOVQGT CX, AX; \
	JMP     step

#define STORE_REVERSED \
	VPSHUFB Y7, Y0, Y0;    \
	VPERMQ  $0x4e, Y0, Y0; \
	MOVQ    CX, DX;        \
	SUBQ    AX, DX;        \
	VMOVDQU Y0, (DI)(DX*1)

TEXT ·translateVector(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), CX
	MOVQ t+48(FP), BX
	TABLE
	START

step:
	VMOVDQU (SI)(AX*1), Y0
	LOOKUP
	VMOVDQU Y0, (DI)(AX*1)
	NEXT

done:
	VZEROUPPER
	RET

TEXT ·translateReversedVector(SB), NOSPLIT, $0-56
	MOVQ           dst_base+0(FP), DI
	MOVQ           src_base+24(FP), SI
	MOVQ           src_len+32(FP), CX
	MOVQ           t+48(FP), BX
	VBROADCASTI128 backwards<>(SB), Y7
	TABLE
	START

step:
	VMOVDQU (SI)(AX*1), Y0
	LOOKUP
	STORE_REVERSED
	NEXT

done:
	VZEROUPPER
	RET

TEXT ·reverseVector(SB), NOSPLIT, $0-48
	MOVQ           dst_base+0(FP), DI
	MOVQ           src_base+24(FP), SI
	MOVQ           src_len+32(FP), CX
	VBROADCASTI128 backwards<>(SB), Y7
	START

step:
	VMOVDQU (SI)(AX*1), Y0
	STORE_REVERSED
	NEXT

done:
	VZEROUPPER
	RET

TEXT ·packVector(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), CX
	MOVQ t+48(FP), BX
	TABLE
	SPLAT(0x01100110, X7, Y7) // 16 times the first base of two, plus the second
	START

step:
	VMOVDQU      (SI)(AX*1), Y0
	LOOKUP
	VPMADDUBSW   Y7, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPACKUSWB    X1, X0, X0
	MOVQ         AX, DX
	SHRQ         $1, DX
	VMOVDQU      X0, (DI)(DX*1)
	NEXT

done:
	VZEROUPPER
	RET

TEXT ·phredVector(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), CX
	SPLAT(0x21212121, X7, Y7)
	START

step:
	VMOVDQU (SI)(AX*1), Y0
	VPSUBB  Y7, Y0, Y0
	VMOVDQU Y0, (DI)(AX*1)
	NEXT

done:
	VZEROUPPER
	RET

// Adds the qualities in Y0 that are over 14 to Y4, and keeps the highest ones in Y5.
#define ADD_QUALITIES \
	VPMAXUB  Y0, Y5, Y5; \
	VPCMPGTB Y8, Y0, Y1; \
	VPAND    Y1, Y0, Y0; \
	VPSADBW  Y6, Y0, Y0; \
	VPADDQ   Y0, Y4, Y4

TEXT ·scoreVector(SB), NOSPLIT, $0-32
	MOVQ  qual_base+0(FP), SI
	MOVQ  qual_len+8(FP), CX
	SPLAT(0x21212121, X7, Y7)
	SPLAT(0x0e0e0e0e, X8, Y8)
	SPLAT(0x5d5d5d5d, X9, Y9) // the quality of '~'
	VPXOR Y4, Y4, Y4
	VPXOR Y5, Y5, Y5
	VPXOR Y6, Y6, Y6

step:
	VMOVDQU (SI), Y0
	VPSUBB  Y7, Y0, Y0
	ADD_QUALITIES
	ADDQ    $32, SI
	SUBQ    $32, CX
	CMPQ    CX, $32
	JGE     step

	VMOVDQU -32(SI)(CX*1), Y0
	VPSUBB  Y7, Y0, Y0
	LEAQ    tail<>(SB), BX
	VPAND   (BX)(CX*1), Y0, Y0
	ADD_QUALITIES

	VEXTRACTI128 $1, Y4, X0
	VPADDQ       X0, X4, X4
	VPSRLDQ      $8, X4, X0
	VPADDQ       X0, X4, X4
	VMOVQ        X4, AX
	MOVQ         $-1, DX
	VPSUBUSB     Y9, Y5, Y5
	VPTEST       Y5, Y5
	CMOVQNE      DX, AX
	MOVQ         AX, ret+24(FP)
	VZEROUPPER
	RET
