/* m(x) x^r mod g(x), 64 coefficients at a time, as a CRC is computed.
 *
 * The state keeps its highest coefficients in limb 0. A step shifts that limb out, adds the next
 * limb of input to it, and adds back its remainder from the table. The table fixes the bit order.
 */

/* Limb `step` of the dividend, highest powers first. The first limb may be short. */
HELPER uint64_t dividend_limb(const pcx_map *map, const uint64_t *word, size_t step) {
    size_t head = (map->length - 1) % 64 + 1, start = map->start;
    if (map->descending)
        return step ? read_bits(word, start + head + 64 * (step - 1), 64)
                    : read_bits(word, start, head) << (64 - head);
    return read_bits(word, start + map->length - head - 64 * step, step ? 64 : head);
}

HELPER void divide_step(size_t limbs, const uint64_t *table, uint64_t *state, uint64_t input) {
    uint64_t top = state[0] ^ input;
    for (size_t j = 0; j < limbs; j++) {
        uint64_t sum = j + 1 < limbs ? state[j + 1] : 0;
        UNROLL for (size_t byte = 0; byte < 8; byte++) {
            sum ^= table[(256 * byte + (top >> 8 * byte & 255)) * limbs + j];
        }
        state[j] = sum;
    }
}

/* An ascending state is a number with its limbs in reverse order, shifted up to fill them. */
HELPER void restore_ascending(size_t limbs, size_t bits, uint64_t *state) {
    size_t spare = 64 * limbs - bits;
    for (size_t j = 0; j < limbs / 2; j++) {
        uint64_t kept = state[j];
        state[j] = state[limbs - 1 - j];
        state[limbs - 1 - j] = kept;
    }
    for (size_t j = 0; j < limbs; j++)
        state[j] = read_bits(state, spare + 64 * j, smaller(64, bits - 64 * j));
}

HELPER void divide_each(size_t limbs, pcx_map map, const uint64_t *in, uint64_t *out,
                        size_t count) {
    size_t steps = (map.length + 63) / 64, stride = limbs_for(map.in_bits);
    for (size_t i = 0; i < count; i++, in += stride, out += limbs) {
        uint64_t few[4] = {0}, *state = limbs <= 4 ? few : memset(out, 0, 8 * limbs);
        for (size_t step = 0; step < steps; step++)
            divide_step(limbs, map.table, state, dividend_limb(&map, in, step));
        if (limbs <= 4)
            memcpy(out, few, 8 * limbs);
        if (!map.descending)
            restore_ascending(limbs, map.out_bits, out);
    }
}

KERNEL void divide_words(const pcx_map *map, const uint64_t *in, uint64_t *out, size_t count) {
    WITH_SMALL(LIMBS, limbs_for(map->out_bits), divide_each(LIMBS, *map, in, out, count));
}
