/* This decodes many words of a narrow-sense BCH code at once, on bit slices. The steps are power
 * sums, the Berlekamp-Massey algorithm without inversions, and a search for roots. Polynomials are
 * worked only up to the highest degree that any of the words needs. */
#ifndef PCX_DECODERS_BCH_SLICED_H
#define PCX_DECODERS_BCH_SLICED_H

#include "bch.h"
#include "bch_sliced_field.h"
#include "bch_sliced_roots.h"
#include "decoder.h"

typedef struct {
    const pcx_bch_parameters *bch;
    size_t m, n, checks;
    /* This holds the remainders at first, and the errors at the end. */
    vec *bits;
    /* Element j of these is the power sum at root j, and coefficient j of two polynomials. */
    vec *sums, *locator, *former;
    /* Slice v marks the words whose locator has a length of at most v. */
    vec *at_most;
    /* This serves the power sums first, and then the search. */
    vec *scratch;
} sliced_bch;

/* Lays the buffers out in `memory`, if there is any, and returns how many slices they need. */
static size_t lay_out(sliced_bch *work, const pcx_decoder *decoder, vec *memory) {
    const pcx_bch_parameters *bch = decoder->parameters;
    size_t m = bch->field.degree, t = bch->designed, checks = decoder->checker->out_bits;
    size_t sums = 64 * (limbs_for(decoder->n) + 1), locator = sums + 2 * t * m;
    size_t former = locator + (t + 1) * m, at_most = former + (3 * t + 1) * m;
    size_t scratch = at_most + 4 * t + 2;
    if (memory)
        *work = (sliced_bch){bch,
                             m,
                             decoder->n,
                             checks,
                             memory,
                             memory + sums,
                             memory + locator,
                             memory + former,
                             memory + at_most,
                             memory + scratch};
    return scratch + larger(64 * ((checks + 15) / 16), search_scratch(bch));
}

HELPER void sliced_power_sums(const sliced_bch *work, vec *product) {
    size_t m = work->m, groups = (work->checks + 15) / 16 * 4;
    const uint8_t *picks = work->bch->sum_picks;
    tabulate_sums(work->bits, 4 * groups, work->scratch);
    for (size_t j = 1; j < 2 * work->bch->designed; j++) {
        if (j % 2 == 0) {
            add_product_of(m, work->sums + j / 2 * m, work->sums + j / 2 * m, product);
            reduce_product(&work->bch->field, product, work->sums + j * m);
            continue;
        }
        for (size_t bit = 0; bit < m; bit++) {
            vec sum = slice_of_zeros();
            for (const vec *table = work->scratch, *end = table + 16 * groups; table < end;
                 table += 64, picks += 4)
                REPEAT(i, 4, sum = vec_xor(sum, picked(table + 16 * i, picks[i])));
            work->sums[j * m + bit] = sum;
        }
    }
}

/* Where a locator grows in this round, its length L becomes 2 * round + 1 - L. Returns the greatest
 * length within the radius that any word has. */
HELPER size_t update_lengths(const sliced_bch *work, size_t round, vec grows) {
    size_t most = 2 * work->bch->designed, radius = work->bch->radius;
    vec *at_most = work->at_most, *before = at_most + most + 1;
    memcpy(before, at_most, (2 * round + 1) * sizeof *before);
    for (size_t v = 0; v <= 2 * round; v++)
        at_most[v] = slice_select(grows, slice_not(before[2 * round - v]), before[v]);
    size_t longest = radius;
    while (longest && !or_of_limbs(vec_xor(at_most[longest], at_most[longest - 1])))
        longest--;
    return longest;
}

/* Returns the greatest degree of the locators. `former` is kept multiplied by the power of x with
 * which it would next be added, so its start moves back by two terms in each round. Terms past the
 * radius are dropped, since a word that needs them fails. */
