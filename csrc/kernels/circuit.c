/* This kernel runs a circuit of XOR gates. Each signal is a bit slice, so one XOR serves many
 * words.
 */
#include "../vectors.h"
#include "slicing.h"

/* Runs the circuit on up to SLICED_WORDS words. */
HELPER void run_circuit(const pcx_map *map, const uint64_t *in, vec *signals, uint64_t *out,
                        size_t count) {
    size_t out_limbs = limbs_for(map->out_bits);
    slice_words(in, limbs_for(map->in_bits), NULL, count, signals);
    /* The first gates overwrite the signals of the input's padding. */
    vec *gates = signals + map->in_bits;
    const uint32_t *term = map->terms;
    for (size_t gate = 0; gate < map->gate_count; gate++) {
        vec sum = slice_of_zeros();
        for (const uint32_t *end = map->terms + map->starts[gate + 1]; term < end; term++)
            sum = vec_xor(sum, signals[*term]);
        gates[gate] = sum;
    }
    for (size_t limb = 0; limb < out_limbs; limb++) {
        vec block[64];
        size_t bits = smaller(64, map->out_bits - 64 * limb);
        for (size_t i = 0; i < bits; i++)
            block[i] = signals[map->outputs[64 * limb + i]];
        memset(block + bits, 0, (64 - bits) * sizeof *block);
        transpose_slices(block);
        for (size_t i = 0; i < count; i++)
            out[i * out_limbs + limb] = load64(limb_among(block, 0, i));
    }
}

KERNEL void FOR_SET(apply_circuit)(pcx_workspace *space, const pcx_map *map, const uint8_t *in,
                                   uint8_t *out, size_t count) {
    /* Slices that are mostly empty would only crowd the caches. */
    if (VEC_LIMBS > 1 && count < SLICED_WORDS / 2) {
        pcx_kernels_portable.apply_circuit(space, map, in, out, count);
        return;
    }
    size_t in_limbs = limbs_for(map->in_bits), out_limbs = limbs_for(map->out_bits);
    const uint64_t *inputs = pcx_as_limbs(space, map->in_bits, in, count);
    uint64_t *outputs = pcx_limb_target(space, map->out_bits, out, count);
    vec *signals = pcx_take(space, (64 * in_limbs + map->gate_count) * sizeof *signals);
    if (space->error)
        return;
    for (size_t at = 0; at < count; at += SLICED_WORDS)
        run_circuit(map, inputs + at * in_limbs, signals, outputs + at * out_limbs,
                    smaller(SLICED_WORDS, count - at));
    pcx_from_limbs(space, map->out_bits, outputs, out, count);
}
