//go:build !purego

#include "textflag.h"

#define BLOCK    V0.B16
#define PREVIOUS V1.B16
#define FAULTS   V2.B16
#define BACK1    V5.B16
#define BACK2    V6.B16
#define BACK3    V7.B16
#define WEIGHTS  V14.B16
#define ALL01    V16.B16
#define ALL0F    V17.B16
#define ALL1F    V18.B16
#define ALL80    V19.B16
#define ALLBF    V20.B16
#define ALLE0    V21.B16
#define ALLEF    V22.B16
#define ALLF0    V23.B16
#define ALL0A    V24.B16
#define ALL0D    V25.B16
#define LONECRS  V26.B16

// MATCH leaves in out the bytes of the block that table holds.
#define MATCH(table, out) \
	VTBL  V15.B16, [table], out; \
	VCMEQ BLOCK, out, out

// ANY compares all of a register with zero.
#define ANY(register) \
	VMOV register.D[0], R7; \
	VMOV register.D[1], R8; \
	ORR  R8, R7; \
	CMP  $0, R7

// func markBlocks(t *vectorTables, text *byte, size int, before uint32, textMask, valueMask, nameMask *byte) (legal, loneCR bool)
TEXT ·markBlocks(SB), NOSPLIT, $0-58
	MOVD  t+0(FP), R0
	MOVD  text+8(FP), R1
	MOVD  size+16(FP), R2
	MOVWU before+24(FP), R3
	MOVD  textMask+32(FP), R4
	MOVD  valueMask+40(FP), R5
	MOVD  nameMask+48(FP), R6
	FMOVQ 0(R0), F8
	FMOVQ 32(R0), F9
	FMOVQ 64(R0), F10
	FMOVQ 96(R0), F11
	FMOVQ 128(R0), F12
	FMOVQ 160(R0), F13
	MOVD  $0x8040201008040201, R7
	VDUP  R7, V14.D2
	VDUP  R3, V1.S4
	VMOVI $0x00, FAULTS
	VMOVI $0x00, LONECRS
	VMOVI $0x01, ALL01
	VMOVI $0x0a, ALL0A
	VMOVI $0x0d, ALL0D
	VMOVI $0x0f, ALL0F
	VMOVI $0x1f, ALL1F
	VMOVI $0x80, ALL80
	VMOVI $0xbf, ALLBF
	VMOVI $0xe0, ALLE0
	VMOVI $0xef, ALLEF
	VMOVI $0xf0, ALLF0

block:
	VLD1.P 16(R1), [BLOCK]
	VAND   ALL0F, BLOCK, V15.B16
	MATCH(V8.B16, V5.B16)
	MATCH(V9.B16, V6.B16)
	MATCH(V10.B16, V7.B16)

	// The only legal controls are the three among the value stops.
	VUMIN ALL1F, BLOCK, V3.B16
	VCMEQ BLOCK, V3.B16, V3.B16
	VAND  V6.B16, V3.B16, V4.B16
	VEOR  V4.B16, V3.B16, V3.B16
	VORR  V3.B16, FAULTS, FAULTS

	// NEON has no move-mask: weigh each byte by its bit, and add neighbours three times.
	VAND   WEIGHTS, V5.B16, V5.B16
	VAND   WEIGHTS, V6.B16, V6.B16
	VAND   WEIGHTS, V7.B16, V7.B16
	VADDP  V6.B16, V5.B16, V5.B16
	VADDP  V7.B16, V7.B16, V7.B16
	VADDP  V7.B16, V5.B16, V5.B16
	VADDP  V5.B16, V5.B16, V5.B16
	VMOV   V5.D[0], R7
	MOVH.P R7, 2(R4)
	LSR    $16, R7
	MOVH.P R7, 2(R5)
	LSR    $16, R7
	MOVH.P R7, 2(R6)

	// A CR with no LF after it.
	VEXT  $15, BLOCK, PREVIOUS, BACK1
	VCMEQ ALL0D, BACK1, V3.B16
	VCMEQ ALL0A, BLOCK, V4.B16
	VAND  V3.B16, V4.B16, V4.B16
	VEOR  V4.B16, V3.B16, V3.B16
	VORR  V3.B16, LONECRS, LONECRS

	VORR BLOCK, BACK1, V3.B16
	VMOV V3.D[0], R7
	VMOV V3.D[1], R8
	ORR  R8, R7
	TST  $0x8080808080808080, R7
	BEQ  next

	VEXT $14, BLOCK, PREVIOUS, BACK2
	VEXT $13, BLOCK, PREVIOUS, BACK3

	// The faults of each pair of bytes.
	VUSHR $4, BACK1, V3.B16
	VTBL  V3.B16, [V11.B16], V3.B16
	VAND  ALL0F, BACK1, V4.B16
	VTBL  V4.B16, [V12.B16], V4.B16
	VAND  V4.B16, V3.B16, V3.B16
	VUSHR $4, BLOCK, V4.B16
	VTBL  V4.B16, [V13.B16], V4.B16
	VAND  V4.B16, V3.B16, V3.B16

	// Two continuations must stand exactly where E0 or more is two back, or F0 or more three back.
	VUMAX ALLE0, BACK2, V4.B16
	VCMEQ BACK2, V4.B16, V4.B16
	VUMAX ALLF0, BACK3, V15.B16
	VCMEQ BACK3, V15.B16, V15.B16
	VORR  V15.B16, V4.B16, V4.B16
	VAND  ALL80, V4.B16, V4.B16
	VEOR  V4.B16, V3.B16, V3.B16
	VORR  V3.B16, FAULTS, FAULTS

	// U+FFFE and U+FFFF.
	VORR  ALL01, BLOCK, V3.B16
	VCMEQ ALLBF, V3.B16, V3.B16
	VCMEQ ALLBF, BACK1, BACK1
	VCMEQ ALLEF, BACK2, BACK2
	VAND  BACK1, V3.B16, V3.B16
	VAND  BACK2, V3.B16, V3.B16
	VORR  V3.B16, FAULTS, FAULTS

next:
	VMOV BLOCK, PREVIOUS
	SUBS $16, R2
	BNE  block

	ANY(V2)
	CSET EQ, R7
	MOVB R7, legal+56(FP)
	ANY(V26)
	CSET NE, R7
	MOVB R7, loneCR+57(FP)
	RET
