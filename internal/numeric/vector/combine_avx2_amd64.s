//go:build !purego

#include "textflag.h"

// These load four numbers: all of them, or those that a mask selects, with zeros for the others.
#define WHOLE(from, mask, to) VMOVUPD from, to
#define MASKED(from, mask, to) VMASKMOVPD from, mask, to

// Each function here adds up rows of sixteen numbers, in Y0 to Y3. Its loop is a macro, which is laid down twice: for whole
// sixteens, and with masks for what is left. Masks alone would be slow on AMD's processors.

// MASKS sets Y12 to Y15 to select the first n of sixteen numbers, and Y7 the first n mod 4. It negates n, and overwrites
// BX and R15.
#define MASKS(n) \
	LEAQ    ·masks+128(SB), BX; \
	MOVQ    n, R15;             \
	ANDQ    $3, R15;            \
	NEGQ    R15;                \
	NEGQ    n;                  \
	VMOVDQU (BX)(R15*8), Y7;    \
	VMOVDQU (BX)(n*8), Y12;     \
	VMOVDQU 32(BX)(n*8), Y13;   \
	VMOVDQU 64(BX)(n*8), Y14;   \
	VMOVDQU 96(BX)(n*8), Y15;   \
	MOVQ    n, R15

// These store the sums at DI: all sixteen, or -R15 of them. A masked store is slow, so there is one at most.
#define STORE_WHOLE \
	VMOVUPD Y0, (DI);   \
	VMOVUPD Y1, 32(DI); \
	VMOVUPD Y2, 64(DI); \
	VMOVUPD Y3, 96(DI)

#define STORE_MASKED \
	MOVQ       DI, BX;       \
	STORE_FOUR(4, Y1);       \
	STORE_FOUR(8, Y2);       \
	STORE_FOUR(12, Y3);      \
rest:                        \
	TESTQ      $3, R15;      \
	JZ         stored;       \
	VMASKMOVPD Y0, Y7, (BX); \
stored:                      \
	NOP

#define STORE_FOUR(count, next) \
	CMPQ    R15, $-count; \
	JG      rest;         \
	VMOVUPD Y0, (BX);     \
	VMOVUPD next, Y0;     \
	ADDQ    $32, BX

#define CLEAR \
	VPXOR Y0, Y0, Y0; \
	VPXOR Y1, Y1, Y1; \
	VPXOR Y2, Y2, Y2; \
	VPXOR Y3, Y3, Y3

// EACH_FOUR applies a macro to each four of the sixteen, with its offset in bytes, its mask and its sums.
#define EACH_FOUR(F, LOAD) \
	F(LOAD, 0, Y12, Y0);  \
	F(LOAD, 32, Y13, Y1); \
	F(LOAD, 64, Y14, Y2); \
	F(LOAD, 96, Y15, Y3)

// ADD_ROW adds Y4 times the numbers at BX to the sums.
#define ADD_ROW(LOAD, at, mask, sums) \
	LOAD(at(BX), mask, Y5); \
	VMULPD Y4, Y5, Y5;      \
	VADDPD Y5, sums, sums

// ADD_BASE multiplies the sums by Y6, and adds the numbers at SI.
#define ADD_BASE(LOAD, at, mask, sums) \
	LOAD(at(SI), mask, Y5); \
	VMULPD Y6, sums, sums;  \
	VADDPD Y5, sums, sums

#define COMBINE(LOAD, STORE, row) \
	MOVQ         R12, DX;              \
	CLEAR;                             \
	XORL         AX, AX;               \
row:                                   \
	VBROADCASTSD (R9)(AX*8), Y4;       \
	MOVQ         (DX), BX;             \
	ADDQ         R11, BX;              \
	EACH_FOUR(ADD_ROW, LOAD);          \
	ADDQ         $24, DX;              \
	INCQ         AX;                   \
	CMPQ         AX, R10;              \
	JL           row;                  \
	EACH_FOUR(ADD_BASE, LOAD);         \
	STORE

// func combineAVX2(to, base []float64, scale float64, weights []float64, rows [][]float64, first int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-112
	MOVQ         to_base+0(FP), DI
	MOVQ         to_len+8(FP), CX        // the numbers that are left
	MOVQ         base_base+24(FP), SI
	VBROADCASTSD scale+48(FP), Y6
	MOVQ         weights_base+56(FP), R9
	MOVQ         weights_len+64(FP), R10
	MOVQ         rows_base+80(FP), R12
	MOVQ         first+104(FP), R11
	SHLQ         $3, R11                 // the offset in each row, in bytes
	JMP          more

