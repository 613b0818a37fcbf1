//go:build !purego

#include "textflag.h"

// ROTATE turns each word of x left by k bits.
#define ROTATE(k, x, spare) \
	VPSRLQ $(64-k), x, spare; \
	VPSLLQ $k, x, x;          \
	VPOR   spare, x, x

// STEP advances the four generators in a, b, c and d, and stores their output.
#define STEP(a, b, c, d, out) \
	VPADDQ  a, d, Y8;   \
	ROTATE(23, Y8, Y9); \
	VPADDQ  a, Y8, Y8;  \
	VMOVDQU Y8, out;    \
	VPSLLQ  $17, b, Y8; \
	VPXOR   a, c, c;    \
	VPXOR   b, d, d;    \
	VPXOR   c, b, b;    \
	VPXOR   d, a, a;    \
	VPXOR   Y8, c, c;   \
	ROTATE(45, d, Y9)

// func fillAVX2(l *lanes, block []uint64)
TEXT ·fillAVX2(SB), NOSPLIT, $0-32
	MOVQ    l+0(FP), SI
	MOVQ    block_base+8(FP), DI
	MOVQ    block_len+16(FP), CX
	LEAQ    (DI)(CX*8), CX
	VMOVDQU 0(SI), Y0
	VMOVDQU 32(SI), Y1
	VMOVDQU 64(SI), Y2
	VMOVDQU 96(SI), Y3
	VMOVDQU 128(SI), Y4
	VMOVDQU 160(SI), Y5
	VMOVDQU 192(SI), Y6
	VMOVDQU 224(SI), Y7

loop:
	STEP(Y0, Y2, Y4, Y6, 0(DI))
	STEP(Y1, Y3, Y5, Y7, 32(DI))
	ADDQ $64, DI
	CMPQ DI, CX
	JB   loop

	VMOVDQU Y0, 0(SI)
	VMOVDQU Y1, 32(SI)
	VMOVDQU Y2, 64(SI)
	VMOVDQU Y3, 96(SI)
	VMOVDQU Y4, 128(SI)
	VMOVDQU Y5, 160(SI)
	VMOVDQU Y6, 192(SI)
	VMOVDQU Y7, 224(SI)
	VZEROUPPER
	RET

// XOR3 sets x to the exclusive or of three registers.
#define XOR3(y, z, x) VPTERNLOGQ $0x96, y, z, x

// func fillAVX512(l *lanes, block []uint64)
//
// The eight generators' a, b, c and d are in Z0 to Z3.
TEXT ·fillAVX512(SB), NOSPLIT, $0-32
	MOVQ      l+0(FP), SI
	MOVQ      block_base+8(FP), DI
	MOVQ      block_len+16(FP), CX
	LEAQ      (DI)(CX*8), CX
	VMOVDQU64 0(SI), Z0
	VMOVDQU64 64(SI), Z1
	VMOVDQU64 128(SI), Z2
	VMOVDQU64 192(SI), Z3

loop:
	VPADDQ    Z0, Z3, Z4
	VPROLQ    $23, Z4, Z4
	VPADDQ    Z0, Z4, Z4
	VMOVDQU64 Z4, (DI)
	VPSLLQ    $17, Z1, Z5
	VPXORQ    Z1, Z3, Z6
	XOR3(Z2, Z0, Z1)
	XOR3(Z5, Z0, Z2)
	VPXORQ    Z6, Z0, Z0
	VPROLQ    $45, Z6, Z3
	ADDQ      $64, DI
	CMPQ      DI, CX
	JB        loop

	VMOVDQU64 Z0, 0(SI)
	VMOVDQU64 Z1, 64(SI)
	VMOVDQU64 Z2, 128(SI)
	VMOVDQU64 Z3, 192(SI)
	VZEROUPPER
	RET
