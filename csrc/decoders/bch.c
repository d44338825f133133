/* A BCH word is decoded in three steps. Its remainder gives the power sums of the error positions,
 * the Berlekamp-Massey algorithm turns those into the error locator, and the roots of the locator
 * give the positions. */
#include "bch.h"

#include "../vectors.h"
#include "bch_sliced.h"
#include "decoder.h"
#include "field.h"

typedef struct {
    /* For j from 1 to 2t, entry j of these is the value of the word at root j, and its
     * logarithm. */
    uint32_t *sums, *sum_logs;
    /* Each of these has room for 2t + 1 coefficients. */
    uint32_t *locator, *former, *backup;
    uint32_t *roots, *scratch;
} bch_buffers;

/* In the narrow sense every second power sum follows from the others, so this returns 2. */
PCX_INLINE uint32_t stride_of(const pcx_bch_parameters *bch) {
    return bch->first == bch->step ? 2 : 1;
}

/* Computes the odd power sums one bit at a time. This serves codes for which an evaluator would be
 * too large a table. */
static void evaluate(const pcx_bch_parameters *bch, uint32_t checks, const uint8_t *remainder,
                     uint32_t *sums) {
    const pcx_field *field = &bch->field;
    memset(sums, 0, (2 * bch->designed + 1) * sizeof *sums);
    for (uint32_t bit = 0; bit < checks; bit++) {
        if (!has_bit(remainder, bit))
            continue;
        uint32_t exponent = bch->descending ? checks - 1 - bit : bit;
        uint32_t step = field_wrap(field, 2 * exponent);
        for (uint32_t j = 1; j < 2 * bch->designed; j += 2) {
            sums[j] ^= field->exp[exponent];
            exponent = field_wrap(field, exponent + step);
        }
    }
}

/* Finds the error locator by the Berlekamp-Massey algorithm, as the shortest recurrence that the
 * power sums obey. Returns its length, and gives up as soon as that passes the radius. In a
 * narrow-sense code every second discrepancy is zero, so those steps are left out. */
static uint32_t find_locator(const pcx_bch_parameters *bch, bch_buffers buffers) {
    const pcx_field *field = &bch->field;
    uint32_t *locator = buffers.locator, *former_logs = buffers.former, *backup = buffers.backup;
    uint32_t length = 0, former_length = 0, former_discrepancy = 1, shift = 1;
    uint32_t stride = stride_of(bch);
    memset(locator, 0, (2 * bch->designed + 1) * sizeof *locator);
    locator[0] = 1;
    former_logs[0] = 0;
    for (uint32_t j = 1; j <= 2 * bch->designed; j += stride, shift += stride) {
        uint32_t discrepancy = buffers.sums[j];
        for (uint32_t i = 1; i <= length; i++)
            discrepancy ^= field->exp[field->log[locator[i]] + buffers.sum_logs[j - i]];
        if (!discrepancy)
            continue;
        int grows = 2 * length < j;
        if (grows && j - length > bch->radius)
            return j - length;
        for (uint32_t i = 0; grows && i <= length; i++)
            backup[i] = field->log[locator[i]];
        uint32_t scale = field_log_ratio(field, discrepancy, former_discrepancy);
        for (uint32_t i = 0; i <= former_length; i++)
            locator[i + shift] ^= field->exp[scale + former_logs[i]];
        if (grows) {
            uint32_t *spare = former_logs;
            former_logs = backup;
            backup = spare;
            former_length = length;
            former_discrepancy = discrepancy;
            length = j - length;
            shift = 0;
        }
    }
    return length;
}

/* Returns the power of x at which an error has this locator, or UINT32_MAX if there is none. */
PCX_INLINE uint32_t power_of(const pcx_bch_parameters *bch, uint32_t locator) {
    uint32_t log = bch->field.log[locator], divisor = bch->log_divisor;
    if (bch->step == 1)
        return log;
    if (log % divisor)
        return UINT32_MAX;
    return log / divisor * bch->inverse_step % (bch->field.order / divisor);
}

/* Corrects a word whose power sums are known. In the narrow sense, a locator of length L <= t that
 * has L distinct roots inside the word accounts for all 2t sums. */
