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

// ADVANCE is one round of massesWithin. Y0 is the mask of those still being inverted, which is -1 where it is set. Y1 to Y5
// hold what is left of the uniform numbers, the masses, the ratios, the odds and the variates, and Y15 zero.
#define ADVANCE(reciprocal) \
	VPSUBQ Y0, Y5, Y5;           \
	VMULPD reciprocal, Y3, Y6;   \
	VMULPD Y6, Y2, Y2;           \
	VSUBPD Y4, Y3, Y3;           \
	VSUBPD Y2, Y1, Y1;           \
	VCMPPD GREATER, Y15, Y1, Y6; \
	VPAND  Y6, Y0, Y0

// SUSPEND stores the four whose address is in SI. Unless all four are done, it adds their bit, in R8, to those in DX.
#define SUSPEND \
	VPAND   Y0, Y1, Y1;          \
	VMOVUPD Y1, batch_rest(SI);  \
	VMOVDQU Y5, batch_drawn(SI); \
	LEAQ    (DX)(R8*1), BX;      \
	VTESTPD Y0, Y0;              \
	CMOVQNE BX, DX

// func invertAVX2(b *batch, size int) (unfinished bool)
//
// Each pass gives four more rounds to the fours that are not done. Finishing one four at a time would end in a
// mispredicted branch for each.
TEXT ·invertAVX2(SB), NOSPLIT, $0-17
	MOVQ         b+0(FP), DI
	MOVQ         DI, SI
	MOVQ         size+8(FP), CX
	VPXOR        Y10, Y10, Y10         // collects the variates of large means
	VPXOR        Y11, Y11, Y11
	MOVQ         $const_largeMean, BX
	VCVTSI2SDQ   BX, X11, X12
	VBROADCASTSD X12, Y12
	FILL($const_undecided, Y13)
	FILL(ONE, Y14)
	FILL(JUST_UNDER_ONE, Y15)
	XORL         DX, DX
	MOVL         $1, R8

	// Take P(0) off the uniform numbers. Variates of a large mean become undecided, and the others start at 0.
begin:
	VMOVUPD batch_mean(SI), Y0
	VCMPPD  LESS, Y12, Y0, Y0
	VPANDN  Y13, Y0, Y5
	VPOR    Y5, Y10, Y10
	VMOVDQU batch_key(SI), Y1
	UNIT(Y1, Y1)
	VSUBPD  batch_mass(SI), Y1, Y1
	VCMPPD  GREATER, Y11, Y1, Y6
	VPAND   Y6, Y0, Y0
	SUSPEND
	ADDQ    R8, R8
	ADDQ    $32, SI
	SUBQ    $4, CX
	JG      begin

	VPTEST Y10, Y10
	SETNE  unfinished+16(FP)
	VPXOR  Y15, Y15, Y15
	LEAQ   ·reciprocals(SB), R9
	XORL   R10, R10                    // the rounds so far
	JMP    more

pass:
	VBROADCASTSD (R9)(R10*8), Y8
	VBROADCASTSD 8(R9)(R10*8), Y9
	VBROADCASTSD 16(R9)(R10*8), Y10
	VBROADCASTSD 24(R9)(R10*8), Y11
	MOVQ         DX, CX
	XORL         DX, DX

four:
	BLSIQ   CX, R8
	TZCNTQ  CX, SI
	SHLL    $5, SI
	ADDQ    DI, SI
	VMOVUPD batch_rest(SI), Y1
	VMOVUPD batch_mass(SI), Y2
	VMOVUPD batch_ratio(SI), Y3
	VMOVUPD batch_odds(SI), Y4
	VMOVDQU batch_drawn(SI), Y5
	VCMPPD  GREATER, Y15, Y1, Y0
	ADVANCE(Y8)
	ADVANCE(Y9)
	ADVANCE(Y10)
	ADVANCE(Y11)
	VMOVUPD Y2, batch_mass(SI)
	VMOVUPD Y3, batch_ratio(SI)
	SUSPEND
	BLSRQ   CX, CX
	JNZ     four

	ADDQ $4, R10
	CMPQ R10, $const_undecided
	JB   more
	MOVB $1, unfinished+16(FP)
	XORL DX, DX

more:
	TESTQ DX, DX
	JNZ   pass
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

// INHERIT gives each span in Y0 that is still zero the one in Y1.
#define INHERIT \
	VPCMPEQQ Y15, Y0, Y2; \
	VPAND    Y2, Y1, Y1;  \
	VPOR     Y1, Y0, Y0

// func withinAVX2(words []uint64, spans []Span) (last Span)
TEXT ·withinAVX2(SB), NOSPLIT, $0-56
	MOVQ  words_base+0(FP), DI
	MOVQ  words_len+8(FP), CX
	MOVQ  spans_base+24(FP), SI
	VPXOR Y15, Y15, Y15
	VPXOR Y6, Y6, Y6             // the last span so far, four times
	XORL  AX, AX
	JMP   more

loop:
	VMOVDQU    (SI)(AX*8), Y0
	VPSLLDQ    $8, Y0, Y1        // within each pair
	INHERIT
	VPSHUFD    $0xee, Y0, Y1
	VPERM2I128 $0x08, Y1, Y1, Y1 // from the first pair to the second
	INHERIT
	VPERMQ     $0xff, Y0, Y3
	VMOVDQA    Y6, Y1
	INHERIT
	VPCMPEQQ   Y15, Y3, Y2
	VPAND      Y2, Y6, Y6
	VPOR       Y3, Y6, Y6

	// With a word's halves h and l, Below is (h size + (l size >> 32)) >> 32.
	VMOVDQU  (DI)(AX*8), Y1
	VPSRLQ   $32, Y1, Y2
	VPMULUDQ Y0, Y1, Y1
	VPMULUDQ Y0, Y2, Y2
	VPSRLQ   $32, Y1, Y1
	VPADDQ   Y1, Y2, Y2
	VPADDD   Y0, Y2, Y2          // adds the first integer to the high half
	VPSRLQ   $32, Y2, Y2
	VMOVDQU  Y2, (DI)(AX*8)
	ADDQ     $4, AX

more:
	CMPQ  AX, CX
	JL    loop
	VMOVQ X6, last+48(FP)
	VZEROUPPER
	RET
