//go:build !purego

#include "textflag.h"

// MASKS sets K1 and K2 to select the first CX of sixteen numbers, or all if CX is more. It overwrites BX and CX.
#define MASKS \
	MOVL     $16, BX;     \
	CMPQ     CX, BX;      \
	CMOVQGT  BX, CX;      \
	MOVL     $0xffff, BX; \
	BZHIL    CX, BX, BX;  \
	KMOVW    BX, K1;      \
	KSHIFTRW $8, K1, K2

// ADD_ROW adds Z2 times the sixteen numbers at BX to the sums in Z0 and Z1.
#define ADD_ROW \
	VMULPD.Z (BX), Z2, K1, Z3;   \
	VMULPD.Z 64(BX), Z2, K2, Z4; \
	VADDPD   Z3, Z0, Z0;         \
	VADDPD   Z4, Z1, Z1

// func combineAVX512(to, base []float64, scale float64, weights []float64, rows [][]float64, first int)
TEXT ·combineAVX512(SB), NOSPLIT, $0-112
	MOVQ         to_base+0(FP), DI
	MOVQ         to_len+8(FP), R8    // the numbers that are left
	MOVQ         base_base+24(FP), SI
	VBROADCASTSD scale+48(FP), Z5
	MOVQ         weights_base+56(FP), R9
	MOVQ         weights_len+64(FP), R10
	MOVQ         first+104(FP), R11
	SHLQ         $3, R11             // the offset in each row, in bytes

sixteen:
	MOVQ   R8, CX
	MASKS
	MOVQ   rows_base+80(FP), DX
	VPXORQ Z0, Z0, Z0
	VPXORQ Z1, Z1, Z1
	XORL   AX, AX

row:
	VBROADCASTSD (R9)(AX*8), Z2
	MOVQ         (DX), BX
	ADDQ         R11, BX
	ADD_ROW
	ADDQ         $24, DX
	INCQ         AX
	CMPQ         AX, R10
	JL           row

	VMULPD  Z5, Z0, Z0
	VMULPD  Z5, Z1, Z1
	VADDPD  (SI), Z0, K1, Z0
	VADDPD  64(SI), Z1, K2, Z1
	VMOVUPD Z0, K1, (DI)
	VMOVUPD Z1, K2, 64(DI)
	ADDQ    $128, DI
	ADDQ    $128, SI
	ADDQ    $128, R11
	SUBQ    $16, R8
	JG      sixteen
	VZEROUPPER
	RET

// func multiplySparseAVX512(to, values, x []float64, entries []entry, ends []int32, stride, n int)
TEXT ·multiplySparseAVX512(SB), NOSPLIT, $0-136
	MOVQ values_base+24(FP), R8
	MOVQ entries_base+72(FP), R9
	MOVQ stride+120(FP), R10
	SHLQ $3, R10                     // in bytes
	XORL R11, R11                    // the first of the sixteen numbers

sixteen:
	MOVQ n+128(FP), CX
	SUBQ R11, CX
	MASKS
	MOVQ to_base+0(FP), DI
	LEAQ (DI)(R11*8), DI
	MOVQ x_base+48(FP), SI
	LEAQ (SI)(R11*8), SI
	MOVQ ends_base+96(FP), R12
	MOVQ ends_len+104(FP), R13
	XORL AX, AX                      // the entry

row:
	VPXORQ Z0, Z0, Z0
	VPXORQ Z1, Z1, Z1
	MOVL   (R12), DX
	JMP    more

entry:
	MOVL         (R9)(AX*8), CX
	VBROADCASTSD (R8)(CX*8), Z2
	MOVL         4(R9)(AX*8), BX
	IMULQ        R10, BX
	ADDQ         SI, BX
	ADD_ROW
	INCQ         AX

more:
	CMPQ AX, DX
	JL   entry

	VMOVUPD Z0, K1, (DI)
	VMOVUPD Z1, K2, 64(DI)
	ADDQ    R10, DI
	ADDQ    $4, R12
	DECQ    R13
	JNZ     row

	ADDQ $16, R11
	CMPQ R11, n+128(FP)
	JL   sixteen
	VZEROUPPER
	RET

// func transformAVX512(to, x, columns []float64, n int)
//
// It sums sixteen rows at a time, in Z0 and Z1, which K1 and K2 mask.
TEXT ·transformAVX512(SB), NOSPLIT, $0-80
	MOVQ n+72(FP), R8
	XORL AX, AX       // the first of the sixteen rows

rows:
	MOVQ     R8, CX
	SUBQ     AX, CX
	MOVL     $0xffff, BX
	CMPQ     CX, $16
	JGE      masks
	BZHIL    CX, BX, BX

masks:
	KMOVW    BX, K1
	KSHIFTRW $8, K1, K2
	MOVQ     to_base+0(FP), DI
	MOVQ     x_base+24(FP), SI
	MOVQ     to_len+8(FP), R9

run:
	MOVQ   columns_base+48(FP), DX
	LEAQ   (DX)(AX*8), DX
	VPXORQ Z0, Z0, Z0
	VPXORQ Z1, Z1, Z1
	MOVQ   R8, CX

column:
	VBROADCASTSD (SI), Z2
	VMULPD.Z     (DX), Z2, K1, Z3
	VMULPD.Z     64(DX), Z2, K2, Z4
	VADDPD       Z3, Z0, Z0
	VADDPD       Z4, Z1, Z1
	ADDQ         $8, SI
	LEAQ         (DX)(R8*8), DX
	DECQ         CX
	JNZ          column

	VMOVUPD Z0, K1, (DI)(AX*8)
	VMOVUPD Z1, K2, 64(DI)(AX*8)
	LEAQ    (DI)(R8*8), DI
	SUBQ    R8, R9
	JG      run

	ADDQ $16, AX
	CMPQ AX, R8
	JL   rows
	VZEROUPPER
	RET
