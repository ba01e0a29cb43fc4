#include "textflag.h"

#define ARGUMENTS MOVQ dst+0(FP), DI; MOVQ src+8(FP), SI; MOVQ n+16(FP), CX

// NEXT moves on by so many values, source bytes and destination bytes, and returns after the last.
#define NEXT(values, read, written) ADDQ $read, SI; ADDQ $written, DI; SUBQ $values, CX; JG loop; VZEROUPPER; RET

TEXT ·widen8To32(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VPMOVSXBD (SI), Y0
	VMOVDQU   Y0, (DI)
	NEXT(8, 8, 32)

TEXT ·widen16To32(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VPMOVSXWD (SI), Y0
	VMOVDQU   Y0, (DI)
	NEXT(8, 16, 32)

TEXT ·widen16To64(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VPMOVSXWQ (SI), Y0
	VMOVDQU   Y0, (DI)
	NEXT(4, 8, 32)

TEXT ·widen32To64(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VPMOVSXDQ (SI), Y0
	VMOVDQU   Y0, (DI)
	NEXT(4, 16, 32)

// Packing works within each half of a register, and the permutations put the halves back in order.
TEXT ·narrow32To8(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VMOVDQU   (SI), Y0
	VMOVDQU   64(SI), Y1
	VPACKSSDW 32(SI), Y0, Y0
	VPACKSSDW 96(SI), Y1, Y1
	VPACKSSWB Y1, Y0, Y0
	VPERMQ    $0xd8, Y0, Y0
	VPSHUFD   $0xd8, Y0, Y0
	VMOVDQU   Y0, (DI)
	NEXT(32, 128, 32)

TEXT ·narrow32To16(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VMOVDQU   (SI), Y0
	VPACKSSDW 32(SI), Y0, Y0
	VPERMQ    $0xd8, Y0, Y0
	VMOVDQU   Y0, (DI)
	NEXT(16, 64, 32)

TEXT ·narrow64To16(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VMOVDQU   (SI), Y0
	VMOVDQU   64(SI), Y1
	VSHUFPS   $0x88, 32(SI), Y0, Y0
	VSHUFPS   $0x88, 96(SI), Y1, Y1
	VPACKSSDW Y1, Y0, Y0
	VPERMQ    $0xd8, Y0, Y0
	VPSHUFD   $0xd8, Y0, Y0
	VMOVDQU   Y0, (DI)
	NEXT(16, 128, 32)

TEXT ·narrow64To32(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VMOVDQU (SI), Y0
	VSHUFPS $0x88, 32(SI), Y0, Y0
	VPERMQ  $0xd8, Y0, Y0
	VMOVDQU Y0, (DI)
	NEXT(8, 64, 32)

TEXT ·differences32(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VMOVDQU 4(SI), Y0
	VPSUBD  (SI), Y0, Y0
	VMOVDQU Y0, (DI)
	NEXT(8, 32, 32)

TEXT ·differences64(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VMOVDQU 8(SI), Y0
	VPSUBQ  (SI), Y0, Y0
	VMOVDQU Y0, (DI)
	NEXT(4, 32, 32)

// The least are kept in Y0 and the greatest in Y1, and then folded into their first lanes.
#define LEAST32(y) VPMINSD y, Y0, Y0
#define MOST32(y) VPMAXSD y, Y1, Y1
#define LEAST64(y) VPCMPGTQ y, Y0, Y3; VBLENDVPD Y3, y, Y0, Y0
#define MOST64(y) VPCMPGTQ Y1, y, Y3; VBLENDVPD Y3, y, Y1, Y1

TEXT ·range32(SB), NOSPLIT, $0-24
	MOVQ    src+0(FP), SI
	MOVQ    n+8(FP), CX
	VMOVDQU (SI), Y0
	VMOVDQU (SI), Y1
loop:
	VMOVDQU (SI), Y4
	VMOVDQU 64(SI), Y5
	VPMINSD 32(SI), Y4, Y2; LEAST32(Y2)
	VPMAXSD 32(SI), Y4, Y2; MOST32(Y2)
	VPMINSD 96(SI), Y5, Y2; LEAST32(Y2)
	VPMAXSD 96(SI), Y5, Y2; MOST32(Y2)
	ADDQ    $128, SI
	SUBQ    $32, CX
	JG      loop
	VPERMQ  $0x4e, Y0, Y2; LEAST32(Y2)
	VPSHUFD $0x4e, Y0, Y2; LEAST32(Y2)
	VPSHUFD $0xb1, Y0, Y2; LEAST32(Y2)
	VPERMQ  $0x4e, Y1, Y2; MOST32(Y2)
	VPSHUFD $0x4e, Y1, Y2; MOST32(Y2)
	VPSHUFD $0xb1, Y1, Y2; MOST32(Y2)
	VMOVD   X0, AX
	VMOVD   X1, BX
	MOVL    AX, low+16(FP)
	MOVL    BX, high+20(FP)
	VZEROUPPER
	RET

TEXT ·range64(SB), NOSPLIT, $0-32
	MOVQ    src+0(FP), SI
	MOVQ    n+8(FP), CX
	VMOVDQU (SI), Y0
	VMOVDQU (SI), Y1
loop:
	// Sorting two values first halves the chain of comparisons that wait for each other.
	VMOVDQU   (SI), Y4
	VMOVDQU   32(SI), Y5
	VPCMPGTQ  Y5, Y4, Y6
	VBLENDVPD Y6, Y5, Y4, Y2; LEAST64(Y2)
	VBLENDVPD Y6, Y4, Y5, Y2; MOST64(Y2)
	ADDQ    $64, SI
	SUBQ    $8, CX
	JG      loop
	VPERMQ  $0x4e, Y0, Y2; LEAST64(Y2)
	VPSHUFD $0x4e, Y0, Y2; LEAST64(Y2)
	VPERMQ  $0x4e, Y1, Y2; MOST64(Y2)
	VPSHUFD $0x4e, Y1, Y2; MOST64(Y2)
	VMOVQ   X0, low+16(FP)
	VMOVQ   X1, high+24(FP)
	VZEROUPPER
	RET

// pack32 narrows to bytes, and then joins neighbours three times over. A width of up to 7 keeps the factors in range.
TEXT ·pack32(SB), NOSPLIT, $0-40
	MOVQ         width+32(FP), CX
	MOVQ         CX, DX
	MOVL         $0x100, AX
	SHLL         CX, AX
	INCL         AX
	VMOVD        AX, X5
	VPBROADCASTW X5, Y5           // the bytes 1 and 2^width
	ADDL         CX, CX
	MOVL         $0x10000, AX
	SHLL         CX, AX
	INCL         AX
	VMOVD        AX, X6
	VPBROADCASTD X6, Y6           // the words 1 and 4^width
	ADDL         CX, CX
	VMOVD        CX, X7
	MOVL         base+24(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	VPXOR        Y8, Y8, Y8
	ARGUMENTS
loop:
	VMOVDQU      (SI), Y0; VPSUBD Y4, Y0, Y0
	VMOVDQU      32(SI), Y1; VPSUBD Y4, Y1, Y1
	VMOVDQU      64(SI), Y2; VPSUBD Y4, Y2, Y2
	VMOVDQU      96(SI), Y3; VPSUBD Y4, Y3, Y3
	VPACKSSDW    Y1, Y0, Y0
	VPACKSSDW    Y3, Y2, Y2
	VPACKSSWB    Y2, Y0, Y0
	VPERMQ       $0xd8, Y0, Y0
	VPSHUFD      $0xd8, Y0, Y0
	VPMADDUBSW   Y0, Y5, Y0
	VPMADDWD     Y6, Y0, Y0
	VPSRLQ       $32, Y0, Y1
	VPSLLQ       X7, Y1, Y1
	VPBLENDD     $0xaa, Y8, Y0, Y0
	VPOR         Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VMOVQ        X0, (DI)
	VMOVHPD      X0, (DI)(DX*1)
	LEAQ         (DI)(DX*2), DI
	VMOVQ        X1, (DI)
	VMOVHPD      X1, (DI)(DX*1)
	LEAQ         (DI)(DX*2), DI
	NEXT(32, 128, 0)

// Interleaving eight registers' bytes four times over transposes 16 values in each half, 32 in all.
#define LOAD(offset, x, y) VMOVDQU offset(SI), x; VINSERTI128 $1, (offset+128)(SI), y, y
#define PAIR(a, b, low, high) VPUNPCKLBW b, a, low; VPUNPCKHBW b, a, high
#define THERE PAIR(Y0, Y4, Y8, Y9); PAIR(Y1, Y5, Y10, Y11); PAIR(Y2, Y6, Y12, Y13); PAIR(Y3, Y7, Y14, Y15)
#define BACK PAIR(Y8, Y12, Y0, Y1); PAIR(Y9, Y13, Y2, Y3); PAIR(Y10, Y14, Y4, Y5); PAIR(Y11, Y15, Y6, Y7)
#define STORE(y) VMOVDQU y, (AX); ADDQ DX, AX

TEXT ·split(SB), NOSPLIT, $0-32
	ARGUMENTS
	MOVQ stride+24(FP), DX
loop:
	LOAD(0, X0, Y0); LOAD(16, X1, Y1); LOAD(32, X2, Y2); LOAD(48, X3, Y3)
	LOAD(64, X4, Y4); LOAD(80, X5, Y5); LOAD(96, X6, Y6); LOAD(112, X7, Y7)
	THERE; BACK; THERE; BACK
	MOVQ DI, AX
	STORE(Y0); STORE(Y1); STORE(Y2); STORE(Y3); STORE(Y4); STORE(Y5); STORE(Y6); STORE(Y7)
	NEXT(32, 256, 32)

TEXT ·present32(SB), NOSPLIT, $0-24
	ARGUMENTS
loop:
	VMOVDQU   (SI), Y0
	VMOVMSKPS Y0, AX
	NOTL      AX
	MOVB      AX, (DI)
	NEXT(8, 32, 1)

// Each round writes eight values, with those that are present first, and the next writes over the rest.
TEXT ·keep32(SB), NOSPLIT, $0-40
	ARGUMENTS
	MOVQ orders+24(FP), BX
	XORL DX, DX
loop:
	VMOVDQU   (SI), Y0
	VMOVMSKPS Y0, AX
	VPMOVZXBD (BX)(AX*8), Y1
	VPERMD    Y0, Y1, Y0
	VMOVDQU   Y0, (DI)(DX*4)
	XORL      $0xff, AX
	POPCNTL   AX, AX
	ADDQ      AX, DX
	ADDQ      $32, SI
	SUBQ      $8, CX
	JG        loop
	MOVQ      DX, kept+32(FP)
	VZEROUPPER
	RET
