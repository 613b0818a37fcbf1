//go:build !purego

#include "textflag.h"

// These load four numbers: all of them, or those that a mask selects, with zeros for the others.
#define WHOLE(from, mask, to) VMOVUPD from, to
#define MASKED(from, mask, to) VMASKMOVPD from, mask, to

// EACH runs BODY on CX numbers, four at a time, and stores Y0 in the slice in DI. AX is the index of the first of the four,
// and the mask Y15 selects those that exist. It overwrites BX and CX.
#define EACH(BODY, OP) \
	XORL       AX, AX;                \
	VPCMPEQQ   Y15, Y15, Y15;         \
	JMP        more;                  \
whole:                                \
	BODY(WHOLE, OP);                  \
	VMOVUPD    Y0, (DI)(AX*8);        \
	ADDQ       $4, AX;                \
more:                                 \
	SUBQ       $4, CX;                \
	JGE        whole;                 \
	ADDQ       $4, CX;                \
	JZ         done;                  \
	NEGQ       CX;                    \
	LEAQ       ·masks(SB), BX;        \
	VMOVDQU    128(BX)(CX*8), Y15;    \
	BODY(MASKED, OP);                 \
	VMASKMOVPD Y0, Y15, (DI)(AX*8);   \
done:

// BINARY applies OP to the slices in SI and DX.
#define BINARY(LOAD, OP) \
	LOAD((SI)(AX*8), Y15, Y0); \
	LOAD((DX)(AX*8), Y15, Y1); \
	OP Y1, Y0, Y0

#define SHARE(LOAD, OP) \
	BINARY(LOAD, OP);         \
	VCMPPD $0x1e, Y2, Y1, Y1; \ // b > 0
	VANDPD Y1, Y0, Y0

// SCALE keeps the largest results in Y2, and sets a sign bit of Y3 for a result that is negative or not a number.
#define SCALE(LOAD, OP) \
	LOAD((SI)(AX*8), Y15, Y0); \
	OP     Y1, Y0, Y0;         \
	VANDPD Y15, Y0, Y0;        \
	VMAXPD Y0, Y2, Y2;         \
	VCMPPD $3, Y0, Y0, Y4;     \ // unordered
	VORPD  Y0, Y4, Y4;         \
	VORPD  Y4, Y3, Y3

// ADD_COUNTS converts a count by adding it to the bits of 1.5 × 2^52, in Y2, and then subtracting that number.
#define ADD_COUNTS(LOAD, OP) \
	LOAD((SI)(AX*8), Y15, Y0); \
	LOAD((DI)(AX*8), Y15, Y3); \
	VPADDQ Y2, Y0, Y0;         \
	VSUBPD Y2, Y0, Y0;         \
	VMULPD Y1, Y0, Y0;         \
	OP     Y3, Y0, Y0

// func addAVX2(to, a, b []float64)
TEXT ·addAVX2(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY, VADDPD)
	VZEROUPPER
	RET

// func subAVX2(to, a, b []float64)
TEXT ·subAVX2(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY, VSUBPD)
	VZEROUPPER
	RET

// func mulAVX2(to, a, b []float64)
TEXT ·mulAVX2(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY, VMULPD)
	VZEROUPPER
	RET

// func divAVX2(to, a, b []float64)
TEXT ·divAVX2(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY, VDIVPD)
	VZEROUPPER
	RET

