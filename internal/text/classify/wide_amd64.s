//go:build !purego

#include "textflag.h"

// This is kernel_amd64.s for AVX-512, which also lets it look back by loading again.
//
// It marks a group of 64 blocks, and then checks the characters of those that are not plain ASCII.
// Deciding that block by block would be a branch that cannot be predicted in mixed text.

#define BLOCK   Z0
#define FAULTS  Z2
#define BACK1   Z5
#define BACK2   Z6
#define BACK3   Z7
#define LONECRS K6
#define BADS    K7

#define SUSPECTS R11 // a bit for each block of the group, the last block lowest

#define SPLAT(value, register) \
	MOVL         $value, AX; \
	VPBROADCASTB AX, register

// MARK leaves in K1 the bytes of the block that table holds, and stores that.
#define MARK(table, mask) \
	VPSHUFB  BLOCK, table, Z3; \
	VPCMPEQB BLOCK, Z3, K1; \
	KMOVQ    K1, (mask)(BX*1)

// func markWideBlocks(t *vectorTables, text *byte, size int, textMask, valueMask, nameMask *byte) (legal, loneCR bool)
TEXT ·markWideBlocks(SB), NOSPLIT, $0-50
	MOVQ            t+0(FP), AX
	MOVQ            text+8(FP), SI
	MOVQ            size+16(FP), CX
	MOVQ            textMask+24(FP), R8
	MOVQ            valueMask+32(FP), R9
	MOVQ            nameMask+40(FP), R10
	VBROADCASTI64X4 0(AX), Z8
	VBROADCASTI64X4 32(AX), Z9
	VBROADCASTI64X4 64(AX), Z10
	VBROADCASTI64X4 96(AX), Z11
	VBROADCASTI64X4 128(AX), Z12
	VBROADCASTI64X4 160(AX), Z13
	SPLAT(0x0F, Z14)
	SPLAT(0x20, Z15)
	SPLAT(0x0D, Z16)
	SPLAT(0x0A, Z17)
	SPLAT(0x60, Z18)
	SPLAT(0x70, Z19)
	SPLAT(0x80, Z20)
	SPLAT(0x01, Z21)
	SPLAT(0xBF, Z22)
	SPLAT(0xEF, Z23)
	SPLAT(0x09, Z24)
	VPXORQ          FAULTS, FAULTS, FAULTS
	KXORQ           LONECRS, LONECRS, LONECRS
	KXORQ           BADS, BADS, BADS
	SHRQ            $3, CX
	XORL            BX, BX
	MOVL            $1, DX // the first block is always suspect

group:
	LEAQ    (64*8)(BX), R12
	CMPQ    CX, R12
	CMOVQLT CX, R12
	XORL    SUSPECTS, SUSPECTS

block:
	VMOVDQU64 (SI)(BX*8), BLOCK
	MARK(Z8, R8)
	MARK(Z9, R9)
	MARK(Z10, R10)

	// As signed bytes, the controls and all beyond ASCII are below a space. Tab and LF are name stops.
	// A block is suspect if it has any other of these, or follows one directly.
	VPCMPGTB BLOCK, Z15, K2
	KANDNQ   K2, K1, K2
	KMOVQ    K2, AX
	ORQ      AX, DX
	NEGQ     DX // sets the carry unless DX is 0
	ADCQ     SUSPECTS, SUSPECTS
	MOVQ     AX, DX
	SHRQ     $63, DX
	ADDQ     $8, BX
	CMPQ     BX, R12
	JB       block

next:
	TESTQ SUSPECTS, SUSPECTS
	JNZ   check
	CMPQ  BX, CX
	JB    group

	VPTESTMB FAULTS, FAULTS, K1
	KORTESTQ K1, BADS
	SETEQ    legal+48(FP)
	KORTESTQ LONECRS, LONECRS
	SETNE    loneCR+49(FP)
	VZEROUPPER
	RET

check:
	// Take the lowest bit off, and point DI at its block.
	BSFQ      SUSPECTS, AX
	LEAQ      -1(SUSPECTS), DI
	ANDQ      DI, SUSPECTS
	SHLQ      $6, AX
	LEAQ      -64(SI)(BX*8), DI
	SUBQ      AX, DI
	VMOVDQU64 (DI), BLOCK

	// The only legal controls are CR, LF and tab.
	VPCMPUB $1, Z15, BLOCK, K3
	VPCMPUB $4, Z16, BLOCK, K3, K3
	VPCMPUB $4, Z17, BLOCK, K3, K3
	VPCMPUB $4, Z24, BLOCK, K3, K3
	KORQ    K3, BADS, BADS

	// A CR with no LF after it.
	VMOVDQU64 -1(DI), BACK1
	VPCMPEQB  Z16, BACK1, K3
	VPCMPUB   $4, Z17, BLOCK, K3, K3
	KORQ      K3, LONECRS, LONECRS

	VPORQ    BLOCK, BACK1, Z3
	VPMOVB2M Z3, K3
	KORTESTQ K3, K3
	JZ       next

	VMOVDQU64 -2(DI), BACK2
	VMOVDQU64 -3(DI), BACK3

	// The faults of each pair of bytes.
	VPSRLW     $4, BACK1, Z3
	VPANDQ     Z14, Z3, Z3
	VPSHUFB    Z3, Z11, Z3
	VPANDQ     Z14, BACK1, Z4
	VPSHUFB    Z4, Z12, Z4
	VPSRLW     $4, BLOCK, Z1
	VPANDQ     Z14, Z1, Z1
	VPSHUFB    Z1, Z13, Z1
	VPTERNLOGQ $0x80, Z1, Z4, Z3 // all three

	// Two continuations must stand exactly where E0 or more is two back, or F0 or more three back.
	VPSUBUSB   Z18, BACK2, Z4
	VPSUBUSB   Z19, BACK3, BACK3
	VPTERNLOGQ $0xA8, Z20, BACK3, Z4 // (Z4 or BACK3) and 80
	VPTERNLOGQ $0xF6, Z4, Z3, FAULTS // FAULTS or (Z3 xor Z4)

	// U+FFFE and U+FFFF.
	VPORQ    Z21, BLOCK, Z3
	VPCMPEQB Z22, Z3, K3
	VPCMPEQB Z22, BACK1, K3, K3
	VPCMPEQB Z23, BACK2, K3, K3
	KORQ     K3, BADS, BADS
	JMP      next
