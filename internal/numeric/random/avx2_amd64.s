//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These are the predicates of VCMPPD. Both are false for NaN.
#define LESS $0x11
#define GREATER $0x1e

// FILL sets all four numbers of a register to a constant, by way of BX and X0.
#define FILL(bits, to) \
	MOVQ         bits, BX; \
	VMOVQ        BX, X0;   \
	VPBROADCASTQ X0, to

#define ONE $0x3ff0000000000000
#define JUST_UNDER_ONE $0x3fefffffffffffff
#define TWO $0x4000000000000000
#define TWO_TO_52 $0x4330000000000000

// UNIT is the function Unit, given 1 in Y14 and 1 - 2^-53 in Y15. It makes 52 bits the fraction of a number above 1.
#define UNIT(word, u) \
	VPSRLQ $12, word, u; \
	VPOR   Y14, u, u;    \
	VSUBPD Y15, u, u

DATA firstIndices<>+0(SB)/4, $0x03020100
GLOBL firstIndices<>(SB), RODATA|NOPTR, $4

// func screenAVX2(b *batch, counts []int64, hazards []float64, words []uint64, packings *[16][8]uint32) (size int)
TEXT ·screenAVX2(SB), NOSPLIT, $0-96
	MOVQ      b+0(FP), DI
	MOVQ      counts_base+8(FP), SI
	MOVQ      counts_len+16(FP), CX
	MOVQ      hazards_base+32(FP), R9
	MOVQ      words_base+56(FP), DX
	MOVQ      packings+80(FP), R8
	VPMOVZXBQ firstIndices<>(SB), Y10
	FILL($4, Y11)
	FILL($0xff, Y12)
	FILL(TWO_TO_52, Y13)
	FILL(ONE, Y14)
	FILL(JUST_UNDER_ONE, Y15)
	XORL      AX, AX
	XORL      R10, R10
	JMP       more

loop:
	VPOR      (SI)(AX*8), Y13, Y0       // a count as the fraction of 2^52
	VSUBPD    Y13, Y0, Y0
	VMULPD    (R9)(AX*8), Y0, Y0        // the means
	VMOVDQU   (DX)(AX*8), Y1
	UNIT(Y1, Y2)
	VSUBPD    Y0, Y14, Y3
	VCMPPD    GREATER, Y3, Y2, Y2
	VMOVMSKPD Y2, BX
	VPANDN    Y1, Y12, Y1
	VPOR      Y10, Y1, Y1               // the keys
	SHLL      $5, BX
	VMOVDQU   (R8)(BX*1), Y2
	VPERMD    Y0, Y2, Y0
	VPERMD    Y1, Y2, Y1
	VMOVDQU   Y0, batch_mean(DI)(R10*8)
	VMOVDQU   Y1, batch_key(DI)(R10*8)
	POPCNTL   BX, BX
	ADDQ      BX, R10
	VPADDQ    Y11, Y10, Y10
	ADDQ      $4, AX

more:
	CMPQ AX, CX
	JL   loop
	MOVQ R10, size+88(FP)
	VZEROUPPER
	RET

// Adding this float64, 2^52 + 1023, to a whole number leaves the exponent of that power of two in the lowest bits.
#define TO_EXPONENT $0x43300000000003ff

// EACH_OF_GROUP applies a macro to the eight fours of a group. Each has its offset in bytes, and a register for its sums.
// With fewer, the processor would wait for each step of Horner's rule.
#define EACH_OF_GROUP(F) \
	F(0, Y0); F(32, Y1); F(64, Y2); F(96, Y3); F(128, Y4); F(160, Y5); F(192, Y6); F(224, Y7)

// REDUCE begins expOfMinus. It leaves r on the stack, and 2^j in the place of the mass.
#define REDUCE(at, sum) \
	VMOVUPD      (batch_mean+at)(DI), sum; \
	VMULPD       sum, Y11, Y8;             \
	VROUNDPD     $8, Y8, Y8;               \ // j
	VMULPD       Y8, Y12, Y9;              \
	VADDPD       sum, Y9, Y9;              \
	VMULPD       Y8, Y13, sum;             \
	VADDPD       sum, Y9, Y9;              \
	VSUBPD       Y9, Y14, Y9;              \
	VMOVUPD      Y9, at(R10);              \
	VADDPD       Y15, Y8, Y8;              \
	VPSLLQ       $52, Y8, Y8;              \
	VMOVUPD      Y8, (batch_mass+at)(DI);  \
	VBROADCASTSD (R8), sum

// HORNER adds the coefficient in Y8.
#define HORNER(at, sum) \
	VMULPD at(R10), sum, sum; \
	VADDPD Y8, sum, sum

#define SCALE(at, sum) \
	VMULPD  (batch_mass+at)(DI), sum, sum; \
	VMOVUPD sum, (batch_mass+at)(DI)

// func firstMassesAVX2(b *batch, size int)
TEXT ·firstMassesAVX2(SB), NOSPLIT, $288-16
	MOVQ         b+0(FP), DI
	MOVQ         size+8(FP), CX
	LEAQ         31(SP), R10
	ANDQ         $~31, R10
	LEAQ         ·expSeries(SB), R8
	VBROADCASTSD ·expConstants+0(SB), Y11
	VBROADCASTSD ·expConstants+8(SB), Y12
	VBROADCASTSD ·expConstants+16(SB), Y13
	VPXOR        Y14, Y14, Y14
	FILL(TO_EXPONENT, Y15)

group:
	EACH_OF_GROUP(REDUCE)
	MOVL $1, AX

