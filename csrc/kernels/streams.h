/* Between arrays with one item for each bit, bytes, and streams. The two that gather return whether
 * they saw anything but 0 and 1. */

KERNEL int gather_bits8(const uint8_t *bits, uint8_t *stream, size_t count) {
    size_t i = 0;
    vec all = vec_splat(0);
    for (; i + VEC_BYTES <= count; i += VEC_BYTES) {
        vec v = vec_load(bits + i);
        all = vec_or(all, v);
#if PCX_SHUFFLES
        fetch_ahead(bits + i);
        store_bytes(stream + i / 8, vec_top_bits(vec_left(v, 7)), VEC_LIMBS);
#else
        stream[i / 8] = (uint8_t)(v * UINT64_C(0x0102040810204080) >> 56);
#endif
    }
    uint64_t seen = or_of_limbs(all);
    memset(stream + i / 8, 0, bytes_for(count) - i / 8);
    for (; i < count; i++) {
        seen |= bits[i];
        stream[i / 8] |= (uint8_t)((bits[i] & 1) << i % 8);
    }
    return (seen & EACH_BYTE(254)) != 0;
}

KERNEL int gather_bits64(const uint64_t *bits, uint8_t *stream, size_t count) {
    size_t i = 0;
    vec all = vec_splat(0);
    for (; i + 64 <= count; i += 64) {
        /* Limb j of the sum collects every VEC_LIMBS-th bit from j on. */
        uint64_t limbs[VEC_LIMBS], gathered = 0;
        vec sum = vec_splat(0);
        UNROLL for (size_t j = 64; j > 0; j -= VEC_LIMBS) {
            vec v = vec_load(bits + i + j - VEC_LIMBS);
            all = vec_or(all, v);
            sum = vec_or(vec_left(sum, VEC_LIMBS), v);
        }
        vec_store(limbs, sum);
        for (size_t j = 0; j < VEC_LIMBS; j++)
            gathered |= limbs[j] << j;
        store64(stream + i / 8, gathered);
    }
    uint64_t seen = or_of_limbs(all);
    memset(stream + i / 8, 0, bytes_for(count) - i / 8);
    for (; i < count; i++) {
        seen |= bits[i];
        stream[i / 8] |= (uint8_t)((bits[i] & 1) << i % 8);
    }
    return seen > 1;
}

KERNEL void scatter_bits(const uint8_t *stream, uint8_t *bits, size_t count) {
    const uint64_t places = UINT64_C(0x8040201008040201);
    size_t i = 0;
#if PCX_SHUFFLES
    static const uint64_t sources[8] = {EACH_BYTE(0), EACH_BYTE(1), EACH_BYTE(2), EACH_BYTE(3),
                                        EACH_BYTE(4), EACH_BYTE(5), EACH_BYTE(6), EACH_BYTE(7)};
    for (; i + 64 <= count; i += 64) {
        vec limb = vec_splat(load64(stream + i / 8));
        fetch_ahead(bits + i);
        UNROLL for (size_t j = 0; j < 8; j += VEC_LIMBS) {
            vec v = vec_and(vec_shuffle(limb, vec_load(sources + j)), vec_splat(places));
            vec_store(bits + i + 8 * j, vec_min_bytes(v, vec_splat(EACH_BYTE(1))));
        }
    }
#endif
    for (; i + 8 <= count; i += 8) {
        uint64_t apart = EACH_BYTE(stream[i / 8]) & places;
        store64(bits + i, (apart + EACH_BYTE(127)) >> 7 & EACH_BYTE(1));
    }
    for (; i < count; i++)
        bits[i] = stream[i / 8] >> i % 8 & 1;
}

HELPER uint64_t mirror_limb(uint64_t limb) {
    limb = (limb >> 1 & EACH_BYTE(0x55)) | (limb & EACH_BYTE(0x55)) << 1;
    limb = (limb >> 2 & EACH_BYTE(0x33)) | (limb & EACH_BYTE(0x33)) << 2;
    return (limb >> 4 & EACH_BYTE(0x0F)) | (limb & EACH_BYTE(0x0F)) << 4;
}

/* Reverses the bits of each byte. */
KERNEL void mirror_bytes(const uint8_t *in, uint8_t *out, size_t bytes) {
    size_t i = 0;
#if PCX_SHUFFLES
    static const uint8_t mirrored[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    vec to_low = vec_splat_lane(mirrored), to_high = vec_left(to_low, 4);
    for (; i + VEC_BYTES <= bytes; i += VEC_BYTES) {
        vec v = vec_load(in + i);
        vec_store(out + i, vec_or(vec_shuffle(to_high, low_nibbles(v)),
                                  vec_shuffle(to_low, high_nibbles(v))));
    }
#endif
    for (; i + 8 <= bytes; i += 8)
        store64(out + i, mirror_limb(load64(in + i)));
    for (; i < bytes; i++)
        out[i] = (uint8_t)mirror_limb(in[i]);
}
