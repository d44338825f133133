/* This file correlates words with every codeword, by Hadamard transforms, with a word in each lane.
 *
 * Two error patterns of a word first differ at a position of the key. So the smallest pattern among
 * tied codewords belongs to the one whose key, XORed with the key of the signs, is smallest. That
 * XOR is called the rank here. */
#include "ml_hadamard.h"

#include "decoder.h"
#include "ml_lanes.h"

/* This is the best correlation so far, and the range of the ranks that reach it. */
typedef struct {
    ints correlation, lowest_rank, highest_rank;
} leaders;

HELPER void add_and_subtract(ints *v, size_t count, size_t half) {
    REPEAT(i, count, {
        if (i & half) {
            ints sum = ints_add(v[i ^ half], v[i]);
            v[i] = ints_sub(v[i ^ half], v[i]);
            v[i ^ half] = sum;
        }
    });
}

/* Does `bits` stages of the transform at once, on values that lie `stride` apart. */
HELPER void butterflies(ints *values, size_t size, size_t stride, int bits) {
    size_t count = (size_t)1 << bits;
    for (size_t start = 0; start < size; start += count * stride)
        for (ints *at = values + start; at < values + start + stride; at++) {
            ints v[8];
            REPEAT(i, count, v[i] = at[i * stride]);
            add_and_subtract(v, count, 1);
            add_and_subtract(v, count, 2);
            add_and_subtract(v, count, 4);
            REPEAT(i, count, at[i * stride] = v[i]);
        }
}

HELPER void transform(ints *values, size_t size) {
    size_t stride = 1;
    for (; 8 * stride <= size; stride *= 8)
        butterflies(values, size, stride, 3);
    if (4 * stride == size)
        butterflies(values, size, stride, 2);
    else if (2 * stride == size)
        butterflies(values, size, stride, 1);
}

/* Adds to the leaders each entry j that equals `wanted`. Its rank is j ^ first_rank. */
HELPER void collect(leaders *best, const ints *spectrum, size_t size, ints wanted,
                    ints first_rank) {
    ints lowest = best->lowest_rank, highest = best->highest_rank, index = ints_splat(0);
    UNROLL
    for (size_t j = 0; j < size; j++, index = ints_add(index, ints_splat(1))) {
        ints rank = ints_xor(index, first_rank);
        lowest = ints_if_equal(spectrum[j], wanted, ints_min(lowest, rank), lowest);
        highest = ints_if_equal(spectrum[j], wanted, ints_max(highest, rank), highest);
    }
    best->lowest_rank = lowest, best->highest_rank = highest;
}

HELPER void enter_coset(leaders *restrict best, const ints *spectrum, size_t size, ints first_rank,
                        int32_t complement) {
    ints highest = spectrum[0], lowest = highest, zero = ints_splat(0);
    UNROLL
    for (size_t j = 0; j < size; j++) {
        highest = ints_max(highest, spectrum[j]);
        lowest = ints_min(lowest, spectrum[j]);
    }
    ints best_complement = complement ? ints_sub(zero, lowest) : ints_splat(INT32_MIN);
    ints top = ints_max(highest, best_complement);
    ints old = best->correlation, record = ints_max(old, top);
    if (!ints_equal_bits(top, record))
        return;
    best->correlation = record;
    best->lowest_rank = ints_if_equal(old, record, best->lowest_rank, ints_splat(INT32_MAX));
    best->highest_rank = ints_if_equal(old, record, best->highest_rank, zero);
    ints negated = complement ? ints_sub(zero, record) : record;
    ints complement_rank = ints_xor(first_rank, ints_splat(complement));
    collect(best, spectrum, size, ints_if_equal(highest, record, record, negated),
            ints_if_equal(highest, record, first_rank, complement_rank));
    /* Only a tie puts leaders both among the codewords and among their complements. */
    if (ints_equal_bits(ints_min(highest, best_complement), record))
        collect(best, spectrum, size, negated, complement_rank);
}

HELPER ints signed_llr(const ints *llrs, uint32_t position, int32_t negate) {
    return ints_sub(ints_xor(llrs[position], ints_splat(negate)), ints_splat(negate));
}

