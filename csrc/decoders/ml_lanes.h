/* This file gives the maximum-likelihood decoders a vector of INT_LANES signed 32-bit integers.
 *
 *   ints_load, ints_store, ints_splat
 *   ints_add, ints_sub, ints_min, ints_max, ints_abs, ints_and, ints_xor
 *   ints_negative(v)                    is -1 in the lanes where v is negative, and 0 elsewhere
 *   ints_if_equal(a, b, then, other)    chooses in each lane
 *   ints_equal_bits(a, b)               has bit i set if a and b agree in lane i
 *   ints_swapped(v, x)                  has in lane i what v has in lane i ^ x
 *
 * Sums wrap. A sum of up to 65,536 LLRs fits in a lane.
 */
#ifndef PCX_DECODERS_ML_LANES_H
#define PCX_DECODERS_ML_LANES_H

#include "../vectors.h"

static const int32_t LANE_NUMBERS[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

#if PCX_SHUFFLES
typedef vec ints;
enum { INT_LANES = VEC_BYTES / 4 };
#define ints_load vec_load
#define ints_store vec_store
#define ints_and vec_and
#define ints_xor vec_xor
#endif

#if defined(PCX_FOR_AVX512)

#ifdef PCX_EMULATE_AVX512 /* SIMDe lacks this shift. */
HELPER ints ints_right(ints v, int bits) {
    int32_t lanes[INT_LANES];
    ints_store(lanes, v);
    for (size_t i = 0; i < INT_LANES; i++)
        lanes[i] >>= bits;
    return ints_load(lanes);
}
#else
#define ints_right _mm512_srai_epi32
#endif
#define ints_splat _mm512_set1_epi32
#define ints_add _mm512_add_epi32
#define ints_sub _mm512_sub_epi32
#define ints_min _mm512_min_epi32
#define ints_max _mm512_max_epi32
#define ints_abs _mm512_abs_epi32
#define ints_negative(v) ints_right(v, 31)
#define ints_high_halves(v) ints_right(v, 16)
#define ints_low_halves(v) ints_right(_mm512_slli_epi32(v, 16), 16)
#define ints_equal_bits(a, b) ((uint32_t)_mm512_cmpeq_epi32_mask(a, b))
#define ints_if_equal(a, b, then, other)                                                           \
    _mm512_mask_mov_epi32(other, _mm512_cmpeq_epi32_mask(a, b), then)
#define ints_swapped(v, x) vec_permute(32, vec_xor(vec_load(LANE_NUMBERS), ints_splat(x)), v)

#elif defined(PCX_FOR_AVX2)

#define ints_splat _mm256_set1_epi32
#define ints_add _mm256_add_epi32
#define ints_sub _mm256_sub_epi32
#define ints_min _mm256_min_epi32
#define ints_max _mm256_max_epi32
#define ints_abs _mm256_abs_epi32
#define ints_negative(v) _mm256_srai_epi32(v, 31)
#define ints_high_halves(v) _mm256_srai_epi32(v, 16)
#define ints_low_halves(v) _mm256_madd_epi16(v, ints_splat(1))
#define ints_equal_bits(a, b)                                                                      \
    ((uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(a, b))))
#define ints_if_equal(a, b, then, other) _mm256_blendv_epi8(other, then, _mm256_cmpeq_epi32(a, b))
#define ints_swapped(v, x)                                                                         \
    _mm256_permutevar8x32_epi32(v, vec_xor(vec_load(LANE_NUMBERS), ints_splat(x)))

#elif defined(PCX_FOR_NEON)

#define as_ints vreinterpretq_s32_u8
#define from_ints vreinterpretq_u8_s32
#define ints_splat(value) from_ints(vdupq_n_s32(value))
#define ints_add(a, b)                                                                             \
    vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b)))
#define ints_sub(a, b) from_ints(vsubq_s32(as_ints(a), as_ints(b)))
#define ints_min(a, b) from_ints(vminq_s32(as_ints(a), as_ints(b)))
#define ints_max(a, b) from_ints(vmaxq_s32(as_ints(a), as_ints(b)))
#define ints_abs(v) from_ints(vabsq_s32(as_ints(v)))
#define ints_negative(v) from_ints(vshrq_n_s32(as_ints(v), 31))
#define ints_high_halves(v) from_ints(vshrq_n_s32(as_ints(v), 16))
#define ints_low_halves(v) from_ints(vshrq_n_s32(vshlq_n_s32(as_ints(v), 16), 16))
#define ints_if_equal(a, b, then, other)                                                           \
    vbslq_u8(vreinterpretq_u8_u32(vceqq_s32(as_ints(a), as_ints(b))), then, other)

HELPER uint32_t ints_equal_bits(ints a, ints b) {
    static const uint32_t places[4] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(vceqq_s32(as_ints(a), as_ints(b)), vld1q_u32(places)));
}

