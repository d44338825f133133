/* These are the vector operations of AVX-512 F, BW, DQ and VL. vectors.h describes them. */
#ifdef PCX_EMULATE_AVX512 /* SIMDe lets a CPU without AVX-512 test the kernels. */
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <simde/x86/clmul.h>
#define PCX_TARGET
#define count_ones(limb) ((uint32_t)__builtin_popcountll(limb))
#else
#include <immintrin.h>
#if defined(__GNUC__) || defined(__clang__)
#define PCX_TARGET                                                                                 \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,bmi,bmi2,popcnt,pclmul")))
#else
#define PCX_TARGET
#endif
#define count_ones(limb) ((uint32_t)_mm_popcnt_u64(limb))
#endif
#define PCX_SHUFFLES 1
#define PCX_PERMUTES 1
#define PCX_SET avx512

typedef __m512i vec;
enum { VEC_BYTES = 64 };

#define X86(operation) _mm512_##operation
#define lane_load(from) _mm_loadu_si128((const __m128i *)(from))
#define vec_load _mm512_loadu_si512
#define vec_store _mm512_storeu_si512
#define vec_splat(limb) _mm512_set1_epi64((long long)(limb))
#define vec_splat_lane(from) _mm512_broadcast_i32x4(lane_load(from))
#define vec_and _mm512_and_si512
#define vec_or _mm512_or_si512
#define vec_xor _mm512_xor_si512
#define vec_add _mm512_add_epi64
#define vec_left _mm512_slli_epi64
#define vec_right _mm512_srli_epi64
#define vec_rotate24(v) _mm512_rol_epi64(v, 24)
#define vec_left_each _mm512_sllv_epi64
#define vec_right_each _mm512_srlv_epi64
#define vec_shuffle _mm512_shuffle_epi8
#define vec_min_bytes _mm512_min_epu8
#define vec_equal_bytes(a, b) _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b))
#define vec_sum_bytes(v) _mm512_sad_epu8(v, _mm512_setzero_si512())
#define vec_top_bits(v) ((uint64_t)_mm512_movepi8_mask(v))
#define vec_zip_low(unit, a, b) _mm512_unpacklo_epi##unit(a, b)
#define vec_zip_high(unit, a, b) _mm512_unpackhi_epi##unit(a, b)
#define vec_permute(unit, order, v) _mm512_permutexvar_epi##unit(order, v)
#define vec_compress32(mask, v) _mm512_maskz_compress_epi32((__mmask16)(mask), v)

PCX_INLINE PCX_TARGET vec vec_load_lanes(const uint8_t *from, const size_t *offsets) {
    vec v = _mm512_castsi128_si512(lane_load(from + offsets[0]));
    v = _mm512_inserti32x4(v, lane_load(from + offsets[1]), 1);
    v = _mm512_inserti32x4(v, lane_load(from + offsets[2]), 2);
    return _mm512_inserti32x4(v, lane_load(from + offsets[3]), 3);
}

#include "carryless.h"
