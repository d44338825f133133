/* BCH decoding: power sums, Berlekamp-Massey, and the roots of the error locator. */
#include "field.h"

typedef struct {
    uint32_t *sums, *sum_logs;           /* entry j is r(alpha^j), for j in 1..2t */
    uint32_t *locator, *former, *backup; /* 2t + 1 coefficients each */
    uint32_t *roots, *scratch;
} bch_buffers;

/* For codes whose evaluator would be too large a table. */
static void evaluate(const pcx_decoder *decoder, const uint8_t *remainder, uint32_t *sums) {
    const pcx_field *field = &decoder->field;
    uint32_t checks = decoder->checker->out_bits;
    memset(sums, 0, (2 * decoder->designed + 1) * sizeof *sums);
    for (uint32_t bit = 0; bit < checks; bit++) {
        if (!(remainder[bit / 8] >> bit % 8 & 1))
            continue;
        uint32_t exponent = decoder->descending ? checks - 1 - bit : bit;
        uint32_t step = field_wrap(field, 2 * exponent);
        for (uint32_t j = 1; j < 2 * decoder->designed; j += 2) {
            sums[j] ^= field->exp[exponent];
            exponent = field_wrap(field, exponent + step);
        }
    }
}

/* Returns the length of the shortest recurrence, or something past the radius. In a binary code
 * every second discrepancy is zero, so those steps are left out. */
static uint32_t find_locator(const pcx_decoder *decoder, bch_buffers buffers) {
    const pcx_field *field = &decoder->field;
    uint32_t *locator = buffers.locator, *former_logs = buffers.former, *backup = buffers.backup;
    uint32_t length = 0, former_length = 0, former_discrepancy = 1, shift = 1;
    memset(locator, 0, (2 * decoder->designed + 1) * sizeof *locator);
    locator[0] = 1;
    former_logs[0] = 0;
    for (uint32_t j = 1; j < 2 * decoder->designed; j += 2, shift += 2) {
        uint32_t discrepancy = buffers.sums[j];
        for (uint32_t i = 1; i <= length; i++)
            discrepancy ^= field->exp[field->log[locator[i]] + buffers.sum_logs[j - i]];
        if (!discrepancy)
            continue;
        int grows = 2 * length < j;
        if (grows && j - length > decoder->radius)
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

/* A locator of length L <= t with L distinct roots inside the word explains all 2t sums, so the
 * corrected word is a codeword. */
static uint8_t correct_word(const pcx_decoder *decoder, bch_buffers buffers, uint8_t *word) {
    const pcx_field *field = &decoder->field;
    for (uint32_t j = 1; j < 2 * decoder->designed; j++) {
        if (j % 2 == 0)
            buffers.sums[j] = field->exp[2 * buffers.sum_logs[j / 2]];
        buffers.sum_logs[j] = field->log[buffers.sums[j]];
    }
    uint32_t errors = find_locator(decoder, buffers);
    if (errors > decoder->radius)
        return PCX_FAILED;
    uint32_t *reversed = buffers.backup; /* its roots are alpha^position */
    for (uint32_t i = 0; i <= errors; i++)
        reversed[i] = buffers.locator[errors - i];
    if (!pcx_find_roots(field, reversed, errors, buffers.roots, buffers.scratch))
        return PCX_FAILED;
    for (uint32_t i = 0; i < errors; i++)
        if (field->log[buffers.roots[i]] >= decoder->n)
            return PCX_FAILED; /* in the part that shortening removed */
    for (uint32_t i = 0; i < errors; i++) {
        uint32_t power = field->log[buffers.roots[i]];
        flip_bit(word, decoder->descending ? decoder->n - 1 - power : power);
    }
    return PCX_CORRECTED;
}

void pcx_correct_bch(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    size_t t = decoder->designed, size = 2 * t + 1;
    size_t slot = slot_for(decoder->n), remainder_slot = slot_for(decoder->checker->out_bits);
    pcx_suspects suspects = pcx_find_suspects(space, decoder, tile);
    uint32_t *memory = pcx_take(space, (6 * size + pcx_roots_scratch(&decoder->field, t)) * 4);
    uint8_t *odd_sums = pcx_take(space, slot_for(16 * t));
    if (space->error)
        return;
    bch_buffers buffers = {memory,
                           memory + size,
                           memory + 2 * size,
                           memory + 3 * size,
                           memory + 4 * size,
                           memory + 5 * size,
                           memory + 6 * size};
    for (size_t i = 0; i < suspects.count; i++) {
        size_t at = suspects.found[i];
        const uint8_t *remainder = suspects.syndromes + at * remainder_slot;
        if (decoder->evaluator) {
            space->kernels->matrix(decoder->evaluator, remainder, odd_sums, 1);
            for (size_t j = 0; j < t; j++)
                buffers.sums[2 * j + 1] = (uint32_t)load_slot(odd_sums, 2, j);
        } else {
            evaluate(decoder, remainder, buffers.sums);
        }
        tile.status[at] = correct_word(decoder, buffers, tile.codewords + at * slot);
    }
}
