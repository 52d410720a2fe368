//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The first eight shifts, and the bits that each nibble has.
DATA firstShifts<>+0(SB)/8, $0x0706050403020100
GLOBL firstShifts<>(SB), RODATA|NOPTR, $8
DATA nibbleBits<>+0(SB)/8, $0x0302020102010100
DATA nibbleBits<>+8(SB)/8, $0x0403030203020201
GLOBL nibbleBits<>(SB), RODATA|NOPTR, $16

#define SPREAD(value, x, y) \
	MOVL         value, AX; \
	VMOVD        AX, x;     \
	VPBROADCASTD x, y

// MATCH adds to Y0 where one base matches, at the shifts in Y4. Y5 holds 32 less each of them.
#define MATCH(base) \
	VPBROADCASTD (probe_text+8*base)(SI), Y1;   \
	VPBROADCASTD (probe_text+8*base+4)(SI), Y2; \
	VPBROADCASTD (probe_query+8*base)(SI), Y3;  \
	VPSRLVD      Y4, Y1, Y1;                    \
	VPSLLVD      Y5, Y2, Y2;                    \
	VPOR         Y2, Y1, Y1;                    \
	VPAND        Y3, Y1, Y1;                    \
	VPOR         Y1, Y0, Y0

// EIGHT adds to DX the bits of the shifts from first on that do not fit.
#define EIGHT(first) \
	VPXOR      Y0, Y0, Y0;                                 \
	MATCH(0);                                              \
	MATCH(1);                                              \
	MATCH(2);                                              \
	MATCH(3);                                              \
	VPSLLVD    (shiftTerms_inserted+4*first)(DI), Y7, Y1;  \
	VPAND      Y7, Y1, Y1;                                 \
	VPANDN     Y1, Y0, Y0;                                 \
	VPSRLD     $4, Y0, Y1;                                 \
	VPAND      Y9, Y0, Y0;                                 \
	VPAND      Y9, Y1, Y1;                                 \
	VPSHUFB    Y0, Y10, Y0;                                \
	VPSHUFB    Y1, Y10, Y1;                                \
	VPADDB     Y1, Y0, Y0;                                 \
	VPMADDUBSW Y11, Y0, Y0;                                \
	VPMADDWD   Y12, Y0, Y1;                                \
	VPMADDWD   Y13, Y0, Y0;                                \
	VPADDD     (shiftTerms_price+4*first)(DI), Y0, Y0;     \
	VPCMPGTD   (shiftTerms_misses+4*first)(DI), Y1, Y1;    \
	VPCMPGTD   Y8, Y0, Y0;                                 \
	VPOR       Y1, Y0, Y0;                                 \
	VMOVMSKPS  Y0, AX;                                     \
	SHLL       $first, AX;                                 \
	ORL        AX, DX;                                     \
	VPADDD     Y6, Y4, Y4;                                 \
	VPSUBD     Y6, Y5, Y5

// func fittingShiftsAVX2(p *probe, terms *shiftTerms, within uint32, budget int32) uint32
TEXT ·fittingShiftsAVX2(SB), NOSPLIT, $0-28
	MOVQ p+0(FP), SI
	MOVQ terms+8(FP), DI
	MOVL within+16(FP), BX
	MOVL budget+20(FP), CX
	SPREAD($8, X6, Y6)
	SPREAD(BX, X7, Y7)
	SPREAD(CX, X8, Y8)
	SPREAD($0x0f0f0f0f, X9, Y9)
	SPREAD($0x01010101, X11, Y11)
	SPREAD($0x00010001, X12, Y12)
	VBROADCASTI128 nibbleBits<>(SB), Y10
	VPBROADCASTW   shiftTerms_mismatch(DI), Y13
	VPMOVZXBD      firstShifts<>(SB), Y4
	VPSLLD         $2, Y6, Y5
	VPSUBD         Y4, Y5, Y5
	XORL           DX, DX
	EIGHT(0)
	EIGHT(8)
	EIGHT(16)
	EIGHT(24)
	NOTL           DX
	MOVL           DX, ret+24(FP)
	VZEROUPPER
	RET
