//go:build !purego

#include "textflag.h"

// The first 16 bytes reverse a vector. Then come the bases of the 32 bytes from '@' on, and their complements.
DATA encoding<>+0(SB)/8, $0x08090a0b0c0d0e0f
DATA encoding<>+8(SB)/8, $0x0001020304050607
DATA encoding<>+16(SB)/8, $0x0200000001000000
DATA encoding<>+32(SB)/8, $0x0000000300000000
DATA encoding<>+48(SB)/8, $0x0100000002000300
GLOBL encoding<>(SB), RODATA|NOPTR, $80

// BIT_WEIGHTS gives each byte of V31 the bit of its position in a byte of a plane.
#define BIT_WEIGHTS \
	MOVD $0x8040201008040201, R9; \
	VDUP R9, V31.D2

#define WEIGH(letter, from, to) \
	VCMEQ letter.B16, from.B16, to.B16; \
	VAND  V31.B16, to.B16, to.B16

// NIBBLES sets each byte of to from four of the letters in V0 to V3: their bits, where they equal letter.
#define NIBBLES(letter, to) \
	WEIGH(letter, V0, V4);         \
	WEIGH(letter, V1, V5);         \
	WEIGH(letter, V2, V6);         \
	WEIGH(letter, V3, V7);         \
	VADDP V5.B16, V4.B16, V4.B16; \
	VADDP V7.B16, V6.B16, V6.B16; \
	VADDP V6.B16, V4.B16, to.B16

#define BASES(table0, table1, v) \
	VSUB V30.B16, v.B16, v.B16; \
	VTBL v.B16, [table0.B16, table1.B16], v.B16

// ENCODE turns the 64 letters in V0 to V3 into a word of planes, which it leaves in V8 and V9 too, and
// 64 bases. The letters that stand for bases 0 to 3 are in l0 to l3.
#define ENCODE(l0, l1, l2, l3, table0, table1, planes, bases) \
	NIBBLES(l0, V8);                      \
	NIBBLES(l1, V9);                      \
	NIBBLES(l2, V10);                     \
	NIBBLES(l3, V11);                     \
	VADDP  V9.B16, V8.B16, V8.B16;        \
	VADDP  V11.B16, V10.B16, V9.B16;      \
	VST1.P [V8.B16, V9.B16], 32(planes); \
	BASES(table0, table1, V0);            \
	BASES(table0, table1, V1);            \
	BASES(table0, table1, V2);            \
	BASES(table0, table1, V3);            \
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(bases)

// func encode(padded, bases []byte, forward, reverse []Planes) int
TEXT ·encode(SB), NOSPLIT, $0-104
	MOVD   padded_base+0(FP), R0
	MOVD   padded_len+8(FP), R1
	ADD    R0, R1
	ADD    $64, R0
	SUB    $128, R1
	MOVD   bases_base+24(FP), R2
	MOVD   bases_len+32(FP), R3
	ADD    R3>>1, R2, R3
	MOVD   forward_base+48(FP), R4
	MOVD   forward_len+56(FP), R6
	MOVD   reverse_base+72(FP), R5
	MOVD   $encoding<>(SB), R9
	VLD1.P 16(R9), [V20.B16]
	VLD1   (R9), [V21.B16, V22.B16, V23.B16, V24.B16]
	VMOVI  $0x41, V16.B16
	VMOVI  $0x43, V17.B16
	VMOVI  $0x47, V18.B16
	VMOVI  $0x54, V19.B16
	VMOVI  $0x40, V30.B16
	BIT_WEIGHTS
	MOVD   ZR, R7

word:
	VLD1.P  64(R0), [V0.B16, V1.B16, V2.B16, V3.B16]
	ENCODE(V16, V17, V18, V19, V21, V22, R4, R2)
	VORR    V9.B16, V8.B16, V8.B16
	VCNT    V8.B16, V8.B16
	VUADDLV V8.B16, V8
	VMOV    V8.H[0], R9
	ADD     R9, R7
	VLD1    (R1), [V4.B16, V5.B16, V6.B16, V7.B16]
	VTBL    V20.B16, [V7.B16], V0.B16
	VTBL    V20.B16, [V6.B16], V1.B16
	VTBL    V20.B16, [V5.B16], V2.B16
	VTBL    V20.B16, [V4.B16], V3.B16
	ENCODE(V19, V18, V17, V16, V23, V24, R5, R3)
	SUB     $64, R1
	SUB     $1, R6
	CBNZ    R6, word
	MOVD    R7, ret+96(FP)
	RET

// USHL shifts both words of Vn by Vm, to the right if that is negative. Go's assembler lacks it.
#define USHL(m, n, d) WORD $(0x6ee04400 | m<<16 | n<<5 | d)

// LETTER gives the letter of one base to those of 16 positions that have it, and zero to the others.
#define LETTER(planes, spreading, letter, to) \
	VTBL   spreading.B16, [planes.B16], to.B16; \
	VCMTST V31.B16, to.B16, to.B16;             \
	VAND   letter.B16, to.B16, to.B16

// SIXTEEN unpacks the positions that first spreads out of a register's first plane, and second out of its second.
#define SIXTEEN(first, second, to) \
	LETTER(V0, first, V24, V8);     \
	LETTER(V0, second, V25, V9);    \
	LETTER(V1, first, V26, V10);    \
	LETTER(V1, second, V27, V11);   \
	VORR V9.B16, V8.B16, V8.B16;    \
	VORR V11.B16, V10.B16, V10.B16; \
	VORR V10.B16, V8.B16, to.B16

// func unpack(dst []byte, planes []Planes, shift int)
TEXT ·unpack(SB), NOSPLIT, $0-56
	MOVD  dst_base+0(FP), R0
	MOVD  planes_base+24(FP), R1
	MOVD  planes_len+32(FP), R2
	MOVD  shift+48(FP), R3
	NEG   R3, R3
	VDUP  R3, V28.D2
	ADD   $64, R3
	VDUP  R3, V29.D2
	BIT_WEIGHTS
	VMOVI $3, V24.B16
	VMOVI $5, V25.B16
	VMOVI $9, V26.B16
	VMOVI $17, V27.B16

	// V16 to V23 each take two bytes to the eight positions that they describe.
	VMOVQ $0, $0x0101010101010101, V16
	VMOVI $2, V30.B16
	VADD  V30.B16, V16.B16, V17.B16
	VADD  V30.B16, V17.B16, V18.B16
	VADD  V30.B16, V18.B16, V19.B16
	VADD  V30.B16, V19.B16, V20.B16
	VADD  V30.B16, V20.B16, V21.B16
	VADD  V30.B16, V21.B16, V22.B16
	VADD  V30.B16, V22.B16, V23.B16

word:
	VLD1   (R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	USHL(28, 0, 0)
	USHL(28, 1, 1)
	USHL(29, 2, 2)
	USHL(29, 3, 3)
	VORR   V2.B16, V0.B16, V0.B16
	VORR   V3.B16, V1.B16, V1.B16
	SIXTEEN(V16, V20, V4)
	SIXTEEN(V17, V21, V5)
	SIXTEEN(V18, V22, V6)
	SIXTEEN(V19, V23, V7)
	VST1.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R0)
	ADD    $32, R1
	SUB    $1, R2
	CMP    $1, R2
	BHI    word
	RET
