//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func prefetch(p unsafe.Pointer)
TEXT ·prefetch(SB), NOSPLIT, $0-8
	MOVQ       p+0(FP), AX
	PREFETCHT0 (AX)
	RET

// func issue(b *Burst)
TEXT ·issue(SB), NOSPLIT, $0-8
	MOVQ b+0(FP), DI
	MOVQ Burst_count(DI), CX
	MOVQ $0, Burst_count(DI)
	LEAQ (DI)(CX*8), DI
	NEGQ CX

next:
	MOVQ       Burst_addresses(DI)(CX*8), AX
	PREFETCHT0 (AX)
	INCQ       CX
	JNZ        next
	RET

// func prefetchEach(base unsafe.Pointer, size uintptr, indexes unsafe.Pointer, count int, flip int32)
TEXT ·prefetchEach(SB), NOSPLIT, $0-36
	MOVQ  base+0(FP), DI
	MOVQ  size+8(FP), DX
	MOVQ  indexes+16(FP), SI
	MOVQ  count+24(FP), CX
	MOVL  flip+32(FP), BX
	XORL  R8, R8
	TESTQ CX, CX
	JZ    done

next:
	MOVL       (SI), AX
	XORL       BX, AX
	CMOVLMI    R8, AX
	IMULQ      DX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       $4, SI
	DECQ       CX
	JNZ        next

done:
	RET
