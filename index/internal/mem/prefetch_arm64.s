//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func prefetch(p unsafe.Pointer)
TEXT ·prefetch(SB), NOSPLIT, $0-8
	MOVD p+0(FP), R0
	PRFM (R0), PLDL1KEEP
	RET

// func issue(b *Burst)
TEXT ·issue(SB), NOSPLIT, $0-8
	MOVD b+0(FP), R0
	MOVD Burst_count(R0), R1
	MOVD ZR, Burst_count(R0)
	ADD  $Burst_addresses, R0

next:
	MOVD.P 8(R0), R2
	PRFM   (R2), PLDL1KEEP
	SUB    $1, R1
	CBNZ   R1, next
	RET

// func prefetchEach(base unsafe.Pointer, size uintptr, indexes unsafe.Pointer, count int, flip int32)
TEXT ·prefetchEach(SB), NOSPLIT, $0-36
	MOVD base+0(FP), R0
	MOVD size+8(FP), R1
	MOVD indexes+16(FP), R2
	MOVD count+24(FP), R3
	MOVW flip+32(FP), R4
	CBZ  R3, done

next:
	MOVW.P 4(R2), R5
	EOR    R4, R5
	BIC    R5->63, R5
	MADD   R1, R0, R5, R5
	PRFM   (R5), PLDL1KEEP
	SUB    $1, R3
	CBNZ   R3, next

done:
	RET
