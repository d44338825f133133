/* This file applies affine maps over GF(2), which encode, give syndromes and read messages. */
#include "core.h"

static void apply_remainder(pcx_workspace *space, const pcx_map *map, const uint8_t *in,
                            uint8_t *out, size_t count) {
    const uint64_t *dividends = pcx_as_limbs(space, map->in_bits, in, count);
    uint64_t *remainders = pcx_limb_target(space, map->out_bits, out, count);
    if (space->error)
        return;
    space->kernels->remainder(map, dividends, remainders, count);
    pcx_from_limbs(space, map->out_bits, remainders, out, count);
}

static void add_runs(const pcx_kernels *kernels, const pcx_run *runs, size_t run_count,
                     size_t in_slot, const uint8_t *in, size_t out_limbs, uint64_t *out,
                     size_t count) {
    /* Each run is a pass over the words. Long words are taken a few at a time, so that the output
     * is written nearly in order and stays in the cache between passes. */
    size_t step = out_limbs < 64 ? count : larger(1, 1024 / out_limbs);
    for (size_t at = 0; at < count; at += step)
        for (size_t i = 0; i < run_count; i++)
            kernels->add_run(runs[i], in + at * in_slot, in_slot, out + at * out_limbs, out_limbs,
                             smaller(step, count - at));
}

static void add_constant(const pcx_kernels *kernels, const pcx_map *map, uint64_t *out,
                         size_t count) {
    size_t limbs = limbs_for(map->out_bits), length = map->constant_limbs;
    const uint64_t *constant = map->constant + map->constant_start;
    out += map->constant_start;
    if (length > 4) {
        for (size_t i = 0; i < count; i++, out += limbs)
            kernels->add((uint8_t *)out, (const uint8_t *)constant, (uint8_t *)out, 8 * length);
        return;
    }
    for (size_t j = 0; j < length; j++) {
        uint64_t limb = constant[j];
        for (size_t i = 0; i < count; i++)
            out[i * limbs + j] ^= limb;
    }
}

static void apply_copied_runs(pcx_workspace *space, const pcx_map *map, const uint8_t *in,
                              uint8_t *out, size_t count) {
    size_t limbs = limbs_for(map->out_bits),
           inner_slot = map->inner ? slot_for(map->inner->out_bits) : 0;
    uint64_t *sum = pcx_limb_target(space, map->out_bits, out, count);
    uint8_t *inner = map->inner ? pcx_take(space, count * inner_slot) : NULL;
    if (map->inner)
        pcx_map_tile(space, map->inner, in, inner, count);
    if (space->error)
        return;
    if (map->needs_zeros)
        memset(sum, 0, count * 8 * limbs);
    add_runs(space->kernels, map->runs, map->run_count, slot_for(map->in_bits), in, limbs, sum,
             count);
    add_runs(space->kernels, map->inner_runs, map->inner_run_count, inner_slot, inner, limbs, sum,
             count);
    if (map->mirrors_bytes)
        space->kernels->mirror_bytes((uint8_t *)sum, (uint8_t *)sum, count * 8 * limbs);
    if (map->constant)
        add_constant(space->kernels, map, sum, count);
    pcx_from_limbs(space, map->out_bits, sum, out, count);
}

static void apply_interleaved(pcx_workspace *space, const pcx_map *map, const uint8_t *in,
                              uint8_t *out, size_t count) {
    const pcx_map *inner = map->inner;
    uint8_t *parts =
        pcx_split(space, inner->in_bits, map->depth, map->input_interleaved, in, count);
    uint8_t *images = pcx_take(space, count * map->depth * slot_for(inner->out_bits));
    pcx_map_tile(space, inner, parts, images, count * map->depth);
    pcx_join(space, inner->out_bits, map->depth, !map->input_interleaved, images, out, count);
}

static void apply_chain(pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out,
                        size_t count) {
    uint8_t *between = pcx_take(space, count * slot_for(map->inner->out_bits));
    pcx_map_tile(space, map->inner, in, between, count);
    pcx_map_tile(space, map->outer, between, out, count);
}

void pcx_map_tile(pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out,
                  size_t count) {
    size_t mark = space->used;
    if (space->error)
        return;
    switch (map->kind) {
    case PCX_MATRIX:
        space->kernels->matrix(map, in, out, count);
        break;
    case PCX_REMAINDER:
        apply_remainder(space, map, in, out, count);
        break;
    case PCX_COPIED_RUNS:
        apply_copied_runs(space, map, in, out, count);
        break;
    case PCX_INTERLEAVED_MAP:
        apply_interleaved(space, map, in, out, count);
        break;
    case PCX_BUTTERFLY:
        space->kernels->apply_butterfly(space, map, in, out, count);
        break;
    case PCX_CHAIN:
        apply_chain(space, map, in, out, count);
        break;
    case PCX_CIRCUIT:
        space->kernels->apply_circuit(space, map, in, out, count);
        break;
    default:
        space->error = PCX_BAD_PLAN;
    }
    space->used = mark;
}

int64_t pcx_apply(const pcx_kernels *kernels, const pcx_map *map, const pcx_batch *in,
                  const pcx_batch *out, size_t first, size_t count) {
    pcx_workspace space;
    pcx_open(&space, kernels);
    size_t tile = pcx_tile_words(larger(map->in_bits, map->out_bits), 0), end = first + count;
    for (size_t at = first; at < end && !space.error; at += tile, space.used = 0) {
        size_t words = smaller(tile, end - at);
        const uint8_t *inputs = pcx_read(&space, in, map->in_bits, at, words);
        uint8_t *images = pcx_target(&space, out, map->out_bits, at, words);
        pcx_map_tile(&space, map, inputs, images, words);
        pcx_write(&space, out, map->out_bits, at, words, images);
        pcx_check(&space, in, map->in_bits, inputs, words);
    }
    return pcx_close(&space, 0);
}
