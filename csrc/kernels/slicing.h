/* These helpers turn words into bit slices and back. Slice j of SLICED_WORDS words is a vector that
 * holds bit j of each, so one logical operation works on all the words at once. */
#ifndef PCX_SLICING_H
#define PCX_SLICING_H

#include "../vectors.h"

enum { SLICED_WORDS = 8 * VEC_BYTES };

#define slice_of_ones() vec_splat(~UINT64_C(0))
#define slice_of_zeros() vec_splat(0)

HELPER vec slice_not(vec v) { return vec_xor(v, slice_of_ones()); }

/* Takes the bits of `chosen` where the mask has ones, and those of `other` elsewhere. */
HELPER vec slice_select(vec mask, vec chosen, vec other) {
    return vec_xor(other, vec_and(mask, vec_xor(chosen, other)));
}

/* Swaps the off-diagonal quarters of every square among eight rows. A square has 2 << level bits,
 * and its halves are `apart` of these rows from each other. This is a macro because a shift must be
 * by a constant. */
#define SWAP_QUARTERS(rows, level, apart)                                                          \
    REPEAT(pair, 4, {                                                                              \
        vec *upper = rows + pair + pair / apart * apart, *lower = upper + apart;                   \
        vec moved = vec_xor(vec_right(*upper, 1 << level), *lower);                                \
        moved = vec_and(moved, vec_splat(first_halves(level)));                                    \
        *upper = vec_xor(*upper, vec_left(moved, 1 << level));                                     \
        *lower = vec_xor(*lower, moved);                                                           \
    })

/* Each place in the 64 vectors holds a 64 x 64 block of bits, and this transposes them all. So it
 * takes one limb of each of SLICED_WORDS words to 64 slices, and it also takes those back. Eight
 * rows at a time stay in registers for three steps. */
SEPARATE void transpose_slices(vec *block) {
    vec rows[8];
    for (vec *first = block; first < block + 8; first++) {
        REPEAT(i, 8, rows[i] = first[8 * i]);
        SWAP_QUARTERS(rows, 5, 4);
        SWAP_QUARTERS(rows, 4, 2);
        SWAP_QUARTERS(rows, 3, 1);
        REPEAT(i, 8, first[8 * i] = rows[i]);
    }
    for (vec *first = block; first < block + 64; first += 8) {
        REPEAT(i, 8, rows[i] = first[i]);
        SWAP_QUARTERS(rows, 2, 4);
        SWAP_QUARTERS(rows, 1, 2);
        SWAP_QUARTERS(rows, 0, 1);
        REPEAT(i, 8, first[i] = rows[i]);
    }
}

/* Returns the place of a word's limb among slices that have been turned back into limbs. */
HELPER uint8_t *limb_among(vec *slices, size_t limb, size_t word) {
    return (uint8_t *)(slices + 64 * limb) + 8 * word;
}

/* Fills 64 * limbs slices from the words with these indices, or else from the first ones. Any
 * further words are zero. */
HELPER void slice_words(const uint64_t *words, size_t limbs, const uint32_t *indices, size_t count,
                        vec *slices) {
    for (size_t limb = 0; limb < limbs; limb++) {
        for (size_t i = 0; i < count; i++)
            store64(limb_among(slices, limb, i), words[(indices ? indices[i] : i) * limbs + limb]);
        memset(limb_among(slices, limb, count), 0, 8 * (SLICED_WORDS - count));
        transpose_slices(slices + 64 * limb);
    }
}

#endif
