#include "go_asm.h"
#include "textflag.h"

// LOAD_FIELD puts a field's address, shift and least value into registers.
#define LOAD_FIELD(i, address, shift, least) \
	MOVQ         (i*fieldPlan__size+fieldPlan_values)(BX), address; \
	VPBROADCASTQ (i*fieldPlan__size+fieldPlan_shift)(BX), shift;    \
	VPBROADCASTD (i*fieldPlan__size+fieldPlan_least)(BX), least

#define LOAD_PLAN \
	MOVQ plan+8(FP), BX;                    \
	MOVQ n+16(FP), CX;                      \
	LOAD_FIELD(0, R8, Y8, X12);             \
	LOAD_FIELD(1, R9, Y9, X13);             \
	LOAD_FIELD(2, R10, Y10, X14);           \
	LOAD_FIELD(3, R11, Y11, X15);           \
	VBROADCASTI128 wordPlan_order(BX), Y7;  \
	MOVQ wordPlan_size(BX), DX;             \
	XORQ AX, AX

#define LOAD_COUNTS \
	MOVQ     counts+0(FP), DI; \
	MOVQ     gained+8(FP), SI; \
	MOVQ     lost+16(FP), DX;  \
	MOVQ     n+24(FP), CX;     \
	VPCMPEQD Y7, Y7, Y7;       \
	VPSRLD   $31, Y7, Y7;      \
	XORQ     AX, AX

#define JOIN(address, shift, least) \
	VMOVDQU   (address)(AX*4), X1; \
	VPSUBD    least, X1, X1;       \
	VPMOVZXDQ X1, Y1;              \
	VPSLLVQ   shift, Y1, Y1;       \
	VPOR      Y1, Y0, Y0

TEXT ·joinWords(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	LOAD_PLAN

loop:
	VPXOR        Y0, Y0, Y0
	JOIN(R8, Y8, X12)
	JOIN(R9, Y9, X13)
	JOIN(R10, Y10, X14)
	JOIN(R11, Y11, X15)
	VPSHUFB      Y7, Y0, Y0
	VMOVDQU      X0, (DI)
	VEXTRACTI128 $1, Y0, (DI)(DX*2)
	LEAQ         (DI)(DX*4), DI
	ADDQ         $4, AX
	CMPQ         AX, CX
	JL           loop
	VZEROUPPER
	RET

// Y2 gathers the low halves of four words.
#define PART(address, shift, least, mask) \
	VPSRLVQ shift, Y0, Y1; \
	VPERMD  Y1, Y2, Y1;    \
	VPAND   mask, X1, X1;  \
	VPADDD  least, X1, X1; \
	VMOVDQU X1, (address)(AX*4)

#define LOW_HALVES(register, half) MOVQ $0x06040200, R12; VMOVQ R12, half; VPMOVZXBD half, register

TEXT ·partWords(SB), NOSPLIT, $0-24
	MOVQ         src+0(FP), SI
	LOAD_PLAN
	LOW_HALVES(Y2, X2)
	VPBROADCASTD (0*fieldPlan__size+fieldPlan_mask)(BX), X3
	VPBROADCASTD (1*fieldPlan__size+fieldPlan_mask)(BX), X4
	VPBROADCASTD (2*fieldPlan__size+fieldPlan_mask)(BX), X5
	VPBROADCASTD (3*fieldPlan__size+fieldPlan_mask)(BX), X6

loop:
	VMOVDQU     (SI), X0
	VINSERTI128 $1, (SI)(DX*2), Y0, Y0
	VPSHUFB     Y7, Y0, Y0
	PART(R8, Y8, X12, X3)
	PART(R9, Y9, X13, X4)
	PART(R10, Y10, X14, X5)
	PART(R11, Y11, X15, X6)
	LEAQ        (SI)(DX*4), SI
	ADDQ        $4, AX
	CMPQ        AX, CX
	JL          loop
	VZEROUPPER
	RET

// The last bit of 2^20 is worth one tick, so a gap that is added to it stands in the sum's low 32 bits.
TEXT ·gaps(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         $0x4130000000000000, AX
	VMOVQ        AX, X7
	VPBROADCASTQ X7, Y7
	LOW_HALVES(Y6, X6)
	XORQ         AX, AX

loop:
	VMOVUPD   (SI)(AX*8), Y0
	VMOVUPD   8(SI)(AX*8), Y1
	VSUBPD    Y0, Y1, Y2
	VADDPD    Y7, Y2, Y2
	VPBLENDD  $0xaa, Y7, Y2, Y2
	VSUBPD    Y7, Y2, Y3
	VADDPD    Y3, Y0, Y3
	VPXOR     Y3, Y1, Y3
	VPTEST    Y3, Y3
	JNZ       end
	VPERMD    Y2, Y6, Y2
	VMOVDQU   X2, (DI)(AX*4)
	ADDQ      $4, AX
	CMPQ      AX, CX
	JL        loop

end:
	MOVQ AX, done+24(FP)
	VZEROUPPER
	RET

// CHANGES puts the next eight changes into Y0. A comparison gives -1 where it holds.
#define CHANGES \
	VPCMPEQD 4(SI)(AX*4), Y7, Y1; \
	VPCMPEQD 4(DX)(AX*4), Y7, Y0; \
	VPSUBD   Y1, Y0, Y0

// Each half of a register sums its own changes, and then the upper gets the total of the lower. Y6 holds the last count.
TEXT ·countOnes(SB), NOSPLIT, $0-32
	LOAD_COUNTS
	VPBROADCASTD (DI), Y6
	VPSLLD       $3, Y7, Y5
	VPSUBD       Y7, Y5, Y5

loop:
	CHANGES
	VPSLLDQ    $4, Y0, Y1
	VPADDD     Y1, Y0, Y0
	VPSLLDQ    $8, Y0, Y1
	VPADDD     Y1, Y0, Y0
	VPSHUFD    $0xff, Y0, Y1
	VPERM2I128 $0x08, Y1, Y1, Y1
	VPADDD     Y1, Y0, Y0
	VPADDD     Y6, Y0, Y1
	VMOVDQU    Y1, 4(DI)(AX*4)
	VPERMD     Y0, Y5, Y0
	VPADDD     Y0, Y6, Y6
	ADDQ       $8, AX
	CMPQ       AX, CX
	JL         loop
	VZEROUPPER
	RET

TEXT ·countedOnes(SB), NOSPLIT, $0-40
	LOAD_COUNTS

loop:
	CHANGES
	VPADDD (DI)(AX*4), Y0, Y0
	VPXOR  4(DI)(AX*4), Y0, Y0
	VPTEST Y0, Y0
	JNZ    end
	ADDQ   $8, AX
	CMPQ   AX, CX
	JL     loop

end:
	MOVQ AX, done+32(FP)
	VZEROUPPER
	RET
