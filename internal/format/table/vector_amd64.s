//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// END writes the position of the lowest separator in the mask AX, and clears its bit.
#define END(offset) \
	TZCNTL AX, DX; \
	ADDL   R8, DX; \
	MOVL   DX, offset(R10); \
	BLSRL  AX, AX

// func splitAVX2(line []byte, separator byte, ends []int32) int
TEXT ·splitAVX2(SB), NOSPLIT, $0-64
	MOVQ         line_base+0(FP), SI
	MOVQ         line_len+8(FP), R9
	MOVQ         ends_base+32(FP), DI
	MOVBLZX      separator+24(FP), AX
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	LEAQ         -32(R9), R11         // where the last block starts
	XORL         R8, R8

block:
	// The last block overlaps the one before, and drops the bits that were seen there.
	MOVQ      R8, BX
	CMPQ      BX, R11
	CMOVQGT   R11, BX
	VPCMPEQB  (SI)(BX*1), Y1, Y0
	VPMOVMSKB Y0, AX
	NEGL      BX
	ADDL      R8, BX
	SHRXL     BX, AX, AX
	POPCNTL   AX, CX
	MOVQ      DI, R10
	LEAQ      (DI)(CX*4), DI

eight:
	// Eight entries are written whether or not there are so many, which spares a branch for each.
	END(0); END(4); END(8); END(12); END(16); END(20); END(24); END(28)
	LEAQ 32(R10), R10
	JNZ  eight

	ADDQ $32, R8
	CMPQ R8, R9
	JLT  block

	SUBQ ends_base+32(FP), DI
	SHRQ $2, DI
	MOVQ DI, ret+56(FP)
	VZEROUPPER
	RET

// REPEAT fills a register with copies of 32 bits.
#define REPEAT(bits, x) \
	MOVL         $bits, AX; \
	VMOVD        AX, x; \
	VPBROADCASTD x, x

// func shortNumbersAVX2(values []float64, columns []int, text []byte, ends []int32, mark byte, forms *[17][32]shortForm) int
TEXT ·shortNumbersAVX2(SB), NOSPLIT, $0-120
	MOVBLZX      mark+96(FP), AX
	VMOVD        AX, X8
	VPBROADCASTB X8, X8
	REPEAT(0x30303030, X9)  // '0'
	REPEAT(0x76767676, X10) // carries what is above 9 into the top bit
	REPEAT(0x010a010a, X11) // 10 and 1
	REPEAT(0x00010064, X12) // 100 and 1
	REPEAT(0x00012710, X13) // 10,000 and 1
	VPXOR        X14, X14, X14
	MOVQ         values_base+0(FP), DI
	MOVQ         columns_base+24(FP), R8
	MOVQ         text_base+48(FP), SI
	MOVQ         ends_base+72(FP), R9
	MOVQ         forms+104(FP), R10
	XORL         R11, R11

cell:
	CMPQ R11, columns_len+32(FP)
	JGE  done
	MOVQ (R8)(R11*8), AX
	CMPQ AX, ends_len+80(FP)
	JAE  done

	// BX becomes the cell's start, and CX its length.
	MOVL  (R9)(AX*4), CX
	XORL  BX, BX
	TESTQ AX, AX
	JZ    located
	MOVL  -4(R9)(AX*4), BX
	INCL  BX

located:
	SUBL BX, CX
	CMPL CX, $16
	JA   done
	LEAQ 16(BX), AX
	CMPQ AX, text_cap+64(FP)
	JA   done

	// At most one of its bytes may be no digit, and that one must be the mark.
	VMOVDQU   (SI)(BX*1), X0
	VPCMPEQB  X8, X0, X1
	VPXOR     X9, X0, X0
	VPADDUSB  X10, X0, X2
	VPMOVMSKB X1, DX
	VPMOVMSKB X2, AX
	BZHIL     CX, AX, AX
	ANDNL     AX, DX, DX
	BLSRL     AX, BX
	ORL       BX, DX
	JNZ       done

	BTSL   CX, AX
	TZCNTL AX, AX
	SHLL   $5, CX
	ADDL   CX, AX
	IMUL3Q $shortForm__size, AX, AX
	CMPQ   shortForm_scale(R10)(AX*1), $0
	JEQ    done

	// Digits are joined in pairs, then fours, then eights.
	VPSHUFB    shortForm_shuffle(R10)(AX*1), X0, X0
	VPMADDUBSW X11, X0, X0
	VPMADDWD   X12, X0, X0
	VPACKUSDW  X0, X0, X0
	VPMADDWD   X13, X0, X0
	VMOVQ      X0, BX
	MOVL       BX, DX
	SHRQ       $32, BX
	IMUL3Q     $100000000, DX, DX
	ADDQ       DX, BX
	VCVTSI2SDQ BX, X14, X0
	VDIVSD     shortForm_scale(R10)(AX*1), X0, X0
	VMOVSD     X0, (DI)(R11*8)
	INCQ       R11
	JMP        cell

done:
	MOVQ R11, ret+112(FP)
	RET