sixteen:
	COMBINE(WHOLE, STORE_WHOLE, wholeRow)
	ADDQ $128, DI
	ADDQ $128, SI
	ADDQ $128, R11

more:
	SUBQ $16, CX
	JGE  sixteen
	ADDQ $16, CX
	JZ   done
	MASKS(CX)
	COMBINE(MASKED, STORE_MASKED, maskedRow)

done:
	VZEROUPPER
	RET

// TRANSFORM does sixteen rows of the matrix, from row AX on, for all runs.
#define TRANSFORM(LOAD, STORE, run, column) \
	LEAQ         (R10)(AX*8), DI; \
	MOVQ         R11, SI;         \
run:                              \
	LEAQ         (DX)(AX*8), BX;  \
	CLEAR;                        \
	MOVQ         R8, CX;          \
column:                           \
	VBROADCASTSD (SI), Y4;        \
	EACH_FOUR(ADD_ROW, LOAD);     \
	ADDQ         $8, SI;          \
	LEAQ         (BX)(R8*8), BX;  \
	DECQ         CX;              \
	JNZ          column;          \
	STORE;                        \
	LEAQ         (DI)(R8*8), DI;  \
	CMPQ         SI, R9;          \
	JB           run

// func transformAVX2(to, x, columns []float64, n int)
TEXT ·transformAVX2(SB), NOSPLIT, $0-80
	MOVQ to_base+0(FP), R10
	MOVQ to_len+8(FP), R9
	MOVQ x_base+24(FP), R11
	LEAQ (R11)(R9*8), R9         // the end of x
	MOVQ columns_base+48(FP), DX
	MOVQ n+72(FP), R8
	MOVQ R8, R12                 // the rows that are left
	XORL AX, AX
	JMP  more

sixteen:
	TRANSFORM(WHOLE, STORE_WHOLE, wholeRun, wholeColumn)
	ADDQ $16, AX

more:
	SUBQ $16, R12
	JGE  sixteen
	ADDQ $16, R12
	JZ   done
	MASKS(R12)
	TRANSFORM(MASKED, STORE_MASKED, maskedRun, maskedColumn)

done:
	VZEROUPPER
	RET

// MULTIPLY does sixteen numbers of every row. They start at R11 in the result, and at SI in x. AX counts the entries.
#define MULTIPLY(LOAD, STORE, row, entry, next) \
	MOVQ         R11, DI;         \
	MOVQ         R14, R12;        \
	XORL         AX, AX;          \
row:                              \
	CLEAR;                        \
	MOVL         (R12), DX;       \
	JMP          next;            \
entry:                            \
	MOVL         (R9)(AX*8), BX;  \
	VBROADCASTSD (R8)(BX*8), Y4;  \
	MOVL         4(R9)(AX*8), BX; \
	IMULQ        R10, BX;         \
	ADDQ         SI, BX;          \
	EACH_FOUR(ADD_ROW, LOAD);     \
	INCQ         AX;              \
next:                             \
	CMPQ         AX, DX;          \
	JL           entry;           \
	STORE;                        \
	ADDQ         R10, DI;         \
	ADDQ         $4, R12;         \
	CMPQ         R12, R13;        \
	JB           row

// func multiplySparseAVX2(to, values, x []float64, entries []entry, ends []int32, stride, n int)
TEXT ·multiplySparseAVX2(SB), NOSPLIT, $0-136
	MOVQ to_base+0(FP), R11
	MOVQ values_base+24(FP), R8
	MOVQ x_base+48(FP), SI
	MOVQ entries_base+72(FP), R9
	MOVQ ends_base+96(FP), R14
	MOVQ ends_len+104(FP), R13
	LEAQ (R14)(R13*4), R13       // the end of ends
	MOVQ stride+120(FP), R10
	SHLQ $3, R10                 // in bytes
	MOVQ n+128(FP), CX           // the numbers that are left
	JMP  more

sixteen:
	MULTIPLY(WHOLE, STORE_WHOLE, wholeRow, wholeEntry, wholeNext)
	ADDQ $128, R11
	ADDQ $128, SI

more:
	SUBQ $16, CX
	JGE  sixteen
	ADDQ $16, CX
	JZ   done
	MASKS(CX)
	MULTIPLY(MASKED, STORE_MASKED, maskedRow, maskedEntry, maskedNext)

done:
	VZEROUPPER
	RET
