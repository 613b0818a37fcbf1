//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These are the predicates of VCMPPD. Both are false for NaN.
#define LESS $0x11
#define GREATER $0x1e

// FILL sets all eight numbers of a register to a constant, by way of BX.
#define FILL(bits, to) \
	MOVQ         bits, BX; \
	VPBROADCASTQ BX, to

#define ONE $0x3ff0000000000000
#define TWO $0x4000000000000000
#define TWO_TO_MINUS_53 $0x3ca0000000000000

// PRESENT sets K1 to those of the eight numbers from index AX on that lie before index CX, by way of BX and R13.
#define PRESENT \
	MOVQ    CX, R13;     \
	SUBQ    AX, R13;     \
	MOVL    $8, BX;      \
	CMPQ    R13, BX;     \
	CMOVQGT BX, R13;     \
	MOVL    $255, BX;    \
	BZHIL   R13, BX, BX; \
	KMOVB   BX, K1

// KEEP appends the numbers that K2 selects to a field of the batch in DI, which holds R10 of them.
#define KEEP(from, field) \
	VCOMPRESSPD.Z from, K2, from; \
	VMOVUPD       from, field(DI)(R10*8)

DATA firstIndices<>+0(SB)/8, $0x0706050403020100
GLOBL firstIndices<>(SB), RODATA|NOPTR, $8

// UNIT is the function Unit, given 1 in Z23 and 2^-53 in Z27.
#define UNIT(word, u) \
	VPSRLQ    $11, word, u; \
	VPORQ     Z23, u, u;    \
	VCVTQQ2PD u, u;         \
	VMULPD    Z27, u, u

// func screenAVX512(b *batch, counts []int64, hazards []float64, words []uint64) (size int)
TEXT ·screenAVX512(SB), NOSPLIT, $0-88
	MOVQ      b+0(FP), DI
	MOVQ      counts_base+8(FP), SI
	MOVQ      counts_len+16(FP), CX
	MOVQ      hazards_base+32(FP), R9
	MOVQ      words_base+56(FP), DX
	VPMOVZXBQ firstIndices<>(SB), Z10
	FILL(ONE, Z11)
	FILL($8, Z12)
	FILL($0xff, Z13)
	FILL($1, Z23)
	FILL(TWO_TO_MINUS_53, Z27)
	XORL      AX, AX
	XORL      R10, R10
	KXNORB    K1, K1, K1
	LEAQ      -8(CX), R11

loop:
	CMPQ AX, R11
	JLE  screen
	CMPQ AX, CX
	JGE  done
	PRESENT

screen:
	PREFETCHT0  (8*const_batchSize)(SI)(AX*8) // the next batch
	PREFETCHT0  (8*const_batchSize)(R9)(AX*8)
	VCVTQQ2PD.Z (SI)(AX*8), K1, Z0
	VMULPD.Z    (R9)(AX*8), Z0, K1, Z0 // the means
	VMOVDQU64.Z (DX)(AX*8), K1, Z1
	UNIT(Z1, Z2)
	VSUBPD      Z0, Z11, Z3
	VCMPPD      GREATER, Z3, Z2, K2
	VPTERNLOGQ  $0xb8, Z10, Z13, Z1    // the keys: the index in the lowest byte, and the word elsewhere
	KEEP(Z0, batch_mean)
	KEEP(Z1, batch_key)
	KMOVB       K2, BX
	POPCNTL     BX, BX
	ADDQ        BX, R10
	VPADDQ      Z12, Z10, Z10
	ADDQ        $8, AX
	JMP         loop

done:
	MOVQ R10, size+80(FP)
	VZEROUPPER
	RET

// EACH_EIGHT applies a macro to the four eights of a group. Each has its offset in bytes, the mask of those still
// being inverted, and registers for what is left of the uniform numbers, the masses, the ratios, the odds and the variates.
#define EACH_EIGHT(F) \
	F(0, K1, Z0, Z4, Z8, Z12, Z16);    \
	F(64, K2, Z1, Z5, Z9, Z13, Z17);   \
	F(128, K3, Z2, Z6, Z10, Z14, Z18); \
	F(192, K4, Z3, Z7, Z11, Z15, Z19)

// REDUCE begins expOfMinus, with j in the register of the odds, and r in that of the ratios.
#define REDUCE(at, active, u, mass, r, j, k) \
	VMOVUPD      (batch_mean+at)(DI), u;         \
	VCMPPD       LESS, Z21, u, active;           \
	VMULPD.BCST  ·expConstants+0(SB), u, j;      \
	VRNDSCALEPD  $8, j, j;                       \
	VMULPD.BCST  ·expConstants+8(SB), j, r;      \
	VADDPD       u, r, r;                        \
	VMULPD.BCST  ·expConstants+16(SB), j, u;     \
	VADDPD       u, r, r;                        \
	VSUBPD       r, Z24, r;                      \
	VBROADCASTSD ·expSeries(SB), mass

// HORNER adds the coefficient in Z20.
#define HORNER(at, active, u, mass, r, j, k) \
	VMULPD r, mass, mass; \
	VADDPD Z20, mass, mass

// BEGIN takes P(0) off the uniform numbers. Variates of a large mean become undecided, and the others start at 0.
#define BEGIN(at, active, u, mass, ratio, odds, k) \
	VSCALEFPD odds, mass, mass;              \
	UNIT((batch_key+at)(DI), u);              \
	VMOVUPD   (batch_ratio+at)(DI), ratio;   \
	VMOVUPD   (batch_odds+at)(DI), odds;     \
	VPBLENDMQ Z24, Z22, active, k;           \
	VSUBPD    mass, u, u;                    \
	VCMPPD    GREATER, Z24, u, active, active

