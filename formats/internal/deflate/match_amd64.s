//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define M SI
#define E DI
#define PLACE R8
#define LAST_PLACE R9
#define CANDIDATE R10
#define LOWEST R11
#define TRIES R12
#define BEST R13
#define MOST_BEFORE R14
#define MOST_AFTER R15

// Sets b to the lesser of a and b.
#define MIN(a, b) \
	CMPQ    a, b; \
	CMOVQLT a, b

TEXT ·nextMatchVector(SB), NOSPLIT, $0-56
	MOVQ m+0(FP), M
	MOVQ at+8(FP), PLACE
	MOVQ end+16(FP), LAST_PLACE
	MOVQ keyMask+24(FP), BX
	MOVQ e+32(FP), E
	XORQ BEST, BEST
	MOVQ effort_stride(E), CX
	SUBQ CX, PLACE

scan:
	ADDQ    CX, PLACE
	CMPQ    PLACE, LAST_PLACE
	JGE     none
	MOVWQZX matcher_earlier(M)(PLACE*2), AX
	MOVQ    matcher_window(M)(AX*1), AX
	XORQ    matcher_window(M)(PLACE*1), AX
	TESTQ   BX, AX
	JNE     scan

	MOVQ    PLACE, found+40(FP)
	MOVBQZX effort_lazy(E), AX
	ADDQ    PLACE, AX
	DECQ    LAST_PLACE
	MIN(AX, LAST_PLACE)

place:
	LEAQ    -const_maxDistance(PLACE), LOWEST
	MOVQ    $const_origin, AX
	CMPQ    LOWEST, AX
	CMOVQLT AX, LOWEST
	MOVQ    PLACE, MOST_BEFORE
	SUBQ    matcher_covered(M), MOST_BEFORE
	MOVQ    matcher_end(M), MOST_AFTER
	SUBQ    PLACE, MOST_AFTER
	MOVQ    effort_depth(E), TRIES
	MOVQ    PLACE, CANDIDATE
	VMOVDQU matcher_window(M)(PLACE*1), Y0

candidate:
	MOVWQZX   matcher_earlier(M)(CANDIDATE*2), CANDIDATE
	CMPQ      CANDIDATE, LOWEST
	JLT       nextPlace
	VPCMPEQB  matcher_window(M)(CANDIDATE*1), Y0, Y1
	VPMOVMSKB Y1, AX
	INCL      AX
	JEQ       long
	TZCNTL    AX, AX

	// AX is the number of equal bytes from the place on, and BX becomes that before it.
counted:
	MIN(MOST_AFTER, AX)
	MOVQ   matcher_window-8(M)(CANDIDATE*1), BX
	XORQ   matcher_window-8(M)(PLACE*1), BX
	LZCNTQ BX, BX
	SHRQ   $3, BX
	MIN(MOST_BEFORE, BX)
	LEAQ   -const_origin(CANDIDATE), CX
	MIN(CX, BX)
	ADDQ   BX, AX
	MOVQ   $const_maxLength, CX
	MIN(CX, AX)

	// The gain goes to DX. The distance, in CX, has 32 bits less its leading zeros.
	MOVQ    PLACE, CX
	SUBQ    CANDIDATE, CX
	MOVQ    effort_literalCost(E), DX
	IMULQ   AX, DX
	SHLQ    $32, AX
	SUBQ    BX, AX
	ADDQ    PLACE, AX
	LZCNTL  CX, BX
	LEAQ    (-const_matchCost-4*32)(DX)(BX*4), DX
	SHLQ    $48, DX
	SHLQ    $16, CX
	ORQ     CX, AX
	ORQ     DX, AX
	CMPQ    AX, BEST
	CMOVQGT AX, BEST
	DECQ    TRIES
	JNE     candidate

nextPlace:
	INCQ PLACE
	CMPQ PLACE, LAST_PLACE
	JLE  place
	VZEROUPPER
	MOVQ BEST, best+48(FP)
	RET

long:
	ADDQ      $32, AX
	CMPQ      AX, MOST_AFTER
	JGE       counted
	CMPQ      AX, $const_maxLength
	JGE       counted
	LEAQ      (M)(AX*1), CX
	VMOVDQU   matcher_window(CX)(PLACE*1), Y1
	VPCMPEQB  matcher_window(CX)(CANDIDATE*1), Y1, Y1
	VPMOVMSKB Y1, BX
	INCL      BX
	JEQ       long
	TZCNTL    BX, BX
	ADDQ      BX, AX
	JMP       counted

none:
	MOVQ PLACE, found+40(FP)
	MOVQ BEST, best+48(FP)
	RET