SEPARATE size_t sliced_locators(const sliced_bch *work, vec *product) {
    const pcx_bch_parameters *bch = work->bch;
    size_t m = work->m, radius = bch->radius, longest = 0;
    vec *locator = work->locator, *former = work->former + 2 * bch->designed * m;
    vec discrepancy[MOST_FIELD_BITS], scale[MOST_FIELD_BITS];
    memset(locator, 0, (radius + 1) * m * sizeof *locator);
    memset(work->former, 0, (2 * bch->designed + radius + 1) * m * sizeof *former);
    memset(scale, 0, sizeof scale);
    memset(work->at_most, 255, (2 * bch->designed + 1) * sizeof *work->at_most);
    locator[0] = former[m] = scale[0] = slice_of_ones();
    for (size_t round = 0; round < bch->designed; round++, former -= 2 * m) {
        for (size_t i = 0; i <= smaller(longest, 2 * round); i++)
            add_product_of(m, locator + i * m, work->sums + (2 * round + 1 - i) * m, product);
        reduce_product(&bch->field, product, discrepancy);
        vec differs = slice_of_zeros();
        for (size_t bit = 0; bit < m; bit++)
            differs = vec_or(differs, discrepancy[bit]);
        if (!or_of_limbs(differs))
            continue;
        vec grows = vec_and(differs, work->at_most[round]);
        longest = larger(longest, update_lengths(work, round, grows));
        /* Where a locator grows, `former` has no term past its new length. */
        for (size_t at = 0; at <= longest * m; at += m) {
            add_product_of(m, scale, locator + at, product);
            add_product_of(m, discrepancy, former + at, product);
            for (size_t bit = at; bit < at + m; bit++)
                former[bit] = slice_select(grows, locator[bit], former[bit]);
            reduce_product(&bch->field, product, locator + at);
        }
        for (size_t bit = 0; bit < m; bit++)
            scale[bit] = slice_select(grows, discrepancy[bit], scale[bit]);
    }
    return longest;
}

/* Corrects each word that has as many errors as its locator is long. That length follows its limbs.
 */
HELPER void remove_errors(size_t limbs, size_t slot, vec *errors, const uint32_t *indices,
                          size_t count, pcx_tile tile) {
    for (size_t i = 0; i < count; i++) {
        uint64_t length = load64(limb_among(errors, limbs, i)), roots = 0;
        for (size_t limb = 0; limb < limbs; limb++)
            roots += count_ones(load64(limb_among(errors, limb, i)));
        uint64_t if_found = 0 - (uint64_t)((length != 0) & (roots == length));
        size_t index = indices[i], bytes = smaller(slot, 8);
        uint8_t *word = tile.codewords + index * slot;
        for (size_t limb = 0; limb < limbs; limb++, word += 8)
            store_bytes(word,
                        load_bytes(word, bytes) ^ (load64(limb_among(errors, limb, i)) & if_found),
                        bytes);
        tile.status[index] = if_found ? PCX_CORRECTED : PCX_FAILED;
    }
}

/* Corrects up to SLICED_WORDS damaged words. */
SEPARATE void correct_sliced(const sliced_bch *work, const uint64_t *remainders,
                             const uint32_t *indices, size_t count, pcx_tile tile) {
    size_t limbs = limbs_for(work->n), slot = slot_for(work->n), radius = work->bch->radius;
    vec product[2 * MOST_FIELD_BITS + 1], *lengths = work->bits + 64 * limbs;
    memset(product, 0, sizeof product);
    slice_words(remainders, limbs_for(work->checks), indices, count, work->bits);
    sliced_power_sums(work, product);
    size_t terms = sliced_locators(work, product) + 1;
    search_roots(work->bch, work->locator, terms, work->scratch, work->bits, work->n);

    /* One more limb gets each length in binary. A length past the radius is left as zero. */
    memset(work->bits + work->n, 0, (64 * (limbs + 1) - work->n) * sizeof(vec));
    for (size_t v = 1; v <= radius; v++)
        for (size_t digits = v; digits; digits &= digits - 1) {
            vec *digit = lengths + lowest_one(digits);
            *digit = vec_or(*digit, vec_xor(work->at_most[v], work->at_most[v - 1]));
        }
    for (size_t limb = 0; limb <= limbs; limb++)
        transpose_slices(work->bits + 64 * limb);
    if (slot <= 8)
        WITH_SLOT(SLOT, slot, remove_errors(1, SLOT, work->bits, indices, count, tile));
    else
        WITH_SMALL(LIMBS, limbs, remove_errors(LIMBS, 8 * LIMBS, work->bits, indices, count, tile));
}

#endif