// ADVANCE is one round of massesWithin, with the reciprocal in Z20.
#define ADVANCE(at, active, u, mass, ratio, odds, k) \
	VPADDQ Z23, k, active, k; \
	VMULPD Z20, ratio, Z25;   \
	VMULPD Z25, mass, mass;   \
	VSUBPD odds, ratio, ratio; \
	VSUBPD mass, u, u;        \
	VCMPPD GREATER, Z24, u, active, active

// FINISH stores the variates, and keeps the largest so far in Z26.
#define FINISH(at, active, u, mass, ratio, odds, k) \
	VMOVDQU64 k, (batch_drawn+at)(DI); \
	VPMAXSQ   k, Z26, Z26

// func invertAVX512(b *batch, size int) (unfinished bool)
TEXT ·invertAVX512(SB), NOSPLIT, $0-17
	MOVQ      b+0(FP), DI
	MOVQ      size+8(FP), CX
	LEAQ      ·expSeries(SB), R8
	LEAQ      ·reciprocals(SB), R9
	FILL($const_largeMean, Z21)
	VCVTQQ2PD Z21, Z21
	FILL($const_undecided, Z22)
	FILL($1, Z23)
	FILL(TWO_TO_MINUS_53, Z27)
	VPXORQ    Z24, Z24, Z24
	VPXORQ    Z26, Z26, Z26

group:
	EACH_EIGHT(REDUCE)
	MOVL $1, AX

series:
	VBROADCASTSD (R8)(AX*8), Z20
	EACH_EIGHT(HORNER)
	INCL         AX
	CMPL         AX, $const_expTerms
	JB           series

	EACH_EIGHT(BEGIN)
	XORL AX, AX

	// Two rounds to each test make the loop's end easier to predict.
rounds:
	VBROADCASTSD (R9)(AX*8), Z20
	EACH_EIGHT(ADVANCE)
	VBROADCASTSD 8(R9)(AX*8), Z20
	EACH_EIGHT(ADVANCE)
	ADDL         $2, AX
	KORB         K1, K2, K5
	KORB         K3, K4, K6
	KORTESTB     K5, K6
	JZ           finish
	CMPL         AX, $const_undecided
	JB           rounds

finish:
	EACH_EIGHT(FINISH)
	ADDQ $(8*const_group), DI
	SUBQ $const_group, CX
	JG   group

	VPCMPEQQ Z22, Z26, K1
	KORTESTB K1, K1
	SETNE    unfinished+16(FP)
	VZEROUPPER
	RET

// TERM is a step of Horner's rule in Z2, with the sum in Z1.
#define TERM(i) \
	VMULPD      Z2, Z1, Z1; \
	VADDPD.BCST ·hazardSeries+(8*i)(SB), Z1, Z1

// func hazardsAVX512(hazards, chances []float64)
TEXT ·hazardsAVX512(SB), NOSPLIT, $0-48
	MOVQ hazards_base+0(FP), DI
	MOVQ hazards_len+8(FP), CX
	MOVQ chances_base+24(FP), SI
	FILL(TWO, Z3)
	XORL AX, AX
	JMP  more

loop:
	PRESENT
	VMOVUPD.Z    (SI)(AX*8), K1, Z0
	VSUBPD       Z0, Z3, Z1
	VDIVPD       Z1, Z0, Z0            // z
	VMULPD       Z0, Z0, Z2
	VBROADCASTSD ·hazardSeries(SB), Z1
	TERM(1); TERM(2); TERM(3); TERM(4); TERM(5); TERM(6); TERM(7)
	VMULPD       Z1, Z0, Z0
	VMOVUPD      Z0, K1, (DI)(AX*8)
	ADDQ         $8, AX

more:
	CMPQ AX, CX
	JL   loop
	VZEROUPPER
	RET

// INHERIT gives each span in Z0 that is still zero the one that lies so many places before it. Z5 comes before the first.
#define INHERIT(places) \
	VPTESTNMQ Z0, Z0, K2; \
	VALIGNQ   $(8-places), Z5, Z0, K2, Z0

// func withinAVX512(words []uint64, spans []Span)
TEXT ·withinAVX512(SB), NOSPLIT, $0-48
	MOVQ   words_base+0(FP), DI
	MOVQ   words_len+8(FP), CX
	MOVQ   spans_base+24(FP), SI
	VPXORQ Z5, Z5, Z5
	VPXORQ Z6, Z6, Z6            // the last span so far, eight times
	FILL($7, Z7)
	XORL   AX, AX
	JMP    more

loop:
	PRESENT
	VMOVDQU64.Z (SI)(AX*8), K1, Z0
	INHERIT(1)
	INHERIT(2)
	INHERIT(4)
	VPTESTNMQ   Z0, Z0, K2
	VMOVDQA64   Z6, K2, Z0
	VPERMQ      Z0, Z7, Z6

	// With a word's halves h and l, Below is (h size + (l size >> 32)) >> 32.
	VMOVDQU64.Z (DI)(AX*8), K1, Z1
	VPSRLQ      $32, Z1, Z2
	VPMULUDQ    Z0, Z1, Z1
	VPMULUDQ    Z0, Z2, Z2
	VPSRLQ      $32, Z1, Z1
	VPADDQ      Z1, Z2, Z2
	VPSRLQ      $32, Z2, Z2
	VPSRLQ      $32, Z0, Z0
	VPADDQ      Z0, Z2, Z2
	VMOVDQU64   Z2, K1, (DI)(AX*8)
	ADDQ        $8, AX

more:
	CMPQ AX, CX
	JL   loop
	VZEROUPPER
	RET
