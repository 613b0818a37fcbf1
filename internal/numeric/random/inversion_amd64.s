//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is invertWide of wide_amd64.s for processors that have only AVX2. A group is eight variates, in two fours.

// These are the predicates of VCMPPD. Both are false for NaN.
#define LESS $0x11
#define GREATER $0x1e

// FILL sets all four numbers of Y12 to a constant, by way of BX.
#define FILL(bits) \
	MOVQ         bits, BX; \
	VMOVQ        BX, X12;  \
	VPBROADCASTQ X12, Y12

#define ONE $0x3ff0000000000000
#define TWO_TO_MINUS_53 $0x3ca0000000000000

// Adding this float64, 2^52 + 1023, to a whole number leaves the exponent of that power of two in the lowest bits.
#define TO_EXPONENT $0x43300000000003ff

// EACH_FOUR applies a macro to both fours. Each has its offset in bytes, and registers for the mask of those still
// being inverted, what is left of the uniform numbers, the masses, the ratios, the odds and the variates.
#define EACH_FOUR(F) \
	F(0, Y0, Y1, Y2, Y3, Y4, Y5); \
	F(32, Y6, Y7, Y8, Y9, Y10, Y11)

// REDUCE begins expOfMinus, with 2^j in the register of the odds, and r in that of the ratios.
#define REDUCE(at, active, u, mass, r, j, k) \
	VMOVUPD      (batch_mean+at)(DI), u;    \
	VCMPPD       LESS, Y15, u, active;      \
	VBROADCASTSD ·expConstants+0(SB), j;    \
	VMULPD       u, j, j;                   \
	VROUNDPD     $8, j, j;                  \
	VBROADCASTSD ·expConstants+8(SB), r;    \
	VMULPD       j, r, r;                   \
	VADDPD       u, r, r;                   \
	VBROADCASTSD ·expConstants+16(SB), u;   \
	VMULPD       j, u, u;                   \
	VADDPD       u, r, r;                   \
	VSUBPD       r, Y14, r;                 \
	FILL(TO_EXPONENT);                      \
	VADDPD       Y12, j, j;                 \
	VPSLLQ       $52, j, j;                 \
	VBROADCASTSD ·expSeries(SB), mass

// HORNER adds the coefficient in Y12.
#define HORNER(at, active, u, mass, r, j, k) \
	VMULPD r, mass, mass; \
	VADDPD Y12, mass, mass

// BEGIN takes P(0) off the uniform numbers, which it makes from 52 bits of a key as the fraction of a number above 1.
// Variates of a large mean become undecided, and the others start at 0.
#define BEGIN(at, active, u, mass, ratio, odds, k) \
	VMULPD  odds, mass, mass;            \
	VMOVDQU (batch_key+at)(DI), u;       \
	VPSRLQ  $12, u, u;                   \
	FILL(ONE);                           \
	VPOR    Y12, u, u;                   \
	VSUBPD  Y12, u, u;                   \
	FILL(TWO_TO_MINUS_53);               \
	VADDPD  Y12, u, u;                   \
	VMOVUPD (batch_ratio+at)(DI), ratio; \
	VMOVUPD (batch_odds+at)(DI), odds;   \
	FILL($const_undecided);              \
	VPANDN  Y12, active, k;              \
	TAKE(active, u, mass)

#define TAKE(active, u, mass) \
	VSUBPD mass, u, u;           \
	VCMPPD GREATER, Y14, u, Y13; \
	VPAND  Y13, active, active

// ADVANCE is one round of massesWithin, with the reciprocal in Y12. A mask that is set is -1.
#define ADVANCE(at, active, u, mass, ratio, odds, k) \
	VPSUBQ active, k, k;       \
	VMULPD Y12, ratio, Y13;    \
	VMULPD Y13, mass, mass;    \
	VSUBPD odds, ratio, ratio; \
	TAKE(active, u, mass)

#define FINISH(at, active, u, mass, ratio, odds, k) VMOVDQU k, (batch_drawn+at)(DI)

// func invertAVX2(b *batch, size int)
TEXT ·invertAVX2(SB), NOSPLIT, $0-16
	MOVQ         b+0(FP), DI
	MOVQ         size+8(FP), CX
	LEAQ         ·expSeries(SB), R8
	LEAQ         ·reciprocals(SB), R9
	VPXOR        Y14, Y14, Y14
	MOVQ         $const_largeMean, BX
	VCVTSI2SDQ   BX, X14, X15
	VBROADCASTSD X15, Y15

group:
	EACH_FOUR(REDUCE)
	MOVL $1, AX

series:
	VBROADCASTSD (R8)(AX*8), Y12
	EACH_FOUR(HORNER)
	INCL         AX
	CMPL         AX, $const_expTerms
	JB           series

	EACH_FOUR(BEGIN)
	XORL AX, AX

rounds:
	VBROADCASTSD (R9)(AX*8), Y12
	EACH_FOUR(ADVANCE)
	VBROADCASTSD 8(R9)(AX*8), Y12
	EACH_FOUR(ADVANCE)
	ADDL         $2, AX
	VPOR         Y0, Y6, Y13
	VTESTPD      Y13, Y13
	JZ           finish
	CMPL         AX, $const_undecided
	JB           rounds

finish:
	EACH_FOUR(FINISH)
	ADDQ $64, DI
	SUBQ $8, CX
	JG   group
	VZEROUPPER
	RET
