//go:build !purego

#include "textflag.h"

// COUNT takes 1 from each of 32 places at which the text has the letter in Y5.
#define COUNT(OFFSET, LEFT) \
	VPCMPEQB OFFSET(SI)(CX*1), Y5, Y6; \
	VPADDB   Y6, LEFT, LEFT

#define STORE(OFFSET, LEFT) \
	VPMOVMSKB LEFT, AX; \
	MOVL      AX, OFFSET(DI)

// func scanBlockAVX2(hits *places, text *[blockPlaces + probeLength]byte, p *probe, need int)
TEXT ·scanBlockAVX2(SB), NOSPLIT, $0-32
	MOVQ hits+0(FP), DI
	MOVQ text+8(FP), SI
	MOVQ p+16(FP), BX

	// Each place starts at need-1, so that enough matches make it negative.
	MOVQ         need+24(FP), AX
	DECQ         AX
	VMOVQ        AX, X0
	VPBROADCASTB X0, Y0
	VMOVDQA      Y0, Y1
	VMOVDQA      Y0, Y2
	VMOVDQA      Y0, Y3
	VMOVDQA      Y0, Y4
	XORQ         CX, CX

letter:
	VPBROADCASTB (BX)(CX*1), Y5
	COUNT(0, Y0)
	COUNT(32, Y1)
	COUNT(64, Y2)
	COUNT(96, Y3)
	COUNT(128, Y4)
	INCQ         CX
	CMPQ         CX, $16
	JNE          letter

	STORE(0, Y0)
	STORE(4, Y1)
	STORE(8, Y2)
	STORE(12, Y3)
	STORE(16, Y4)
	VZEROUPPER
	RET
