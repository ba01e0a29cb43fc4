#include "go_asm.h"
#include "textflag.h"

// The random.Source at AX is kept in R8 to R11. NEXT_WORD is its Next, which leaves the word in AX and overwrites R13.
#define LOAD_SOURCE MOVQ 0(AX), R8; MOVQ 8(AX), R9; MOVQ 16(AX), R10; MOVQ 24(AX), R11
#define STORE_SOURCE MOVQ R8, 0(AX); MOVQ R9, 8(AX); MOVQ R10, 16(AX); MOVQ R11, 24(AX)
#define NEXT_WORD \
	LEAQ (R8)(R11*1), AX; ROLQ $23, AX; ADDQ R8, AX; \
	MOVQ R9, R13; SHLQ $17, R13; \
	XORQ R8, R10; XORQ R9, R11; XORQ R10, R9; XORQ R11, R8; XORQ R13, R10; ROLQ $45, R11

// START_PRODUCT puts 1 in X0, and 2^-53 in X2 for UNIT, which leaves random.Unit of AX in X1.
#define START_PRODUCT MOVSD $1.0, X0; MOVQ $0x3ca0000000000000, AX; MOVQ AX, X2
#define UNIT SHRQ $11, AX; INCQ AX; VCVTSI2SDQ AX, X2, X1; VMULSD X2, X1, X1

// DRAW leaves a ring's node in R14, its source in DX, and random.Unit of what is left of its word in X1.
#define DRAW \
	NEXT_WORD; \
	MULQ       BX; \
	MOVQ       DX, R14; \
	MOVBLZX    small_clocks+smallClock_degree(SI)(DX*4), R13; \
	MULQ       R13; \
	MOVWLZX    small_clocks+smallClock_offset(SI)(R14*4), R13; \
	MOVBLZX    small_clocks+smallClock_node(SI)(R14*4), R14; \
	ADDL       R13, DX; \
	MOVBLZX    small_sources(SI)(DX*1), DX; \
	UNIT

// TAKE makes that ring the one to apply, with its node in R15, its source in R12 and its product in X0.
#define TAKE MOVL R14, R15; MOVL DX, R12; VMULSD X1, X0, X0

// APPLY records the ring at CX, and moves CX on if the opinions differ.
#define APPLY \
	MOVBLZX (DI)(R15*1), AX; \
	MOVBLZX (DI)(R12*1), R13; \
	MOVB    R13, (DI)(R15*1); \
	VMOVSD  X0, small_product(SI)(CX*8); \
	MOVB    R15, small_node(SI)(CX*1); \
	MOVB    R12, small_source(SI)(CX*1); \
	MOVB    AX, small_previous(SI)(CX*1); \
	MOVB    R13, small_opinion(SI)(CX*1); \
	CMPL    AX, R13; \
	SETNE   AX; \
	ADDL    AX, CX

// Each ring is drawn before the last is applied. Where no load may pass an earlier store, as in many virtual machines,
// the draw would otherwise wait for that ring's outcome. The frame is there to have BP saved.
//
// func ringAMD64(s *small, clocks uint64, opinion *[256]int8, source *random.Source) (changes int, product float64)
TEXT ·ringAMD64(SB), NOSPLIT, $8-48
	MOVQ  s+0(FP), SI
	MOVQ  clocks+8(FP), BX
	MOVQ  opinion+16(FP), DI
	MOVQ  source+24(FP), AX
	LOAD_SOURCE
	START_PRODUCT
	XORL  CX, CX
	MOVL  $((const_asmBlockSize-1)/3), BP
	DRAW; TAKE
	PCALIGN $32

loop:
	DRAW; APPLY; TAKE
	DRAW; APPLY; TAKE
	DRAW; APPLY; TAKE
	DECL BP
	JNZ  loop
	APPLY

	MOVQ  source+24(FP), AX
	STORE_SOURCE
	MOVQ  CX, changes+32(FP)
	MOVSD X0, product+40(FP)
	RET