static uint8_t correct_word(const pcx_decoder *decoder, bch_buffers buffers, uint8_t *word) {
    const pcx_bch_parameters *bch = decoder->parameters;
    const pcx_field *field = &bch->field;
    /* Over GF(2), each even power sum is the square of an earlier one. */
    for (uint32_t j = 1; j <= 2 * bch->designed; j++) {
        if (j % 2 == 0 && stride_of(bch) == 2)
            buffers.sums[j] = field->exp[2 * buffers.sum_logs[j / 2]];
        buffers.sum_logs[j] = field->log[buffers.sums[j]];
    }
    uint32_t errors = find_locator(bch, buffers);
    /* The word is damaged, so with no errors located it cannot become a codeword. */
    if (errors > bch->radius || errors == 0)
        return PCX_FAILED;
    /* The roots of the reversed locator are the errors' locators, so they need no inverting. */
    uint32_t *reversed = buffers.backup;
    for (uint32_t i = 0; i <= errors; i++)
        reversed[i] = buffers.locator[errors - i];
    if (!pcx_find_roots(field, reversed, errors, buffers.roots, buffers.scratch))
        return PCX_FAILED;
    /* In a shortened code, a root may point to a position that has been removed. */
    uint32_t *powers = buffers.roots;
    for (uint32_t i = 0; i < errors; i++)
        if ((powers[i] = power_of(bch, buffers.roots[i])) >= decoder->n)
            return PCX_FAILED;
    for (uint32_t i = 0; i < errors; i++)
        flip_bit(word, bch->descending ? decoder->n - 1 - powers[i] : powers[i]);
    return PCX_CORRECTED;
}

/* Corrects as many of the damaged words as it pays to slice, from the first on, and returns their
 * number. If nearly all the words are damaged, each is likely to have several errors. */
static size_t correct_many(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile,
                           pcx_damaged_words damaged) {
    const pcx_bch_parameters *bch = decoder->parameters;
    size_t least = 8 * damaged.count > 7 * tile.count ? bch->least_if_many : bch->least_if_few;
    if (!bch->windows || least > smaller(damaged.count, SLICED_WORDS))
        return 0;
    size_t checks = decoder->checker->out_bits, done = 0;
    const uint64_t *remainders = pcx_as_limbs(space, checks, damaged.syndromes, tile.count);
    vec *memory = pcx_take(space, lay_out(NULL, decoder, NULL) * sizeof *memory);
    if (space->error)
        return 0;
    sliced_bch work;
    lay_out(&work, decoder, memory);
    for (size_t count; damaged.count - done >= larger(least, 1); done += count) {
        count = smaller(SLICED_WORDS, damaged.count - done);
        correct_sliced(&work, remainders, damaged.indices + done, count, tile);
    }
    return done;
}

static void correct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    const pcx_bch_parameters *bch = decoder->parameters;
    size_t t = bch->designed, size = 2 * t + 1;
    size_t slot = slot_for(decoder->n), remainder_slot = slot_for(decoder->checker->out_bits);
    pcx_damaged_words damaged = pcx_find_damaged(space, decoder, tile);
    size_t done = correct_many(space, decoder, tile, damaged);
    uint32_t *memory = pcx_take(space, (6 * size + pcx_roots_scratch(&bch->field, t)) * 4);
    uint8_t *values = pcx_take(space, slot_for(32 * t));
    if (space->error)
        return;
    bch_buffers buffers = {.sums = memory,
                           .sum_logs = memory + size,
                           .locator = memory + 2 * size,
                           .former = memory + 3 * size,
                           .backup = memory + 4 * size,
                           .roots = memory + 5 * size,
                           .scratch = memory + 6 * size};
    for (size_t i = done; i < damaged.count; i++) {
        size_t at = damaged.indices[i];
        const uint8_t *remainder = damaged.syndromes + at * remainder_slot;
        if (bch->evaluator) {
            space->kernels->matrix(bch->evaluator, remainder, values, 1);
            for (size_t j = 0; j < bch->evaluator->out_bits / 16; j++)
                buffers.sums[stride_of(bch) * j + 1] = (uint32_t)load_slot(values, 2, j);
        } else {
            evaluate(bch, decoder->checker->out_bits, remainder, buffers.sums);
        }
        tile.status[at] = correct_word(decoder, buffers, tile.codewords + at * slot);
    }
    if (bch->verify)
        pcx_fail_noncodewords(space, decoder, tile);
}

static const pcx_decoder_type bch_decoder = {
    .takes = PCX_BITS,
    .scratch_per_word = pcx_syndrome_scratch,
    .correct = correct,
};

PCX_EXPORT_DECODER(bch)
