//go:build !purego

#include "textflag.h"

// EACH runs BODY on CX numbers, eight at a time. AX is the index of the first of the eight, and the mask K1 selects
// those that exist. It overwrites BX and CX.
#define EACH(BODY) \
	XORL   AX, AX;     \
	KXNORB K1, K1, K1; \
	JMP    more;       \
whole:                 \
	BODY;              \
	ADDQ   $8, AX;     \
more:                  \
	SUBQ   $8, CX;     \
	JGE    whole;      \
	ADDQ   $8, CX;     \
	JZ     done;       \
	MOVL   $255, BX;   \
	BZHIL  CX, BX, BX; \
	KMOVB  BX, K1;     \
	BODY;              \
done:

// BINARY is the body of a function of the slices in DI, SI and DX, which applies OP to the last two.
#define BINARY(OP) \
	VMOVUPD.Z (SI)(AX*8), K1, Z0;     \
	OP        (DX)(AX*8), Z0, K1, Z0; \
	VMOVUPD   Z0, K1, (DI)(AX*8)

#define SHARE \
	VMOVUPD.Z (DX)(AX*8), K1, Z1; \
	VMOVUPD.Z (SI)(AX*8), K1, Z0; \
	VCMPPD    $0x1e, Z2, Z1, K2;  \ // b > 0
	VDIVPD.Z  Z1, Z0, K2, Z0;     \
	VMOVUPD   Z0, K1, (DI)(AX*8)

#define SCALE \
	VMULPD.Z (SI)(AX*8), Z1, K1, Z0; \
	VPMAXUQ  Z0, Z2, Z2;             \
	VMOVUPD  Z0, K1, (DI)(AX*8)

#define FOLD \
	VMOVDQU64.Z (DI)(AX*8), K1, Z0;     \
	VPADDQ      (SI)(AX*8), Z0, K1, Z0; \
	VMOVDQU64   Z0, K1, (DI)(AX*8)

// DROP moves the words that differ from Z1 to index DX on. What it writes past them has been read already.
#define DROP \
	VMOVDQU64.Z   (DI)(AX*8), K1, Z0; \
	VPCMPQ        $4, Z1, Z0, K1, K2; \ // not equal
	VPCOMPRESSQ.Z Z0, K2, Z0;         \
	VMOVDQU64     Z0, K1, (DI)(DX*8); \
	KMOVB         K2, SI;             \
	POPCNTL       SI, SI;             \
	ADDQ          SI, DX

// ADD_COUNTS also fetches counts further on, which the next call is likely to want.
#define ADD_COUNTS \
	PREFETCHT0  3072(SI)(AX*8);         \
	VCVTQQ2PD.Z (SI)(AX*8), K1, Z0;     \
	VMULPD      Z1, Z0, Z0;             \
	VADDPD      (DI)(AX*8), Z0, K1, Z0; \
	VMOVUPD     Z0, K1, (DI)(AX*8)

// func addAVX512(to, a, b []float64)
TEXT ·addAVX512(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY(VADDPD))
	VZEROUPPER
	RET

// func subAVX512(to, a, b []float64)
TEXT ·subAVX512(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY(VSUBPD))
	VZEROUPPER
	RET

// func mulAVX512(to, a, b []float64)
TEXT ·mulAVX512(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY(VMULPD))
	VZEROUPPER
	RET

// func divAVX512(to, a, b []float64)
TEXT ·divAVX512(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	EACH(BINARY(VDIVPD))
	VZEROUPPER
	RET

// func shareAVX512(to, a, b []float64)
TEXT ·shareAVX512(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	VPXORQ Z2, Z2, Z2
	EACH(SHARE)
	VZEROUPPER
	RET

// func scaleAVX512(to, a []float64, factor float64) (highest uint64)
TEXT ·scaleAVX512(SB), NOSPLIT, $0-64
	MOVQ         to_base+0(FP), DI
	MOVQ         to_len+8(FP), CX
	MOVQ         a_base+24(FP), SI
	VBROADCASTSD factor+48(FP), Z1
	VPXORQ       Z2, Z2, Z2
	EACH(SCALE)

	// Fold the eight maxima into one.
	VALIGNQ $4, Z2, Z2, Z0
	VPMAXUQ Z0, Z2, Z2
	VALIGNQ $2, Z2, Z2, Z0
	VPMAXUQ Z0, Z2, Z2
	VALIGNQ $1, Z2, Z2, Z0
	VPMAXUQ Z0, Z2, Z2
	VMOVQ   X2, highest+56(FP)
	VZEROUPPER
	RET

// func addCountsAVX512(to []float64, counts []int64, sign float64)
TEXT ·addCountsAVX512(SB), NOSPLIT, $0-56
	MOVQ         to_base+0(FP), DI
	MOVQ         to_len+8(FP), CX
	MOVQ         counts_base+24(FP), SI
	VBROADCASTSD sign+48(FP), Z1
	EACH(ADD_COUNTS)
	VZEROUPPER
	RET

// func foldAVX512(sums, counts []int64)
TEXT ·foldAVX512(SB), NOSPLIT, $0-48
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), R8
	MOVQ counts_base+24(FP), SI
	MOVQ counts_len+32(FP), R9

run:
	MOVQ R8, CX
	EACH(FOLD)
	LEAQ (SI)(R8*8), SI
	SUBQ R8, R9
	JG   run
	VZEROUPPER
	RET

// func dropAllOnesAVX512(words unsafe.Pointer, n int) (kept int)
TEXT ·dropAllOnesAVX512(SB), NOSPLIT, $0-24
	MOVQ       words+0(FP), DI
	MOVQ       n+8(FP), CX
	XORL       DX, DX
	VPTERNLOGQ $0xff, Z1, Z1, Z1
	EACH(DROP)
	MOVQ       DX, kept+16(FP)
	VZEROUPPER
	RET
