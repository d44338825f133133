/* These are the vector operations of AVX2 with BMI2 and PCLMULQDQ. vectors.h describes them. */
#include <immintrin.h>

#if defined(__GNUC__) || defined(__clang__)
#define PCX_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt,pclmul")))
#else
#define PCX_TARGET
#endif
#define PCX_SHUFFLES 1
#define PCX_SET avx2

typedef __m256i vec;
enum { VEC_BYTES = 32 };

#define count_ones(limb) ((uint32_t)_mm_popcnt_u64(limb))
#define X86(operation) _mm256_##operation
#define lane_load(from) _mm_loadu_si128((const __m128i *)(from))
#define vec_load(from) _mm256_loadu_si256((const __m256i *)(from))
#define vec_store(to, v) _mm256_storeu_si256((__m256i *)(to), v)
#define vec_splat(limb) _mm256_set1_epi64x((long long)(limb))
#define vec_splat_lane(from) _mm256_broadcastsi128_si256(lane_load(from))
#define vec_and _mm256_and_si256
#define vec_or _mm256_or_si256
#define vec_xor _mm256_xor_si256
#define vec_add _mm256_add_epi64
#define vec_left _mm256_slli_epi64
#define vec_right _mm256_srli_epi64
#define vec_left_each _mm256_sllv_epi64
#define vec_right_each _mm256_srlv_epi64
#define vec_shuffle _mm256_shuffle_epi8
#define vec_min_bytes _mm256_min_epu8
#define vec_equal_bytes _mm256_cmpeq_epi8
#define vec_sum_bytes(v) _mm256_sad_epu8(v, _mm256_setzero_si256())
#define vec_top_bits(v) ((uint64_t)(uint32_t)_mm256_movemask_epi8(v))
#define vec_zip_low(unit, a, b) _mm256_unpacklo_epi##unit(a, b)
#define vec_zip_high(unit, a, b) _mm256_unpackhi_epi##unit(a, b)

PCX_INLINE PCX_TARGET vec vec_rotate24(vec v) {
    const long long low = 0x0403020100070605, high = 0x0C0B0A09080F0E0D;
    return _mm256_shuffle_epi8(v, _mm256_set_epi64x(high, low, high, low));
}

PCX_INLINE PCX_TARGET vec vec_load_lanes(const uint8_t *from, const size_t *offsets) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(lane_load(from + offsets[0])),
                                   lane_load(from + offsets[1]), 1);
}

PCX_INLINE PCX_TARGET void vec_store_lanes(uint8_t *to, const size_t *offsets, vec v) {
    _mm_storeu_si128((__m128i *)(to + offsets[0]), _mm256_castsi256_si128(v));
    _mm_storeu_si128((__m128i *)(to + offsets[1]), _mm256_extracti128_si256(v, 1));
}

#include "carryless.h"
