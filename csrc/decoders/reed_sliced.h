/* This is Reed's decoder on bit slices, which takes the same votes for many words at once. */
#ifndef PCX_DECODERS_REED_SLICED_H
#define PCX_DECODERS_REED_SLICED_H

#include "../kernels/moebius.h"
#include "decoder.h"
#include "reed.h"

/* Adds two slices to a binary digit of a count, and returns the carry. */
HELPER vec add_pair(vec *digit, vec a, vec b) {
    vec differ = vec_xor(a, b), carry = slice_select(differ, *digit, a);
    *digit = vec_xor(*digit, differ);
    return carry;
}

/* Returns the index of the lower of the two slices that a fold along `step` adds for this result.
 */
HELPER size_t folded_from(size_t result, size_t step) { return result + (result & (0 - step)); }

/* Returns result `first + i` of a fold, or that slice itself if `folds` is 0. `first` and i must
 * have no binary digit in common. */
HELPER vec folded(int folds, const vec *word, size_t step, size_t first, size_t i) {
    if (!folds)
        return word[first + i];
    const vec *lower = word + folded_from(first, step) + folded_from(i, step);
    return vec_xor(lower[0], lower[step]);
}

/* Sums the word along one variable, which leaves `count` slices. `out` may be the word. */
HELPER void fold(const vec *word, size_t step, size_t count, vec *out) {
    size_t first = 0;
    for (; first + 4 <= count; first += 4)
        REPEAT(i, 4, out[first + i] = folded(1, word, step, first, i));
    for (; first < count; first++)
        out[first] = folded(1, word, step, first, 0);
}

/* Counts a multiple of eight votes in registers, and leaves one carry for each eight. Returns where
 * any of the three low digits of the count is 1. `carries` may be the word. */
HELPER vec count_eights(int folds, const vec *word, size_t step, size_t count, vec *carries) {
    vec ones = slice_of_zeros(), twos = ones, fours = ones;
    for (size_t first = 0; first < count; first += 8) {
        vec pairs[4];
        REPEAT(i, 4,
               pairs[i] = add_pair(&ones, folded(folds, word, step, first, 2 * i),
                                   folded(folds, word, step, first, 2 * i + 1)));
        vec low = add_pair(&twos, pairs[0], pairs[1]), high = add_pair(&twos, pairs[2], pairs[3]);
        carries[first / 8] = add_pair(&fours, low, high);
    }
    return vec_or(ones, vec_or(twos, fours));
}

/* Returns where the ones have a majority among a power of two of votes, at least 2, which it
 * overwrites, and marks the ties. Each round of full adders halves the votes and doubles their
 * worth, and leaves one binary digit of the count behind. `any_low_digit` has those of earlier
 * rounds. */
HELPER vec sliced_majority(vec *votes, size_t count, vec any_low_digit, vec *tied) {
    for (; count > 2; count /= 2) {
        vec digit = slice_of_zeros();
        for (size_t i = 0; i < count / 2; i++)
            votes[i] = add_pair(&digit, votes[2 * i], votes[2 * i + 1]);
        any_low_digit = vec_or(any_low_digit, digit);
    }
    vec about_half = vec_xor(votes[0], votes[1]);
    *tied = vec_or(*tied, vec_and(about_half, slice_not(any_low_digit)));
    return slice_select(about_half, any_low_digit, votes[0]);
}

/* Returns a monomial's coefficient. Its votes are the sums of the word over each subcube in which
 * only its variables change, so the word is folded along one of them after another, from the
 * highest down. If there are many votes, the last fold is counted as it is made. */
HELPER vec sliced_coefficient(const vec *word, size_t n, size_t monomial, vec *votes, vec *tied) {
    size_t last = monomial & (0 - monomial), count = n >> count_ones(monomial);
    /* Counting by eights must leave at least two carries for the majority. */
    int by_eights = count >= 2 * 8;
    size_t to_fold = by_eights ? monomial ^ last : monomial;
    for (size_t step = n / 2; to_fold; step /= 2)
        if (to_fold & step) {
            to_fold ^= step;
            n /= 2;
            fold(word, step, n, votes);
            word = votes;
        }
    if (count == 1)
        return word[0];
    vec any_low_digit = slice_of_zeros();
    if (by_eights) {
        any_low_digit = last ? count_eights(1, word, last, count, votes)
                             : count_eights(0, word, 0, count, votes);
        count /= 8;
    } else if (!monomial) {
        memcpy(votes, word, count * sizeof *word);
    }
    return sliced_majority(votes, count, any_low_digit, tied);
}

/* Leaves the error pattern in `rest`, and returns the words that had a tied vote. `layer` and
 * `votes` have room for n slices. */
SEPARATE vec sliced_errors(const pcx_decoder *decoder, vec *rest, vec *layer, vec *votes) {
    const uint32_t *monomials = ((const pcx_reed_parameters *)decoder->parameters)->monomials;
    size_t n = decoder->n;
    vec tied = slice_of_zeros();
    memset(layer, 0, n * sizeof *layer);
    for (size_t left = decoder->k; left;) {
        uint32_t degree = count_ones(monomials[left - 1]);
        for (; left && count_ones(monomials[left - 1]) == degree; left--)
            layer[monomials[left - 1]] =
                sliced_coefficient(rest, n, monomials[left - 1], votes, &tied);
        merge_values(BY_XOR, layer, n, rest);
    }
    return tied;
}

HELPER void remove_errors(size_t limbs, vec *errors, uint64_t *restrict words, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t limb = 0; limb < limbs; limb++)
            words[i * limbs + limb] ^= load64(limb_among(errors, limb, i));
}

/* Corrects up to SLICED_WORDS words of at least 8 bits. `slices` has room for three words of
 * slices, in whole limbs. */
SEPARATE void correct_sliced(const pcx_decoder *decoder, uint64_t *words, uint8_t *restrict status,
                             size_t count, vec *slices) {
    size_t limbs = limbs_for(decoder->n);
    WITH_SMALL(LIMBS, limbs, slice_words(words, LIMBS, NULL, count, slices));
    vec *outcome = slices + 64 * limbs, changed = slice_of_zeros();
    vec tied = sliced_errors(decoder, slices, outcome, outcome + 64 * limbs);
    for (size_t i = 0; i < decoder->n; i++) {
        slices[i] = vec_and(slices[i], slice_not(tied));
        changed = vec_or(changed, slices[i]);
    }
    /* The two bits of the status are sliced too. */
    memset(outcome, 0, 64 * sizeof *outcome);
    outcome[0] = vec_or(changed, tied);
    outcome[1] = tied;
    for (size_t limb = 0; limb <= limbs; limb++)
        transpose_slices(slices + 64 * limb);
    WITH_SMALL(LIMBS, limbs, remove_errors(LIMBS, slices, words, count));
    for (size_t i = 0; i < count; i++)
        status[i] = (uint8_t)load64(limb_among(slices, limbs, i));
}

#endif
