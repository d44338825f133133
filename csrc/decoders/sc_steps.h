/* These are the steps that successive cancellation takes, with or without a list.
 *
 * A node of the tree has a row of LLRs for each of its positions, and gives back a row of bits for
 * each. A row has `lanes` entries, which belong to different words or to different paths. A bit is
 * held as 0 or -1, so that it can serve as a mask. */
#ifndef PCX_DECODERS_SC_STEPS_H
#define PCX_DECODERS_SC_STEPS_H

#include "../butterfly.h"
#include "../vectors.h"
#include "sc.h"

/* This loops over the lanes of a row. GCC would unroll so short a loop and then leave it scalar. */
#if defined(__GNUC__) && !defined(__clang__)
#define FOR_LANES(lane, lanes) _Pragma("GCC unroll 1") for (size_t lane = 0; lane < (lanes); lane++)
#else
#define FOR_LANES(lane, lanes) for (size_t lane = 0; lane < (lanes); lane++)
#endif

/* Sums saturate here, so two of them can be added in 16 bits. */
enum { LARGEST_SUM = 16383 };

/* Bits move between packed words and rows in pieces of this many. */
enum { PIECE_BITS = 16 };
static const int16_t PIECE_MASKS[PIECE_BITS] = {1,   2,   4,    8,    16,   32,   64,    128,
                                                256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};

HELPER int16_t lower(int16_t a, int16_t b) { return a < b ? a : b; }
HELPER int16_t higher(int16_t a, int16_t b) { return a > b ? a : b; }
HELPER int16_t size_of(int16_t llr) { return higher(llr, (int16_t)-llr); }
HELPER int16_t negated_if(int16_t llr, int16_t mask) { return (int16_t)((llr ^ mask) - mask); }

HELPER int16_t saturated_sum(int16_t a, int16_t b) {
    return higher(lower((int16_t)(a + b), LARGEST_SUM), -LARGEST_SUM);
}

HELPER size_t free_inputs(const pcx_polar_tree *tree, size_t first, size_t size) {
    return tree->free_before[first + size] - tree->free_before[first];
}

/* Gives the LLRs of a node's first child by the min-sum rule: the lesser size of the two, with the
 * product of their signs. */
HELPER void first_child_llrs(size_t lanes, const int16_t *restrict llrs, int16_t *restrict child,
                             size_t half) {
    for (size_t row = 0; row < half * lanes; row += lanes)
        FOR_LANES (lane, lanes) {
            int16_t a = llrs[row + lane], b = llrs[half * lanes + row + lane];
            child[row + lane] = higher(lower(a, b), (int16_t)-higher(a, b));
        }
}

/* Turns the first half of a node's LLRs into those of its second child, once the bits of the first
 * child are known. Working in place spares the caches. */
HELPER void second_child_llrs(size_t lanes, int16_t *restrict llrs,
                              const int16_t *restrict second_half, const int16_t *restrict bits,
                              size_t half) {
    for (size_t row = 0; row < half * lanes; row += lanes)
        FOR_LANES (lane, lanes) {
            size_t at = row + lane;
            llrs[at] = saturated_sum(negated_if(llrs[at], bits[at]), second_half[at]);
        }
}

/* Does the same if the bits of the first child are all frozen. */
HELPER void only_child_llrs(size_t lanes, int16_t *restrict llrs,
                            const int16_t *restrict second_half, size_t half) {
    for (size_t row = 0; row < half * lanes; row += lanes)
        FOR_LANES (lane, lanes)
            llrs[row + lane] = saturated_sum(llrs[row + lane], second_half[row + lane]);
}

HELPER void decide_by_signs(size_t lanes, const int16_t *restrict llrs, int16_t *restrict bits,
                            size_t size) {
    for (size_t row = 0; row < size * lanes; row += lanes)
        FOR_LANES (lane, lanes)
            bits[row + lane] = (int16_t)(llrs[row + lane] >> 15);
}

/* Turns the bits of two children, which lie side by side, into those of their parent. */
HELPER void join_children(size_t lanes, int16_t *restrict first, const int16_t *restrict second,
                          size_t half) {
    for (size_t row = 0; row < half * lanes; row += lanes)
        FOR_LANES (lane, lanes)
            first[row + lane] ^= second[row + lane];
}

HELPER void join_only_child(size_t lanes, int16_t *restrict first, const int16_t *restrict second,
                            size_t half) {
    for (size_t row = 0; row < half * lanes; row += lanes)
        FOR_LANES (lane, lanes)
            first[row + lane] = second[row + lane];
}

/* Finds the first guess at the errors of each word: the pattern that puts its frozen inputs right,
 * and leaves the others alone. The tree decodes what must be added to the guess, in which all
 * frozen bits are zero. As the guess does not depend on the codeword that was sent, a tie that goes
 * to zero favours no bit value. */