/* Gives the key of each lane's likeliest codeword, and its status. */
HELPER void decode_abreast(const pcx_decoder *decoder, const ints *llrs, ints *restrict spectrum,
                           size_t size, int32_t *coset_word, int32_t *keys, int32_t *statuses) {
    const pcx_ml_hadamard_parameters *plan = decoder->parameters;
    size_t terms = plan->term_count;
    ints key_of_signs = ints_splat(0);
    for (size_t i = 0; i < decoder->k; i++)
        key_of_signs = ints_sub(ints_add(key_of_signs, key_of_signs),
                                ints_negative(llrs[plan->key_positions[i]]));
    leaders best = {ints_splat(-INT32_MAX), ints_splat(0), ints_splat(0)};
    const int32_t *word = plan->rows;
    for (uint32_t step = 0; step < 1u << plan->coset_bits; step++) {
        /* The cosets come in the order of a Gray code, so each is the last one plus a row. */
        if (step) {
            const int32_t *row = plan->rows + (1 + lowest_one(step)) * terms;
            for (size_t i = 0; i < terms; i++)
                coset_word[i] = word[i] ^ row[i];
            word = coset_word;
        }
        UNROLL
        for (size_t i = 0; i < size; i++)
            spectrum[i] = signed_llr(llrs, plan->positions[i], word[i]);
        for (size_t i = size; i < terms; i++) {
            ints *bin = spectrum + plan->bins[i];
            *bin = ints_add(*bin, signed_llr(llrs, plan->positions[i], word[i]));
        }
        transform(spectrum, size);
        ints first_key = ints_splat((int32_t)((step ^ step >> 1) << plan->transform_bits));
        enter_coset(&best, spectrum, size, ints_xor(first_key, key_of_signs), plan->complement);
    }
    ints_store(keys, ints_xor(best.lowest_rank, key_of_signs));
    ints_store(statuses, ints_if_equal(best.lowest_rank, best.highest_rank,
                                       ints_splat(PCX_CORRECTED), ints_splat(PCX_AMBIGUOUS)));
}

/* The shortest transforms have their own copies, since loops would cost more than their sums. */
SEPARATE void decode_any_size(const pcx_decoder *decoder, const ints *llrs, ints *spectrum,
                              int32_t *coset_word, int32_t *keys, int32_t *statuses) {
    const pcx_ml_hadamard_parameters *plan = decoder->parameters;
    size_t size = (size_t)1 << plan->transform_bits;
    if (size == 8)
        decode_abreast(decoder, llrs, spectrum, 8, coset_word, keys, statuses);
    else if (size == 16)
        decode_abreast(decoder, llrs, spectrum, 16, coset_word, keys, statuses);
    else if (size == 32)
        decode_abreast(decoder, llrs, spectrum, 32, coset_word, keys, statuses);
    else
        decode_abreast(decoder, llrs, spectrum, size, coset_word, keys, statuses);
}

HELPER void scatter(pcx_tile tile, pcx_damaged_words damaged, size_t slot, const uint8_t *found,
                    const int32_t *statuses) {
    for (size_t i = 0; i < damaged.count; i++) {
        size_t index = damaged.indices[i];
        memcpy(tile.codewords + index * slot, found + i * slot, slot);
        tile.status[index] = (uint8_t)statuses[i];
    }
}

/* Puts the results for the damaged words in their places in the tile. */
SEPARATE void deliver(pcx_tile tile, pcx_damaged_words damaged, size_t slot, const uint8_t *found,
                      const int32_t *statuses) {
    if (slot <= 8)
        WITH_SLOT(SLOT, slot, scatter(tile, damaged, SLOT, found, statuses));
    else
        scatter(tile, damaged, slot, found, statuses);
}

SEPARATE void correct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    const pcx_ml_hadamard_parameters *plan = decoder->parameters;
    size_t n = decoder->n, slot = slot_for(n);
    pcx_damaged_words damaged = pcx_find_damaged(space, decoder, tile);
    ints *llrs = pcx_take(space, abreast_bytes(n));
    ints *spectrum = pcx_take(space, sizeof(ints) << plan->transform_bits);
    int32_t *coset_word = pcx_take(space, plan->term_count * sizeof *coset_word);
    /* The lanes past the last word fall in the slack of these two. */
    int32_t *keys = pcx_take(space, tile.count * sizeof *keys);
    int32_t *statuses = pcx_take(space, tile.count * sizeof *statuses);
    uint8_t *found = pcx_take(space, tile.count * slot);
    if (space->error || !damaged.count)
        return;
    for (size_t at = 0; at < damaged.count; at += INT_LANES) {
        load_abreast(tile.llrs, n, damaged.indices + at, damaged.count - at, llrs);
        llrs[n] = ints_splat(0);
        decode_any_size(decoder, llrs, spectrum, coset_word, keys + at, statuses + at);
    }
    pcx_map_tile(space, plan->codeword_of_key, (const uint8_t *)keys, found, damaged.count);
    if (!space->error)
        deliver(tile, damaged, slot, found, statuses);
}

static size_t scratch_per_word(const pcx_kernels *kernels, const pcx_decoder *decoder) {
    return pcx_syndrome_scratch(kernels, decoder) + 2 * sizeof(int32_t) + slot_for(decoder->n);
}

static const pcx_decoder_type ml_hadamard_decoder = {
    .takes = PCX_LLRS,
    .scratch_per_word = scratch_per_word,
    .correct = correct,
};

PCX_EXPORT_DECODER(ml_hadamard)
