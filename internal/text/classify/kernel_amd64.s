//go:build !purego

#include "textflag.h"

#define SPLAT(label, word) \
	DATA label<>+0(SB)/8, $word; \
	DATA label<>+8(SB)/8, $word; \
	DATA label<>+16(SB)/8, $word; \
	DATA label<>+24(SB)/8, $word; \
	GLOBL label<>(SB), RODATA|NOPTR, $32

SPLAT(all01, 0x0101010101010101)
SPLAT(all0A, 0x0a0a0a0a0a0a0a0a)
SPLAT(all0D, 0x0d0d0d0d0d0d0d0d)
SPLAT(all0F, 0x0f0f0f0f0f0f0f0f)
SPLAT(all1F, 0x1f1f1f1f1f1f1f1f)
SPLAT(all60, 0x6060606060606060)
SPLAT(all70, 0x7070707070707070)
SPLAT(all80, 0x8080808080808080)
SPLAT(allBF, 0xbfbfbfbfbfbfbfbf)
SPLAT(allEF, 0xefefefefefefefef)

#define BLOCK    Y0
#define PREVIOUS Y1
#define FAULTS   Y2
#define BACK1    Y5
#define BACK2    Y6
#define BACK3    Y7
#define NIBBLE   Y14
#define LONECRS  Y15

// MARK leaves in Y3 the bytes of the block that table holds, and stores their bits.
#define MARK(table, mask) \
	VPSHUFB   BLOCK, table, Y3; \
	VPCMPEQB  BLOCK, Y3, Y3; \
	VPMOVMSKB Y3, AX; \
	MOVL      AX, (mask)(BX*1)

// func markBlocks(t *vectorTables, text *byte, size int, before uint32, textMask, valueMask, nameMask *byte) (legal, loneCR bool)
TEXT ·markBlocks(SB), NOSPLIT, $0-58
	MOVQ         t+0(FP), AX
	MOVQ         text+8(FP), SI
	MOVQ         size+16(FP), CX
	MOVL         before+24(FP), DX
	MOVQ         textMask+32(FP), R8
	MOVQ         valueMask+40(FP), R9
	MOVQ         nameMask+48(FP), R10
	VMOVDQU      0(AX), Y8
	VMOVDQU      32(AX), Y9
	VMOVDQU      64(AX), Y10
	VMOVDQU      96(AX), Y11
	VMOVDQU      128(AX), Y12
	VMOVDQU      160(AX), Y13
	VMOVDQU      all0F<>(SB), NIBBLE
	VMOVD        DX, X1
	VPBROADCASTD X1, PREVIOUS
	VPXOR        FAULTS, FAULTS, FAULTS
	VPXOR        LONECRS, LONECRS, LONECRS
	SHRQ         $3, CX
	XORL         BX, BX
	MOVL         $1, DX // the first block always looks back

block:
	VMOVDQU (SI)(BX*8), BLOCK
	MARK(Y8, R8)
	MARK(Y10, R10)
	MARK(Y9, R9)

	// The only legal controls are the three among the value stops.
	VPMINUB  all1F<>(SB), BLOCK, Y4
	VPCMPEQB BLOCK, Y4, Y4
	VPANDN   Y4, Y3, Y4
	VPOR     Y4, FAULTS, FAULTS

	// Only a CR, or a byte beyond ASCII, needs more. In the block before, only the last one does.
	VPCMPEQB  all0D<>(SB), BLOCK, Y3
	VPOR      BLOCK, Y3, Y3
	VPMOVMSKB Y3, AX
	ORL       AX, DX
	JNZ       lookBack

next:
	VMOVDQA BLOCK, PREVIOUS
	ADDQ    $4, BX
	CMPQ    BX, CX
	JB      block

	VPTEST FAULTS, FAULTS
	SETEQ  legal+56(FP)
	VPTEST LONECRS, LONECRS
	SETNE  loneCR+57(FP)
	VZEROUPPER
	RET

lookBack:
	MOVL AX, DX
	SHRL $31, DX

	// A CR with no LF after it. BACK2 holds the 16 bytes before each lane.
	VPERM2I128 $0x21, BLOCK, PREVIOUS, BACK2
	VPALIGNR   $15, BACK2, BLOCK, BACK1
	VPCMPEQB   all0D<>(SB), BACK1, Y3
	VPCMPEQB   all0A<>(SB), BLOCK, Y4
	VPANDN     Y3, Y4, Y3
	VPOR       Y3, LONECRS, LONECRS

	VPOR      BLOCK, BACK1, Y3
	VPMOVMSKB Y3, AX
	TESTL     AX, AX
	JZ        next

	VPALIGNR $13, BACK2, BLOCK, BACK3
	VPALIGNR $14, BACK2, BLOCK, BACK2

	// The faults of each pair of bytes.
	VPSRLW  $4, BACK1, Y3
	VPAND   NIBBLE, Y3, Y3
	VPSHUFB Y3, Y11, Y3
	VPAND   NIBBLE, BACK1, Y4
	VPSHUFB Y4, Y12, Y4
	VPAND   Y4, Y3, Y3
	VPSRLW  $4, BLOCK, Y4
	VPAND   NIBBLE, Y4, Y4
	VPSHUFB Y4, Y13, Y4
	VPAND   Y4, Y3, Y3

	// Two continuations must stand exactly where E0 or more is two back, or F0 or more three back.
	VPSUBUSB all60<>(SB), BACK2, Y4
	VPSUBUSB all70<>(SB), BACK3, BACK3
	VPOR     BACK3, Y4, Y4
	VPAND    all80<>(SB), Y4, Y4
	VPXOR    Y4, Y3, Y3
	VPOR     Y3, FAULTS, FAULTS

	// U+FFFE and U+FFFF.
	VPOR     all01<>(SB), BLOCK, Y3
	VPCMPEQB allBF<>(SB), Y3, Y3
	VPCMPEQB allBF<>(SB), BACK1, BACK1
	VPCMPEQB allEF<>(SB), BACK2, BACK2
	VPAND    BACK1, Y3, Y3
	VPAND    BACK2, Y3, Y3
	VPOR     Y3, FAULTS, FAULTS
	JMP      next