// func shareAVX2(to, a, b []float64)
TEXT ·shareAVX2(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	VPXOR Y2, Y2, Y2
	EACH(SHARE, VDIVPD)
	VZEROUPPER
	RET

// func scaleAVX2(to, a []float64, factor float64) (highest uint64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-64
	MOVQ         to_base+0(FP), DI
	MOVQ         to_len+8(FP), CX
	MOVQ         a_base+24(FP), SI
	VBROADCASTSD factor+48(FP), Y1
	VPXOR        Y2, Y2, Y2
	VPXOR        Y3, Y3, Y3
	EACH(SCALE, VMULPD)

	// Fold the four maxima into one.
	VEXTRACTF128 $1, Y2, X0
	VMAXPD       X0, X2, X2
	VUNPCKHPD    X2, X2, X0
	VMAXPD       X0, X2, X2
	VMOVQ        X2, AX
	MOVQ         $-1, BX
	VTESTPD      Y3, Y3
	CMOVQNE      BX, AX
	MOVQ         AX, highest+56(FP)
	VZEROUPPER
	RET

// func addCountsAVX2(to []float64, counts []int64, sign float64)
TEXT ·addCountsAVX2(SB), NOSPLIT, $0-56
	MOVQ         to_base+0(FP), DI
	MOVQ         to_len+8(FP), CX
	MOVQ         counts_base+24(FP), SI
	VBROADCASTSD sign+48(FP), Y1
	MOVQ         $0x4338000000000000, BX
	VMOVQ        BX, X2
	VPBROADCASTQ X2, Y2
	EACH(ADD_COUNTS, VADDPD)
	VZEROUPPER
	RET

// func foldAVX2(sums, counts []int64)
TEXT ·foldAVX2(SB), NOSPLIT, $0-48
	MOVQ sums_base+0(FP), DI
	MOVQ DI, DX
	MOVQ sums_len+8(FP), R8
	MOVQ counts_base+24(FP), SI
	MOVQ counts_len+32(FP), R9

run:
	MOVQ R8, CX
	EACH(BINARY, VPADDQ)
	LEAQ (SI)(R8*8), SI
	SUBQ R8, R9
	JG   run
	VZEROUPPER
	RET

// func dropAllOnesAVX2(words unsafe.Pointer, n int) (kept int)
//
// n is a multiple of four. What it writes past the words that it keeps has been read already.
TEXT ·dropAllOnesAVX2(SB), NOSPLIT, $0-24
	MOVQ     words+0(FP), DI
	MOVQ     n+8(FP), CX
	LEAQ     ·Packings(SB), R8
	VPCMPEQQ Y1, Y1, Y1
	XORL     AX, AX
	XORL     DX, DX
	JMP      more

loop:
	VMOVDQU   (DI)(AX*8), Y0
	VPCMPEQQ  Y1, Y0, Y2
	VMOVMSKPD Y2, BX
	XORL      $15, BX
	SHLL      $5, BX
	VMOVDQU   (R8)(BX*1), Y2
	VPERMD    Y0, Y2, Y0
	VMOVDQU   Y0, (DI)(DX*8)
	POPCNTL   BX, BX
	ADDQ      BX, DX
	ADDQ      $4, AX

more:
	CMPQ AX, CX
	JL   loop
	MOVQ DX, kept+16(FP)
	VZEROUPPER
	RET

// SIFT does the word at an offset from SI. The carry flag is set where its bit, flipped by R9, is 1.
#define SIFT(at) \
	MOVQ at(SI), AX;     \
	MOVQ AX, BX;         \
	ANDQ R10, BX;        \
	SHRQ $6, BX;         \
	MOVQ (R8)(BX*8), BX; \
	XORQ R9, BX;         \
	MOVQ AX, (DI)(DX*8); \
	BTQ  AX, BX;         \
	ADCQ $0, DX

// func keepByBit(words unsafe.Pointer, n int, table []uint64, mask, wanted uint64) (kept int)
TEXT ·keepByBit(SB), NOSPLIT, $0-64
	MOVQ words+0(FP), DI
	MOVQ DI, SI
	MOVQ n+8(FP), CX
	MOVQ table_base+16(FP), R8
	MOVQ mask+40(FP), R10
	MOVQ wanted+48(FP), R9
	DECQ R9
	XORL DX, DX
	JMP  more

four:
	SIFT(0); SIFT(8); SIFT(16); SIFT(24)
	ADDQ $32, SI

more:
	SUBQ $4, CX
	JGE  four
	ADDQ $4, CX
	JZ   done

one:
	SIFT(0)
	ADDQ $8, SI
	DECQ CX
	JNZ  one

done:
	MOVQ DX, kept+56(FP)
	RET