HELPER void guess_errors(const pcx_polar_tree *tree, size_t limbs, const uint64_t *signs,
                         uint64_t *guesses, size_t count) {
    const uint64_t *free_mask = tree->free_mask;
    butterfly(signs, guesses, limbs, count);
    for (uint64_t *guess = guesses; guess < guesses + count * limbs; guess += limbs)
        for (size_t i = 0; i < limbs; i++)
            guess[i] &= ~free_mask[i];
    butterfly(guesses, guesses, limbs, count);
}

HELPER int16_t bit_of_piece(int16_t piece, size_t i) {
    return (int16_t)-((int16_t)(piece & PIECE_MASKS[i]) != 0);
}

/* Returns an LLR as the root of the tree takes it: scaled down, and negative if the guess has an
 * error there. Sizes are rounded up, so only an erasure is zero, and the largest stays the largest.
 * The factor comes negated, since a shift rounds down and 2^15 itself does not fit. */
HELPER int16_t root_llr(int16_t llr, int16_t guess, int16_t minus_factor) {
    int16_t size = size_of(llr), negative = (int16_t)(size * minus_factor >> 16);
    negative = size == PCX_LARGEST_LLR ? (int16_t)-LARGEST_SUM : negative;
    return guess ? negative : (int16_t)-negative;
}

HELPER int16_t piece_at(const uint64_t *word, size_t position) {
    int16_t piece;
    memcpy(&piece, (const uint8_t *)word + position / 8, sizeof piece);
    return piece;
}

/* Gives the root's LLRs for one word. It rounds n up to a whole piece, so its arrays need slack. */
HELPER void root_llrs(const pcx_polar_tree *tree, size_t n, const int16_t *restrict llrs,
                      const uint64_t *restrict guess, int16_t *restrict root) {
    int16_t minus_factor = (int16_t)-tree->factor;
    for (size_t at = 0; at < n; at += PIECE_BITS) {
        int16_t piece = piece_at(guess, at);
        FOR_LANES (i, PIECE_BITS)
            root[at + i] = root_llr(llrs[at + i], bit_of_piece(piece, i), minus_factor);
    }
}

HELPER int has_erasure(const int16_t *llrs, size_t count) {
    uint16_t least = UINT16_MAX;
    for (size_t i = 0; i < count; i++)
        least = (uint16_t)llrs[i] < least ? (uint16_t)llrs[i] : least;
    return !least;
}

/* Returns whether erasures leave nothing known of some input that is not frozen, when its turn
 * comes. A first child's position is erased if either of its two sources is, and a second child's
 * if both are. `scratch` has room for n bytes after the limbs of a word. */
SEPARATE int is_undecided(const pcx_polar_tree *tree, size_t n, const int16_t *restrict llrs,
                          uint64_t *restrict scratch) {
    if (!has_erasure(llrs, n))
        return 0;
    size_t limbs = limbs_for(n);
    uint64_t *erased = scratch, undecided = 0;
    uint8_t *bytes = (uint8_t *)(scratch + limbs);
    for (size_t i = 0; i < n; i++)
        bytes[i] = !llrs[i];
    erased[0] = 0;
    FOR_SET(gather_bits8)(bytes, (uint8_t *)erased, n);
    for (size_t half = limbs / 2; half; half /= 2)
        for (size_t i = half; i < limbs; i = (i + 1) | half) {
            uint64_t a = erased[i - half], b = erased[i];
            erased[i - half] = a | b;
            erased[i] = a & b;
        }
    for (size_t i = 0; i < limbs; i++) {
        uint64_t limb = erased[i];
        for (size_t step = 0; step < 6; step++) {
            size_t level = 5 - step, half = (size_t)1 << level;
            uint64_t a = limb & first_halves(level), b = limb >> half & first_halves(level);
            limb = a | b | (a & b) << half;
        }
        undecided |= limb & tree->free_mask[i];
    }
    return undecided != 0;
}

PCX_INLINE size_t erasure_scratch_bytes(size_t n) { return 8 * limbs_for(n) + n; }

HELPER int is_zero(size_t limbs, const uint64_t *word) {
    uint64_t ones = 0;
    for (size_t i = 0; i < limbs; i++)
        ones |= word[i];
    return !ones;
}

/* Takes the errors out of a word, and returns its status. */
HELPER uint8_t remove_errors(size_t limbs, const uint64_t *restrict errors,
                             uint64_t *restrict word) {
    uint64_t changed = 0;
    for (size_t i = 0; i < limbs; i++) {
        changed |= errors[i];
        word[i] ^= errors[i];
    }
    return changed ? PCX_CORRECTED : PCX_CLEAN;
}

#endif