// func drawAMD64(b *block, clocks []clock, sources []int32, source *random.Source, ownWord bool)
TEXT ·drawAMD64(SB), NOSPLIT, $0-65
	MOVQ b+0(FP), DI
	MOVQ clocks_base+8(FP), SI
	MOVQ clocks_len+16(FP), BX
	MOVQ source+56(FP), AX
	LOAD_SOURCE
	XORL CX, CX

nodes:
	// The clock's place, in steps of four bytes, waits in b.node, and the rest of the word in b.product.
	NEXT_WORD
	MULQ       BX
	LEAQ       (DX)(DX*2), DX
	PREFETCHT0 (SI)(DX*4)
	MOVL       DX, Block_Node(DI)(CX*4)
	MOVQ       AX, Block_Product(DI)(CX*8)
	INCL       CX
	CMPL       CX, $const_asmBlockSize
	JLT        nodes

	MOVQ    sources_base+32(FP), BX // nil on a complete graph, where a prefetch does nothing
	MOVBLZX ownWord+64(FP), R12
	START_PRODUCT
	XORL    CX, CX

slots:
	MOVL       Block_Node(DI)(CX*4), R14
	MOVL       asmClock_Degree(SI)(R14*4), AX
	MULQ       Block_Product(DI)(CX*8)
	ADDL       asmClock_Offset(SI)(R14*4), DX
	MOVL       asmClock_Node(SI)(R14*4), R14
	PREFETCHT0 (BX)(DX*4)
	MOVL       R14, Block_Node(DI)(CX*4)
	MOVL       DX, Block_source(DI)(CX*4)
	TESTL      R12, R12
	JZ         wait
	NEXT_WORD

wait:
	UNIT
	VMULSD X1, X0, X0
	VMOVSD X0, Block_Product(DI)(CX*8)
	INCL   CX
	CMPL   CX, $const_asmBlockSize
	JLT    slots

	MOVQ source+56(FP), AX
	STORE_SOURCE
	RET

// Each ring is read before the last is written, as in ringAMD64.
//
// func copyAMD64(b *block, rings int, opinion *int8) (changes int)
TEXT ·copyAMD64(SB), NOSPLIT, $0-32
	MOVQ  b+0(FP), SI
	MOVQ  rings+8(FP), R8
	MOVQ  opinion+16(FP), DI
	XORL  BX, BX
	XORL  CX, CX
	MOVL  Block_Node(SI), R11
	MOVL  Block_source(SI), R12

apply:
	MOVL    R11, R9
	MOVL    R12, R10
	MOVQ    Block_Product(SI)(BX*8), R13
	INCL    BX
	MOVL    Block_Node(SI)(BX*4), R11   // past the last ring, this is another field of b, and is not used
	MOVL    Block_source(SI)(BX*4), R12
	MOVBLZX (DI)(R9*1), AX
	MOVBLZX (DI)(R10*1), DX
	MOVB    DX, (DI)(R9*1)
	MOVQ    R13, Block_Product(SI)(CX*8)
	MOVL    R9, Block_Node(SI)(CX*4)
	MOVL    R10, Block_source(SI)(CX*4)
	MOVB    AX, Block_previous(SI)(CX*1)
	MOVB    DX, Block_opinion(SI)(CX*1)
	CMPL    AX, DX
	SETNE   AX
	ADDL    AX, CX
	CMPL    BX, R8
	JLT     apply
	MOVQ    CX, changes+24(FP)
	RET

// func nodesAVX2(s *small, changes int, out *Events, first int)
TEXT ·nodesAVX2(SB), NOSPLIT, $0-32
	MOVQ s+0(FP), SI
	MOVQ changes+8(FP), CX
	MOVQ out+16(FP), AX
	MOVQ first+24(FP), DI
	MOVQ asmEvents_Node(AX), R8
	MOVQ asmEvents_Source(AX), R9

