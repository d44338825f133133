/* This file applies the polar transform as a map. If one side of the map is shorter, it stands for
 * some chosen positions of the transform: the inputs that are not zero, or the outputs that are
 * kept.
 *
 * The chosen bits of a limb slide together in six steps, of 1, 2, 4 and up to 32 places. The map's
 * `table` has seven rows of limbs. The first marks the chosen positions, and each of the others
 * marks the bits that a step moves, before it does. Entry i of `starts` counts the chosen positions
 * before limb i. */
#include "../butterfly.h"

#include "../vectors.h"

HELPER void slide_together(const uint64_t *restrict table, size_t limbs, uint64_t *restrict word) {
    for (size_t i = 0; i < limbs; i++) {
        uint64_t limb = word[i] & table[i];
        REPEAT(step, 6, {
            uint64_t moved = limb & table[(step + 1) * limbs + i];
            limb ^= moved ^ moved >> (1 << step);
        });
        word[i] = limb;
    }
}

/* Each step copies over the places that it fills, so stray bits above the chosen ones do no harm.
 */
HELPER void slide_apart(const uint64_t *restrict table, size_t limbs, uint64_t *restrict word) {
    for (size_t i = 0; i < limbs; i++) {
        uint64_t limb = word[i];
        REPEAT(done, 6, {
            size_t step = 5 - done;
            limb ^= (limb ^ limb << (1 << step)) & table[(step + 1) * limbs + i];
        });
        word[i] = limb & table[i];
    }
}

HELPER void place_chosen(const pcx_map *map, const uint64_t *restrict in, uint64_t *restrict out) {
    size_t limbs = limbs_for(map->out_bits);
    for (size_t i = 0; i < limbs; i++) {
        size_t start = map->starts[i], length = map->starts[i + 1] - start;
        out[i] = length ? read_bits(in, start, length) : 0;
    }
    slide_apart(map->table, limbs, out);
}

/* It overwrites `in`. */
HELPER void keep_chosen(const pcx_map *map, uint64_t *restrict in, uint64_t *restrict out) {
    size_t limbs = limbs_for(map->in_bits);
    slide_together(map->table, limbs, in);
    uint64_t filling = 0;
    for (size_t i = 0; i < limbs; i++) {
        size_t start = map->starts[i], shift = start % 64;
        filling |= in[i] << shift;
        if (map->starts[i + 1] / 64 > start / 64) {
            out[start / 64] = filling;
            filling = in[i] >> 1 >> (63 - shift);
        }
    }
    if (map->out_bits % 64 || !map->out_bits)
        out[map->out_bits / 64] = filling;
}

KERNEL void FOR_SET(apply_butterfly)(pcx_workspace *space, const pcx_map *map, const uint8_t *in,
                                     uint8_t *out, size_t count) {
    size_t in_limbs = limbs_for(map->in_bits), out_limbs = limbs_for(map->out_bits);
    const uint64_t *inputs = pcx_as_limbs(space, map->in_bits, in, count);
    uint64_t *outputs = pcx_limb_target(space, map->out_bits, out, count);
    int drops_outputs = map->out_bits < map->in_bits;
    uint64_t *whole = drops_outputs ? pcx_take(space, count * 8 * in_limbs) : outputs;
    if (space->error)
        return;
    if (map->in_bits < map->out_bits) {
        for (size_t i = 0; i < count; i++)
            place_chosen(map, inputs + i * in_limbs, outputs + i * out_limbs);
        inputs = outputs;
    }
    butterfly(inputs, whole, larger(in_limbs, out_limbs), count);
    for (size_t i = 0; i < count && drops_outputs; i++)
        keep_chosen(map, whole + i * in_limbs, outputs + i * out_limbs);
    pcx_from_limbs(space, map->out_bits, outputs, out, count);
}
