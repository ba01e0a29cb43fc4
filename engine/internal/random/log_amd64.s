#include "textflag.h"

#define BROADCAST(bits, to) MOVQ $bits, AX; VMOVQ AX, X0; VPBROADCASTQ X0, to

// func negativeLogsAVX2(xs []float64, anchors *[1024]anchor)
TEXT ·negativeLogsAVX2(SB), NOSPLIT, $0-32
	MOVQ xs_base+0(FP), SI
	MOVQ xs_len+8(FP), CX
	MOVQ anchors+24(FP), DI
	BROADCAST(0x000fffffffffffff, Y8)  // the mantissa's bits
	BROADCAST(0x3ff0000000000000, Y9)  // 1
	BROADCAST(0x3fd5555555555555, Y10) // 1/3
	BROADCAST(0x3fe0000000000000, Y11) // 1/2
	BROADCAST(0x4330000000000000, Y12) // 2^52, whose low bits count as they stand
	BROADCAST(0x43300000000003ff, Y13) // 2^52 + 1023
	BROADCAST(0x3fe62e42fefa39ef, Y14) // log 2
	JMP  test

loop:
	// Four anchors, which are quicker to load one by one than to gather. Bits 42 to 51 choose each.
	MOVWLZX     5(SI), AX
	MOVWLZX     13(SI), BX
	MOVWLZX     21(SI), DX
	MOVWLZX     29(SI), R8
	ANDL        $0xffc, AX
	ANDL        $0xffc, BX
	ANDL        $0xffc, DX
	ANDL        $0xffc, R8
	VMOVUPD     (DI)(AX*4), X1
	VMOVUPD     (DI)(BX*4), X2
	VINSERTF128 $1, (DI)(DX*4), Y1, Y1
	VINSERTF128 $1, (DI)(R8*4), Y2, Y2
	VUNPCKLPD   Y2, Y1, Y3             // inverse
	VUNPCKHPD   Y2, Y1, Y4             // log

	VMOVUPD (SI), Y0
	VPAND   Y8, Y0, Y1
	VPOR    Y9, Y1, Y1
	VMULPD  Y3, Y1, Y1
	VSUBPD  Y9, Y1, Y1  // r
	VMULPD  Y10, Y1, Y2
	VSUBPD  Y11, Y2, Y2
	VMULPD  Y1, Y1, Y3
	VMULPD  Y2, Y3, Y2
	VADDPD  Y2, Y1, Y1  // series
	VPSRLQ  $52, Y0, Y0
	VPOR    Y12, Y0, Y0
	VSUBPD  Y0, Y13, Y0 // minus the exponent
	VMULPD  Y14, Y0, Y0
	VSUBPD  Y4, Y0, Y0
	VSUBPD  Y1, Y0, Y0
	VMOVUPD Y0, (SI)
	ADDQ    $32, SI

test:
	SUBQ $4, CX
	JGE  loop
	VZEROUPPER
	RET
