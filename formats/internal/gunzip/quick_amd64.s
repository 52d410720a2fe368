//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define READER R10
#define IN     SI
#define OUT    DI
#define BITS   R8
#define COUNT  R9 // how many of BITS are counted as read; only its low six bits mean anything
#define STEP   AX
#define REACH  CX
#define LENGTH DX
#define FROM   R12
#define TO     R13
#define FLOOR  R15

// A step without a match copies from this far back and keeps none of it.
#define NO_REACH (128<<16)

// REFILL brings COUNT to 56 or more.
#define REFILL \
	SHLXQ COUNT, (IN), BX \
	ORQ   BX, BITS        \
	MOVL  COUNT, BX       \
	NOTL  BX              \
	ANDL  $56, BX         \
	SHRL  $3, BX          \
	ADDQ  BX, IN          \
	ORL   $56, COUNT

#define LOOK_UP_STEP \
	MOVL BITS, STEP                   \
	ANDL $((1<<const_stepBits)-1), STEP \
	MOVL (Reader_codes+codes_steps)(READER)(STEP*4), STEP

// func decodeAVX2(r *Reader, inLimit, outLimit int)
TEXT ·decodeAVX2(SB), NOSPLIT, $16-24
	MOVQ r+0(FP), READER
	MOVQ inLimit+8(FP), AX
	LEAQ Reader_in(READER)(AX*1), AX
	MOVQ AX, inStop-8(SP)
	MOVQ outLimit+16(FP), AX
	LEAQ Reader_out(READER)(AX*1), AX
	MOVQ AX, outStop-16(SP)
	MOVQ Reader_floor(READER), FLOOR
	LEAQ Reader_out(READER)(FLOOR*1), FLOOR
	MOVQ Reader_outEnd(READER), OUT
	LEAQ Reader_out(READER)(OUT*1), OUT
	MOVL $NO_REACH, R14

	MOVQ  Reader_bit(READER), CX
	MOVQ  CX, IN
	SHRQ  $3, IN
	LEAQ  Reader_in(READER)(IN*1), IN
	ANDL  $7, CX
	SHRXQ CX, (IN), BITS
	ADDQ  $7, IN
	MOVL  $56, COUNT
	SUBL  CX, COUNT
	LOOK_UP_STEP

next:
	REFILL
	TESTL   STEP, STEP
	JZ      done
	SHRXQ   STEP, BITS, BX
	MOVL    BX, REACH
	ANDL    $((1<<const_reachBits)-1), REACH
	MOVL    (Reader_codes+codes_reaches)(READER)(REACH*4), REACH
	MOVBLZX AH, LENGTH
	TESTL   LENGTH, LENGTH
	CMOVLEQ R14, REACH
	TESTL   REACH, REACH
	JZ      done

	// Both literals are written, and TO passes those that are real.
	RORXL   $16, STEP, R11
	MOVW    R11, (OUT)
	MOVBLZX STEP, TO
	SHRL    $6, TO
	ADDQ    OUT, TO

	BZHIQ REACH, BX, R11
	RORXL $8, REACH, FROM
	SHRXQ FROM, R11, R11
	MOVL  REACH, FROM
	SHRL  $16, FROM
	ADDL  FROM, R11      // the distance
	MOVQ  TO, FROM
	SUBQ  R11, FROM
	CMPQ  FROM, FLOOR
	JB    done

	// A step takes at most 34 of the 56 bits, so the next can be looked up before the refill.
	SHRXQ REACH, BX, BITS
	SUBL  STEP, COUNT
	SUBL  REACH, COUNT
	LOOK_UP_STEP

	LEAQ    (TO)(LENGTH*1), OUT
	VMOVDQU (FROM), Y0
	VMOVDQU Y0, (TO)
	CMPL    R11, LENGTH
	JB      overlapping
	CMPL    LENGTH, $32
	JA      long

copied:
	CMPQ IN, inStop-8(SP)
	JAE  done
	CMPQ OUT, outStop-16(SP)
	JB   next

done:
	LEAQ Reader_in(READER), AX
	SUBQ AX, IN
	SHLQ $3, IN
	ANDL $63, COUNT
	SUBQ COUNT, IN
	MOVQ IN, Reader_bit(READER)
	LEAQ Reader_out(READER), AX
	SUBQ AX, OUT
	MOVQ OUT, Reader_outEnd(READER)
	VZEROUPPER
	RET

overlapping:
	CMPL R11, $1
	JEQ  run

	// Each copy is right for as many bytes as the distance, which it doubles.
double:
	CMPL    R11, $32
	JAE     long
	ADDQ    R11, TO
	ADDL    R11, R11
	CMPQ    TO, OUT
	JAE     copied
	VMOVDQU (FROM), Y0
	VMOVDQU Y0, (TO)
	JMP     double

long:
	ADDQ    $32, FROM
	ADDQ    $32, TO
	VMOVDQU (FROM), Y0
	VMOVDQU Y0, (TO)
	LEAQ    32(TO), BX
	CMPQ    BX, OUT
	JB      long
	JMP     copied

run:
	VPBROADCASTB X0, Y0

spread:
	VMOVDQU Y0, (TO)
	ADDQ    $32, TO
	CMPQ    TO, OUT
	JB      spread
	JMP     copied