series:
	VBROADCASTSD (R8)(AX*8), Y8
	EACH_OF_GROUP(HORNER)
	INCL         AX
	CMPL         AX, $const_expTerms
	JB           series

	EACH_OF_GROUP(SCALE)
	ADDQ $(8*const_group), DI
	SUBQ $const_group, CX
	JG   group
	VZEROUPPER
	RET

// EACH_OF_PAIR applies a macro to two fours. Each has its offset in bytes, and registers for the mask of those still
// being inverted, what is left of the uniform numbers, the masses, the ratios and the variates.
#define EACH_OF_PAIR(F) \
	F(0, Y0, Y1, Y2, Y3, Y4); \
	F(32, Y5, Y6, Y7, Y8, Y9)

// BEGIN takes P(0) off the uniform numbers. Variates of a large mean become undecided, and the others start at 0.
#define BEGIN(at, active, u, mass, ratio, k) \
	VMOVUPD (batch_mean+at)(DI), active;  \
	VCMPPD  LESS, (SP), active, active;   \
	VPANDN  32(SP), active, k;            \
	VMOVDQU (batch_key+at)(DI), u;        \
	UNIT(u, u);                           \
	VMOVUPD (batch_mass+at)(DI), mass;    \
	VMOVUPD (batch_ratio+at)(DI), ratio;  \
	TAKE(active, u, mass)

#define TAKE(active, u, mass) \
	VSUBPD mass, u, u;           \
	VCMPPD GREATER, Y11, u, Y13; \
	VPAND  Y13, active, active

// ADVANCE is one round of massesWithin, with the reciprocal in Y12. A mask that is set is -1.
#define ADVANCE(at, active, u, mass, ratio, k) \
	VPSUBQ active, k, k;                      \
	VMULPD Y12, ratio, Y13;                   \
	VMULPD Y13, mass, mass;                   \
	VSUBPD (batch_odds+at)(DI), ratio, ratio; \
	TAKE(active, u, mass)

// FINISH stores the variates, and collects their bits in Y10.
#define FINISH(at, active, u, mass, ratio, k) \
	VMOVDQU k, (batch_drawn+at)(DI); \
	VPOR    k, Y10, Y10

// func invertAVX2(b *batch, size int) (unfinished bool)
TEXT ·invertAVX2(SB), NOSPLIT, $64-17
	MOVQ         b+0(FP), DI
	MOVQ         size+8(FP), CX
	LEAQ         ·reciprocals(SB), R9
	VPXOR        Y10, Y10, Y10
	VPXOR        Y11, Y11, Y11
	MOVQ         $const_largeMean, BX
	VCVTSI2SDQ   BX, X11, X0
	VBROADCASTSD X0, Y0
	VMOVUPD      Y0, (SP)
	FILL($const_undecided, Y0)
	VMOVUPD      Y0, 32(SP)
	FILL(ONE, Y14)
	FILL(JUST_UNDER_ONE, Y15)

pair:
	EACH_OF_PAIR(BEGIN)
	XORL AX, AX

	// Several rounds to each test make the loop's end easier to predict.
rounds:
	VBROADCASTSD (R9)(AX*8), Y12
	EACH_OF_PAIR(ADVANCE)
	VBROADCASTSD 8(R9)(AX*8), Y12
	EACH_OF_PAIR(ADVANCE)
	VBROADCASTSD 16(R9)(AX*8), Y12
	EACH_OF_PAIR(ADVANCE)
	VBROADCASTSD 24(R9)(AX*8), Y12
	EACH_OF_PAIR(ADVANCE)
	ADDL         $4, AX
	VPOR         Y0, Y5, Y13
	VTESTPD      Y13, Y13
	JZ           finish
	CMPL         AX, $const_undecided
	JB           rounds

finish:
	EACH_OF_PAIR(FINISH)
	ADDQ $64, DI
	SUBQ $8, CX
	JG   pair

	// No other variate has the bit of undecided, which is a power of two.
	VPTEST 32(SP), Y10
	SETNE  unfinished+16(FP)
	VZEROUPPER
	RET

// TERM is a step of Horner's rule in Y2, with the sum in Y1.
#define TERM(coefficient) \
	VMULPD Y2, Y1, Y1; \
	VADDPD coefficient, Y1, Y1

// func hazardsAVX2(hazards, chances []float64)
TEXT ·hazardsAVX2(SB), NOSPLIT, $0-48
	MOVQ         hazards_base+0(FP), DI
	MOVQ         hazards_len+8(FP), CX
	MOVQ         chances_base+24(FP), SI
	FILL(TWO, Y3)
	VBROADCASTSD ·hazardSeries+0(SB), Y8
	VBROADCASTSD ·hazardSeries+8(SB), Y9
	VBROADCASTSD ·hazardSeries+16(SB), Y10
	VBROADCASTSD ·hazardSeries+24(SB), Y11
	VBROADCASTSD ·hazardSeries+32(SB), Y12
	VBROADCASTSD ·hazardSeries+40(SB), Y13
	VBROADCASTSD ·hazardSeries+48(SB), Y14
	VBROADCASTSD ·hazardSeries+56(SB), Y15
	XORL         AX, AX
	JMP          more

loop:
	VMOVUPD (SI)(AX*8), Y0
	VSUBPD  Y0, Y3, Y1
	VDIVPD  Y1, Y0, Y0     // z
	VMULPD  Y0, Y0, Y2
	VMOVUPD Y8, Y1
	TERM(Y9); TERM(Y10); TERM(Y11); TERM(Y12); TERM(Y13); TERM(Y14); TERM(Y15)
	VMULPD  Y1, Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX

more:
	CMPQ AX, CX
	JL   loop
	VZEROUPPER
	RET
