/* This file turns the LLRs of a tile into beliefs, and puts each word in a lane when one is idle.
 *
 * To copy a word into a lane by itself would take a store to another cache line for every bit. So
 * words are prepared in blocks of eight, which are transposed. One shuffle for each bit then moves
 * any of a block's words to any lanes. */
#ifndef PCX_DECODERS_BP_QUEUE_H
#define PCX_DECODERS_BP_QUEUE_H

#include "../kernels/planes.h"
#include "bp.h"
#include "bp_lanes.h"
#include "decoder.h"

/* arithmetic.py explains these. */
enum { DROPPED_BITS = 3, CERTAIN = 16384 };

enum { BLOCK_WORDS = 8 };

typedef struct {
    const pcx_bp_parameters *plan;
    const int16_t *llrs;
    /* `padded` is n, rounded up to whole vectors. */
    size_t n, padded;
    /* Of the `count` words, those from `next` on still wait. */
    size_t count, next;
    /* These are the beliefs of the current block. Each LANES bits have a vector for each word. */
    lanes *block;
} word_queue;

HELPER word_queue open_queue(pcx_workspace *space, const pcx_bp_parameters *plan, size_t n,
                             pcx_tile tile) {
    size_t padded = (n + LANES - 1) / LANES * LANES;
    lanes *block = pcx_take(space, BLOCK_WORDS * padded * sizeof(int16_t));
    return (word_queue){plan, tile.llrs, n, padded, tile.count, 0, block};
}

/* Hard decisions arrive as LLRs of one size, among which there may be erased and certain bits. */
HELPER int is_hard_decisions(const int16_t *llrs, size_t n) {
    for (size_t i = 0; i < n; i++) {
        int size = llrs[i] < 0 ? -llrs[i] : llrs[i];
        if (size != PCX_TYPICAL_LLR && size != 0 && size != PCX_LARGEST_LLR)
            return 0;
    }
    return 1;
}

/* `factor` is the ratio of a belief to an LLR, times 2^15. */
HELPER lanes beliefs_of(const int16_t *llrs, size_t count, lanes factor) {
    lanes values = lanes_of(0);
    memcpy(&values, llrs, count * sizeof *llrs);
    lanes size = lanes_abs(values), belief = kept_above_zero(lanes_scaled(size, factor), size);
    belief = lanes_if_equal(size, lanes_of(PCX_LARGEST_LLR), lanes_of(CERTAIN), belief);
    return lanes_signed(belief, values);
}

HELPER void prepare_word(const word_queue *queue, size_t word) {
    const pcx_bp_parameters *plan = queue->plan;
    size_t n = queue->n, at = 0;
    const int16_t *llrs = queue->llrs + word * n;
    lanes factor = lanes_of(1 << (15 - DROPPED_BITS)), *out = queue->block + word % BLOCK_WORDS;
    if (plan->hard_belief && !plan->totals && is_hard_decisions(llrs, n))
        factor = lanes_of((int16_t)(plan->hard_belief * ((1 << 15) / PCX_TYPICAL_LLR)));
    for (; at + LANES <= n; at += LANES, out += BLOCK_WORDS) {
        fetch_ahead(llrs + at);
        *out = beliefs_of(llrs + at, LANES, factor);
    }
    if (at < n)
        *out = beliefs_of(llrs + at, n - at, factor);
}

#if PCX_SHUFFLES

/* Transposes eight vectors within each 16 bytes. Part p of vector j then has bit 8 p + j of all the
 * eight words. */
HELPER void transpose(lanes *rows) {
    vec vectors[8];
    REPEAT(i, 8, vectors[i] = vec_load(rows + i));
    transpose_units(vectors, 8, sizeof(int16_t));
    REPEAT(i, 8, vec_store(rows + i, vectors[i]));
}

/* Copies words of the block, from `row` on, to these lanes. */
HELPER void copy_to_lanes(const word_queue *queue, size_t row, lane_set targets, lanes *totals) {
    uint16_t picks[LANES], others[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        picks[lane] = 0x8080, others[lane] = 0xFFFF;
    for (; targets; targets &= targets - 1, row++) {
        picks[lowest_one(targets)] = (uint16_t)(0x0100 + 0x0202 * row);
        others[lowest_one(targets)] = 0;
    }
    vec indices = vec_load(picks), kept = vec_load(others);
    const uint8_t *bits = (const uint8_t *)queue->block;
    for (lanes *end = totals + queue->padded; totals < end; totals += 8) {
        REPEAT(j, 8, {
            vec loaded = vec_shuffle(vec_splat_lane(bits + j * VEC_BYTES), indices);
            vec_store(totals + j, vec_or(vec_and(vec_load(totals + j), kept), loaded));
        });
        bits += 16;
        if ((bits - (const uint8_t *)queue->block) % VEC_BYTES == 0)
            bits += 7 * VEC_BYTES;
    }
}

#else

/* Without shuffles, a transposed block would be of no use. */
HELPER void transpose(lanes *rows) { (void)rows; }

HELPER void copy_to_lanes(const word_queue *queue, size_t row, lane_set targets, lanes *totals) {
    for (; targets; targets &= targets - 1, row++) {
        size_t lane = lowest_one(targets);
        for (size_t at = 0; at < queue->padded; at += LANES)
            for (size_t i = 0; i < LANES; i++)
                totals[at + i].lane[lane] = queue->block[at / LANES * BLOCK_WORDS + row].lane[i];
    }
}

#endif

/* Puts the next words in the lowest of the idle lanes, as far as the end of their block. Returns
 * the lanes that it filled. `totals` has room for the padding. */
SEPARATE lane_set load_words(word_queue *queue, lane_set idle, lanes *totals) {
    size_t row = queue->next % BLOCK_WORDS;
    size_t end = smaller(queue->next - row + BLOCK_WORDS, queue->count);
    if (!row) {
        for (size_t word = queue->next; word < end; word++)
            prepare_word(queue, word);
        for (size_t i = 0; i < queue->padded / LANES; i++)
            transpose(queue->block + i * BLOCK_WORDS);
    }
    lane_set rest = idle;
    for (; rest && queue->next < end; queue->next++)
        rest &= rest - 1;
    copy_to_lanes(queue, row, idle ^ rest, totals);
    return idle ^ rest;
}

#endif
