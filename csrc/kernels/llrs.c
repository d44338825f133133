/* These kernels convert between bits, LLRs and the levels that soft channels draw. Their plain
 * loops have no branches, so compilers vectorise them. */
#include "../vectors.h"

/* Compilers do not use the instructions that narrow with saturation, which halve the work of
 * levels_to_llrs. So on x86 it has these helpers. `convert_vector` takes VEC_BYTES / 2 levels and
 * the bits that were sent, and returns the signs of the LLRs. */
#if defined(PCX_FOR_AVX512) && !defined(PCX_EMULATE_AVX512)
#define HAS_CONVERT_VECTOR

HELPER vec narrowed(vec low, vec high) {
    return vec_permute(64, _mm512_set_epi64(7, 5, 3, 1, 6, 4, 2, 0), X86(packs_epi32)(low, high));
}

HELPER uint64_t store_signed(vec sizes, vec levels, uint64_t sent, int16_t *llrs) {
    __mmask32 negate = _kxor_mask32(_mm512_movepi16_mask(levels), (__mmask32)sent);
    vec values = _mm512_mask_sub_epi16(sizes, negate, vec_splat(0), sizes);
    vec_store(llrs, values);
    return _mm512_movepi16_mask(values);
}
#elif defined(PCX_FOR_AVX2)
#define HAS_CONVERT_VECTOR

HELPER vec narrowed(vec low, vec high) {
    return _mm256_permute4x64_epi64(X86(packs_epi32)(low, high), 0xD8);
}

HELPER uint64_t store_signed(vec sizes, vec levels, uint64_t sent, int16_t *llrs) {
    static const uint16_t to_top[16] = {32768, 16384, 8192, 4096, 2048, 1024, 512, 256,
                                        128,   64,    32,   16,   8,    4,    2,   1};
    vec ones = _mm256_mullo_epi16(_mm256_set1_epi16((int16_t)sent), vec_load(to_top));
    vec values = _mm256_sign_epi16(sizes, vec_or(vec_xor(levels, ones), _mm256_set1_epi16(1)));
    vec_store(llrs, values);
    __m128i upper = _mm256_extracti128_si256(values, 1);
    return (uint64_t)_mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(values), upper));
}
#endif

#ifdef HAS_CONVERT_VECTOR
HELPER vec scaled_sizes(vec levels, pcx_llr_scale scale) {
    vec sizes = X86(srlv_epi32)(X86(abs_epi32)(levels), X86(set1_epi32)((int)scale.shift));
    sizes = X86(min_epi32)(sizes, X86(set1_epi32)((int)scale.largest));
    sizes = X86(mullo_epi32)(sizes, X86(set1_epi32)((int)scale.factor));
    return X86(srli_epi32)(sizes, PCX_FACTOR_BITS);
}

HELPER uint64_t convert_vector(const int32_t *levels, uint64_t sent, pcx_llr_scale scale,
                               int16_t *llrs) {
    vec low = vec_load(levels), high = vec_load(levels + VEC_BYTES / 4);
    vec sizes = narrowed(scaled_sizes(low, scale), scaled_sizes(high, scale));
    vec both = narrowed(low, high);
    return store_signed(vec_or(sizes, X86(min_epu16)(both, X86(set1_epi16)(1))), both, sent, llrs);
}
#endif

HELPER void convert_bytes(const int32_t *restrict levels, uint8_t *restrict bits,
                          pcx_llr_scale scale, int16_t *restrict llrs, size_t count) {
    int32_t largest = (int32_t)scale.largest, factor = (int32_t)scale.factor;
    for (size_t i = 0; i < count; i++) {
        int32_t level = levels[i], size = (level < 0 ? -level : level) >> scale.shift;
        size = ((size < largest ? size : largest) * factor) >> PCX_FACTOR_BITS;
        size = (size < PCX_LARGEST_LLR ? size : PCX_LARGEST_LLR) | (level != 0);
        int32_t negate = -(int32_t)((level < 0) ^ bits[i]);
        llrs[i] = (int16_t)((size ^ negate) - negate);
    }
    FOR_SET(llr_signs)(llrs, bits, count);
}

/* Gives the LLRs of a string of bits that were received at these levels, and overwrites the string
 * with their signs. An LLR is odd unless the level is zero, so rounding never makes an erasure. */
KERNEL void FOR_SET(levels_to_llrs)(const int32_t *restrict levels, uint8_t *restrict string,
                                    pcx_llr_scale scale, int16_t *restrict llrs, size_t count) {
    size_t at = 0;
#ifdef HAS_CONVERT_VECTOR
    for (; at + VEC_BYTES / 2 <= count; at += VEC_BYTES / 2) {
        uint64_t sent = load_bytes(string + at / 8, VEC_BYTES / 16);
        store_bytes(string + at / 8, convert_vector(levels + at, sent, scale, llrs + at),
                    VEC_BYTES / 16);
    }
#endif
    for (uint8_t bits[512]; at < count; at += sizeof bits) {
        size_t some = smaller(sizeof bits, count - at);
        FOR_SET(scatter_bits)(string + at / 8, bits, some);
        convert_bytes(levels + at, bits, scale, llrs + at, some);
        FOR_SET(gather_bits8)(bits, string + at / 8, some);
    }
}

/* Negates the level of each bit that is a one. */
KERNEL void FOR_SET(sign_levels)(int32_t *restrict levels, const uint8_t *restrict bits,
                                 size_t count) {
    for (size_t i = 0; i < count; i++)
        levels[i] = (levels[i] ^ -(int32_t)bits[i]) + bits[i];
}

/* One product of floats rounds alike on every machine. The mask keeps a level of zero at zero even
 * if the unit is infinite. */
KERNEL void FOR_SET(levels_to_floats)(const int32_t *restrict levels, float unit,
                                      float *restrict llrs, size_t count) {
    for (size_t i = 0; i < count; i++) {
        float product = (float)levels[i] * unit;
        uint32_t pattern;
        memcpy(&pattern, &product, sizeof pattern);
        pattern &= 0u - (levels[i] != 0);
        memcpy(llrs + i, &pattern, sizeof pattern);
    }
}

/* Gives one byte for each LLR, which is 1 if the LLR is negative. */
KERNEL void FOR_SET(llr_signs)(const int16_t *restrict llrs, uint8_t *restrict bits, size_t count) {
    for (size_t i = 0; i < count; i++)
        bits[i] = llrs[i] < 0;
}

/* Takes bits as equally reliable. */
KERNEL void FOR_SET(bits_to_llrs)(const uint8_t *restrict bits, int16_t *restrict llrs,
                                  size_t count) {
    for (size_t i = 0; i < count; i++)
        llrs[i] = (int16_t)(PCX_TYPICAL_LLR - 2 * PCX_TYPICAL_LLR * bits[i]);
}
