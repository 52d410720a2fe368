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
