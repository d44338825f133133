/* These helpers price and order error patterns. The cost of a pattern is the sum of the sizes of
 * the LLRs that it flips. */
#ifndef PCX_DECODERS_ML_PATTERNS_H
#define PCX_DECODERS_ML_PATTERNS_H

#include "../bits.h"

/* This holds the cost of each pattern on four positions. */
typedef struct {
    uint32_t of[16];
} nibble_costs;

PCX_INLINE size_t nibbles_for(size_t bits) { return (bits + 3) / 4; }

PCX_INLINE uint32_t size_of_llr(int16_t llr) { return (uint32_t)(llr < 0 ? -llr : llr); }

PCX_INLINE void tabulate_costs(const int16_t *llrs, size_t count, nibble_costs *costs) {
    for (size_t start = 0; start < count; start += 4, costs++) {
        costs->of[0] = 0;
        REPEAT(bit, 4, {
            uint32_t size = start + bit < count ? size_of_llr(llrs[start + bit]) : 0;
            for (size_t lower = 0; lower < (size_t)1 << bit; lower++)
                costs->of[((size_t)1 << bit) + lower] = costs->of[lower] + size;
        });
    }
}

/* Returns the cost of a pattern on up to 16 nibbles. */
PCX_INLINE uint32_t cost_of_limb(const nibble_costs *costs, size_t nibbles, uint64_t pattern) {
    uint32_t cost = 0;
    for (size_t i = 0; i < nibbles; i++, pattern >>= 4)
        cost += costs[i].of[pattern & 15];
    return cost;
}

/* Returns whether a comes before b as a string of bits. */
PCX_INLINE int is_smaller_pattern(const uint64_t *a, const uint64_t *b, size_t limbs) {
    for (size_t i = 0; i < limbs; i++)
        if (a[i] != b[i])
            return b[i] >> lowest_one(a[i] ^ b[i]) & 1;
    return 0;
}

#endif