HELPER ints ints_swapped(ints v, int32_t x) {
    static const uint8_t bytes[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return vqtbl1q_u8(v, veorq_u8(vld1q_u8(bytes), vdupq_n_u8((uint8_t)(4 * x))));
}

#else

enum { INT_LANES = 4 };
typedef struct {
    int32_t at[INT_LANES];
} ints;

/* This is the body of a function that computes each lane i of its result. */
#define IN_EACH_LANE(value)                                                                        \
    ints result;                                                                                   \
    for (int i = 0; i < INT_LANES; i++)                                                            \
        result.at[i] = (value);                                                                    \
    return result

HELPER ints ints_load(const int32_t *from) { IN_EACH_LANE(from[i]); }
HELPER void ints_store(int32_t *to, ints v) { memcpy(to, v.at, sizeof v.at); }
HELPER ints ints_splat(int32_t value) { IN_EACH_LANE(value); }
HELPER ints ints_add(ints a, ints b) {
    IN_EACH_LANE((int32_t)((uint32_t)a.at[i] + (uint32_t)b.at[i]));
}
HELPER ints ints_sub(ints a, ints b) { IN_EACH_LANE(a.at[i] - b.at[i]); }
HELPER ints ints_min(ints a, ints b) { IN_EACH_LANE(a.at[i] < b.at[i] ? a.at[i] : b.at[i]); }
HELPER ints ints_max(ints a, ints b) { IN_EACH_LANE(a.at[i] > b.at[i] ? a.at[i] : b.at[i]); }
HELPER ints ints_abs(ints v) { IN_EACH_LANE(v.at[i] < 0 ? -v.at[i] : v.at[i]); }
HELPER ints ints_and(ints a, ints b) { IN_EACH_LANE(a.at[i] & b.at[i]); }
HELPER ints ints_xor(ints a, ints b) { IN_EACH_LANE(a.at[i] ^ b.at[i]); }
HELPER ints ints_negative(ints v) { IN_EACH_LANE(-(v.at[i] < 0)); }
HELPER ints ints_swapped(ints v, int32_t x) { IN_EACH_LANE(v.at[i ^ x]); }
HELPER ints ints_if_equal(ints a, ints b, ints then, ints other) {
    IN_EACH_LANE(other.at[i] ^ ((then.at[i] ^ other.at[i]) & -(a.at[i] == b.at[i])));
}

HELPER uint32_t ints_equal_bits(ints a, ints b) {
    uint32_t bits = 0;
    for (int i = 0; i < INT_LANES; i++)
        bits |= (uint32_t)(a.at[i] == b.at[i]) << i;
    return bits;
}

#endif

/* load_abreast fills whole groups of this many positions. */
enum { POSITIONS_AT_ONCE = 8 };

HELPER size_t abreast_bytes(size_t n) { return (n + POSITIONS_AT_ONCE) * sizeof(ints); }

#if PCX_SHUFFLES
/* Loads eight LLRs from every fourth word that `indices` lists. */
HELPER vec load_words(const int16_t *llrs, size_t n, const uint32_t *indices) {
    size_t offsets[VEC_LANES];
    REPEAT(part, VEC_LANES, offsets[part] = sizeof *llrs * n * indices[4 * part]);
    return vec_load_lanes((const uint8_t *)llrs, offsets);
}
#endif

/* Puts the words that `indices` lists abreast, so that lane j of out[i] is LLR i of word j. If
 * there are fewer than INT_LANES words, the last one is repeated. `llrs` needs slack. */
HELPER void load_abreast(const int16_t *llrs, size_t n, const uint32_t *indices, size_t count,
                         ints *out) {
    uint32_t padded[INT_LANES];
    if (count < INT_LANES) {
        for (size_t lane = 0; lane < INT_LANES; lane++)
            padded[lane] = indices[smaller(lane, count - 1)];
        indices = padded;
    }
#if PCX_SHUFFLES
    for (size_t i = 0; i < n; i += POSITIONS_AT_ONCE) {
        /* Each 16 bytes of the vectors go through a 4 by 4 transposition of pairs of LLRs. */
        vec a = load_words(llrs + i, n, indices), b = load_words(llrs + i, n, indices + 1);
        vec c = load_words(llrs + i, n, indices + 2), d = load_words(llrs + i, n, indices + 3);
        vec low_ab = vec_zip_low(32, a, b), high_ab = vec_zip_high(32, a, b);
        vec low_cd = vec_zip_low(32, c, d), high_cd = vec_zip_high(32, c, d);
        vec pairs[4] = {vec_zip_low(64, low_ab, low_cd), vec_zip_high(64, low_ab, low_cd),
                        vec_zip_low(64, high_ab, high_cd), vec_zip_high(64, high_ab, high_cd)};
        REPEAT(pair, 4, {
            out[i + 2 * pair] = ints_low_halves(pairs[pair]);
            out[i + 2 * pair + 1] = ints_high_halves(pairs[pair]);
        });
    }
#else
    for (size_t lane = 0; lane < INT_LANES; lane++) {
        const int16_t *word = llrs + n * indices[lane];
        for (size_t i = 0; i < n; i++)
            out[i].at[lane] = word[i];
    }
#endif
}

#endif
