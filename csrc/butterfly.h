/* This is the polar transform of a packed word whose length is a power of two. Bit j of the result
 * is the sum of the bits i whose index has all the ones of j. The transform is its own inverse. */
#ifndef PCX_BUTTERFLY_H
#define PCX_BUTTERFLY_H

#include "bits.h"

PCX_INLINE void add_second_halves(uint64_t *limbs, size_t count, size_t half) {
    for (size_t block = 0; block < count; block += 2 * half)
        for (size_t i = 0; i < half; i++)
            limbs[block + i] ^= limbs[block + half + i];
}

/* Transforms `count` words of so many limbs each. `out` may be `in`. A word that is shorter than a
 * limb needs no care, because the zeros after it add nothing. */
PCX_INLINE void butterfly(const uint64_t *in, uint64_t *out, size_t limbs, size_t count) {
    for (size_t i = 0; i < limbs * count; i++) {
        uint64_t limb = in[i];
        REPEAT(level, 6, { limb ^= limb >> (1 << level) & first_halves(level); });
        out[i] = limb;
    }
    /* The short steps are constants, so that their inner loops vanish. */
    REPEAT(level, 4, {
        if (limbs >> level > 1)
            add_second_halves(out, limbs * count, (size_t)1 << level);
    });
    for (size_t half = 16; half < limbs; half *= 2)
        add_second_halves(out, limbs * count, half);
}

#endif
