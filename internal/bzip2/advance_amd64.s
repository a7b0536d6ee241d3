//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func advance(t *transform, rows *[lanes]uint32, at int) int
TEXT ·advance(SB), NOSPLIT, $0-32
	MOVQ t+0(FP), SI
	MOVQ rows+8(FP), DI
	MOVQ at+16(FP), DX
	XORL R9, R9 // its top bit says that a lane has come to a start row

nextRound:
	DECQ DX
	JS   done // a lane cannot overflow, but this is its bounds check
	LEAQ transform_laneText(SI)(DX*1), R8
	XORL CX, CX

nextLane:
	MOVL       (DI)(CX*4), AX
	ANDL       $const_rowMask, AX
	MOVL       transform_rows(SI)(AX*4), AX
	MOVBLZX    AX, BX
	MOVB       BX, (R8)
	SHRL       $8, AX
	ADDL       transform_first(SI)(BX*4), AX
	PREFETCHT0 transform_rows(SI)(AX*4) // for the next round
	MOVL       AX, (DI)(CX*4)
	ANDL       $(const_startSpacing-1), AX
	DECL       AX
	ORL        AX, R9
	ADDQ       $const_laneSize, R8
	INCL       CX
	CMPL       CX, $const_lanes
	JB         nextLane

	TESTL R9, R9
	JNS   nextRound

done:
	MOVQ DX, ret+24(FP)
	RET
