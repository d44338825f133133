/* Affine maps over GF(2): encoding, syndromes and message recovery. */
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

static void add_runs(pcx_workspace *space, const pcx_run *runs, size_t run_count, size_t in_bits,
                     const uint8_t *in, size_t out_bits, uint64_t *out, size_t count) {
    for (size_t i = 0; i < run_count && !space->error; i++)
        space->kernels->add_run(runs[i], in, slot_for(in_bits), out, limbs_for(out_bits), count);
}

static void apply_wired(pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out,
                        size_t count) {
    uint64_t *sum = pcx_limb_target(space, map->out_bits, out, count);
    if (space->error)
        return;
    if (map->needs_zeros)
        memset(sum, 0, count * 8 * limbs_for(map->out_bits));
    add_runs(space, map->runs, map->run_count, map->in_bits, in, map->out_bits, sum, count);
    if (map->inner) {
        size_t inner_bits = map->inner->out_bits;
        uint8_t *inner = pcx_take(space, count * slot_for(inner_bits));
        pcx_map_tile(space, map->inner, in, inner, count);
        add_runs(space, map->inner_runs, map->inner_run_count, inner_bits, inner, map->out_bits,
                 sum, count);
    }
    pcx_from_limbs(space, map->out_bits, sum, out, count);
}

static void apply_woven(pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out,
                        size_t count) {
    const pcx_map *inner = map->inner;
    uint8_t *parts = pcx_split(space, inner->in_bits, map->depth, map->input_woven, in, count);
    uint8_t *images = pcx_take(space, count * map->depth * slot_for(inner->out_bits));
    pcx_map_tile(space, inner, parts, images, count * map->depth);
    pcx_join(space, inner->out_bits, map->depth, !map->input_woven, images, out, count);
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
    if (map->kind == PCX_MATRIX)
        space->kernels->matrix(map, in, out, count);
    else if (map->kind == PCX_REMAINDER)
        apply_remainder(space, map, in, out, count);
    else if (map->kind == PCX_WIRED)
        apply_wired(space, map, in, out, count);
    else if (map->kind == PCX_WOVEN)
        apply_woven(space, map, in, out, count);
    else
        apply_chain(space, map, in, out, count);
    space->used = mark;
}

int64_t pcx_apply(const pcx_kernels *kernels, const pcx_map *map, const pcx_batch *in,
                  const pcx_batch *out, size_t first, size_t count) {
    pcx_workspace space;
    pcx_open(&space, kernels);
    size_t tile = pcx_tile_words(larger(map->in_bits, map->out_bits)), end = first + count;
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