loop:
	VPMOVZXBD small_node(SI), Y0
	VPMOVZXBD small_source(SI), Y1
	VMOVDQU   Y0, (R8)(DI*4)
	VMOVDQU   Y1, (R9)(DI*4)
	ADDQ      $8, SI
	ADDQ      $8, DI
	SUBQ      $8, CX
	JG        loop
	VZEROUPPER
	RET

// func opinionsAVX2(out *Events, first, changes int, previous, opinion *[256]byte, n1 int32)
TEXT ·opinionsAVX2(SB), NOSPLIT, $0-44
	MOVQ         out+0(FP), AX
	MOVQ         first+8(FP), DI
	MOVQ         changes+16(FP), CX
	MOVQ         previous+24(FP), SI
	MOVQ         opinion+32(FP), BX
	MOVQ         asmEvents_Previous(AX), R10
	MOVQ         asmEvents_Opinion(AX), R11
	MOVQ         asmEvents_N1(AX), R12
	MOVL         n1+40(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4                   // N1 so far
	VPCMPEQD     Y5, Y5, Y5
	VPSRLD       $29, Y5, Y6              // sevens
	VPSRLD       $31, Y5, Y5              // ones

loop:
	VPMOVZXBD (SI), Y2
	VPMOVZXBD (BX), Y3
	VMOVDQU   Y2, (R10)(DI*4)
	VMOVDQU   Y3, (R11)(DI*4)

	// Each change to N1, summed along each half, and then across the halves
	VPCMPEQD   Y5, Y2, Y2
	VPCMPEQD   Y5, Y3, Y3
	VPSUBD     Y3, Y2, Y0
	VPSLLDQ    $4, Y0, Y1
	VPADDD     Y1, Y0, Y0
	VPSLLDQ    $8, Y0, Y1
	VPADDD     Y1, Y0, Y0
	VPSHUFD    $0xff, Y0, Y1
	VPERM2I128 $0x08, Y1, Y1, Y1
	VPADDD     Y1, Y0, Y0
	VPERMD     Y0, Y6, Y1
	VPADDD     Y4, Y0, Y0
	VPADDD     Y1, Y4, Y4
	VMOVDQU    Y0, (R12)(DI*4)

	ADDQ $8, SI
	ADDQ $8, BX
	ADDQ $8, DI
	SUBQ $8, CX
	JG   loop
	VZEROUPPER
	RET

// func ticksAVX2(times []float64, start, wait, latest float64) (ordered bool)
TEXT ·ticksAVX2(SB), NOSPLIT, $0-49
	MOVQ         times_base+0(FP), SI
	MOVQ         times_len+8(FP), CX
	VBROADCASTSD start+24(FP), Y1
	VBROADCASTSD wait+32(FP), Y2
	MOVQ         $0x3ff0000000000000, AX // 1
	VMOVQ        AX, X3
	VBROADCASTSD X3, Y3
	MOVQ         $0x3df0000000000000, AX // 2^-32
	VMOVQ        AX, X4
	VBROADCASTSD X4, Y4
	VBROADCASTSD latest+40(FP), Y5       // its first lane is the time before this group
	VXORPD       Y7, Y7, Y7              // the lanes in which time has gone back
	JMP          test

loop:
	VMULPD   (SI), Y2, Y0
	VADDPD   Y1, Y0, Y0
	VROUNDPD $11, Y0, Y0  // toward zero
	VADDPD   Y3, Y0, Y0
	VMULPD   Y4, Y0, Y0
	VMOVUPD  Y0, (SI)
	VPERMPD  $0x93, Y0, Y6
	VBLENDPD $1, Y5, Y6, Y8
	VMOVAPD  Y6, Y5
	VCMPPD   $1, Y8, Y0, Y8 // less than the time before
	VORPD    Y8, Y7, Y7
	ADDQ     $32, SI

test:
	SUBQ $4, CX
	JGE  loop
	VPTEST Y7, Y7
	SETEQ  ordered+48(FP)
	VZEROUPPER
	RET
