//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func findPartsBMI2(ranks []token, seats []uint64, blocks []rosterBlock, parts []token)
TEXT ·findPartsBMI2(SB), NOSPLIT, $0-96
	MOVQ ranks_base+0(FP), DI
	MOVQ ranks_len+8(FP), CX
	MOVQ seats_base+24(FP), SI
	MOVQ blocks_base+48(FP), R8
	MOVQ parts_base+72(FP), R9
	XORL AX, AX
	JMP  more

loop:
	MOVQ       (SI)(AX*8), DX
	MOVQ       DX, BX
	ANDL       $63, DX
	SHRQ       $6, BX
	SHLQ       $4, BX
	BZHIQ      DX, rosterBlock_ends(R8)(BX*1), DX
	POPCNTQ    DX, DX
	ADDQ       rosterBlock_before(R8)(BX*1), DX
	PREFETCHT0 (R9)(DX*8)
	MOVQ       DX, (DI)(AX*8)
	INCQ       AX

more:
	CMPQ AX, CX
	JL   loop
	RET
