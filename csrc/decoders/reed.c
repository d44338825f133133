/* A Reed-Muller codeword is the table of values of a polynomial, and Reed's decoder finds each of
 * its coefficients by a majority vote. The first six variables choose a bit within a limb, and the
 * others choose the limb. */
#include "reed.h"

#include "../vectors.h"
#include "decoder.h"
#include "reed_sliced.h"

/* Slices cost the same however few words they hold, and those of long words overflow the caches. */
enum { LEAST_SLICED_WORDS = 24, LONGEST_SLICED_WORD = 4096 };

/* Returns how many votes say that a monomial's coefficient is one. Each vote is the sum of the word
 * over a subcube in which only the monomial's variables change. The limbs of a subcube are added
 * first, and then the bits within the limb, which leaves each vote at the position where those
 * variables are zero. */
HELPER size_t votes_for(size_t limbs, const uint64_t *word, size_t monomial) {
    size_t across = monomial >> 6, ones = 0;
    for (size_t base = 0; base < limbs; base = ((base | across) + 1) & ~across) {
        uint64_t sums = word[base];
        for (size_t corner = limbs > 1 ? across : 0; corner; corner = (corner - 1) & across)
            sums ^= word[base | corner];
        for (size_t within = monomial & 63; within; within &= within - 1)
            sums = (sums ^ sums >> (within & (0 - within))) & first_halves(lowest_one(within));
        ones += count_ones(sums);
    }
    return ones;
}

/* Turns a polynomial's coefficients into its values, in place, by one butterfly step for each
 * variable. */
HELPER void evaluate_polynomial(size_t limbs, size_t n, uint64_t *table) {
    for (size_t i = 0; i < limbs; i++)
        for (size_t variable = 0; variable < 6 && (size_t)1 << variable < n; variable++)
            table[i] ^= (table[i] & first_halves(variable)) << (1 << variable);
    for (size_t step = 1; step < limbs; step *= 2)
        for (size_t i = step; i < limbs; i = (i + 1) | step)
            table[i] ^= table[i ^ step];
}

/* Votes on the monomials of the highest degree, subtracts them from the word, and goes on to the
 * next degree. What is left at the end is the error pattern. A tied vote fails the word. */
HELPER uint8_t reed_word(size_t limbs, const pcx_decoder *decoder, uint64_t *word, uint64_t *rest,
                         uint64_t *layer) {
    const pcx_reed_parameters *reed = decoder->parameters;
    const uint32_t *monomials = reed->monomials;
    memcpy(rest, word, 8 * limbs);
    for (size_t left = decoder->k; left;) {
        uint32_t degree = count_ones(monomials[left - 1]);
        size_t voters = decoder->n >> degree;
        memset(layer, 0, 8 * limbs);
        for (; left && count_ones(monomials[left - 1]) == degree; left--) {
            size_t monomial = monomials[left - 1], ones = votes_for(limbs, rest, monomial);
            if (2 * ones == voters)
                return PCX_FAILED;
            layer[limbs > 1 ? monomial / 64 : 0] |= (uint64_t)(2 * ones > voters) << monomial % 64;
        }
        evaluate_polynomial(limbs, decoder->n, layer);
        for (size_t j = 0; j < limbs; j++)
            rest[j] ^= layer[j];
    }
    uint64_t changed = 0;
    for (size_t j = 0; j < limbs; j++) {
        word[j] ^= rest[j];
        changed |= rest[j];
    }
    return changed ? PCX_CORRECTED : PCX_CLEAN;
}

SEPARATE void correct_words(const pcx_decoder *decoder, uint64_t *words, uint8_t *status,
                            size_t count, uint64_t *scratch) {
    size_t limbs = limbs_for(decoder->n);
    for (size_t i = 0; i < count; i++) {
        uint64_t rest, layer;
        status[i] = limbs == 1
                        ? reed_word(1, decoder, words + i, &rest, &layer)
                        : reed_word(limbs, decoder, words + i * limbs, scratch, scratch + limbs);
    }
}

static void correct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    /* The limbs are the tile's own codewords or a scratch copy of them, so they may be changed. */
    uint64_t *words = (uint64_t *)pcx_as_limbs(space, decoder->n, tile.codewords, tile.count);
    size_t limbs = limbs_for(decoder->n), at = 0;
    int slices_pay = tile.count >= LEAST_SLICED_WORDS && decoder->n >= LEAST_TRANSFORMED_SLICES &&
                     decoder->n <= LONGEST_SLICED_WORD;
    void *scratch = pcx_take(space, limbs * (slices_pay ? 3 * 64 * VEC_BYTES : 2 * 8));
    if (space->error)
        return;
    for (size_t count; slices_pay && tile.count - at >= LEAST_SLICED_WORDS; at += count) {
        count = smaller(SLICED_WORDS, tile.count - at);
        correct_sliced(decoder, words + at * limbs, tile.status + at, count, scratch);
    }
    correct_words(decoder, words + at * limbs, tile.status + at, tile.count - at, scratch);
    pcx_from_limbs(space, decoder->n, words, tile.codewords, tile.count);
}

static size_t scratch_per_word(const pcx_kernels *kernels, const pcx_decoder *decoder) {
    (void)kernels;
    return pcx_limb_scratch(decoder->n);
}

static const pcx_decoder_type reed_decoder = {
    .takes = PCX_BITS,
    .scratch_per_word = scratch_per_word,
    .correct = correct,
};

PCX_EXPORT_DECODER(reed)
