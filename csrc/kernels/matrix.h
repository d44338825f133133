/* Words times a matrix: the sum of one table entry for each byte or nibble of a word. */

#if PCX_SHUFFLES
/* Adds the image of some byte planes to `sums`, passing over the pairs of bytes that are not live. */
HELPER void add_image(size_t in_slot, size_t out_slot, const uint8_t *restrict shuffles,
                      uint64_t live, const vec *planes, vec *sums) {
    UNROLL for (size_t from = 0; from < in_slot; from++) {
        if (in_slot > 2 && !(live >> 8 * from & 255))
            continue;
        vec low = low_nibbles(planes[from]), high = high_nibbles(planes[from]);
        UNROLL for (size_t to = 0; to < out_slot; to++) {
            const uint8_t *pair = shuffles + 32 * (8 * from + to);
            if (in_slot == 1 || out_slot == 1 || live >> (8 * from + to) & 1)
                sums[to] = vec_xor(sums[to], vec_xor(vec_shuffle(vec_splat_lane(pair), low),
                                                     vec_shuffle(vec_splat_lane(pair + 16), high)));
        }
    }
}

HELPER void shuffle_matrix(size_t in_slot, size_t out_slot, const uint8_t *restrict shuffles,
                           uint64_t live, const uint8_t *in, uint8_t *restrict out, size_t count) {
    for (size_t i = 0; i < count; i += VEC_BYTES) {
        vec planes[8], sums[8];
        load_planes(in_slot, in + i * in_slot, planes);
        UNROLL for (size_t to = 0; to < out_slot; to++) sums[to] = vec_splat(0);
        add_image(in_slot, out_slot, shuffles, live, planes, sums);
        store_planes(out_slot, out + i * out_slot, sums);
    }
}

KERNEL void shuffle_limb(const pcx_map *map, size_t limb, size_t in_slot, const uint8_t *in,
                         uint8_t *out, size_t count) {
    const uint8_t *shuffles = map->shuffles + limb * 64 * 32;
    WITH_SLOT(FROM, in_slot,
              WITH_SLOT(TO, slot_for(map->out_bits),
                        shuffle_matrix(FROM, TO, shuffles, map->live[limb], in, out, count)));
}

HELPER void copy_column(size_t slot, const uint8_t *in, size_t stride, uint8_t *out, size_t count) {
    UNROLL for (size_t i = 0; i < count; i++) memcpy(out + i * slot, in + i * stride, slot);
}

/* Long words go a limb at a time. */
HELPER void shuffle_long(const pcx_map *map, const uint8_t *in, uint8_t *out, size_t count) {
    enum { BLOCK = 256 };
    uint8_t column[8 * BLOCK], image[8 * BLOCK];
    size_t stride = slot_for(map->in_bits), out_slot = slot_for(map->out_bits);
    for (size_t done = 0; done < count; done += BLOCK) {
        size_t words = smaller(BLOCK, count - done);
        uint8_t *sum = out + done * out_slot;
        for (size_t limb = 0; limb < stride / 8; limb++) {
            size_t slot = slot_for(smaller(64, map->in_bits - 64 * limb));
            const uint8_t *first = in + done * stride + 8 * limb;
            WITH_SLOT(SLOT, slot, copy_column(SLOT, first, stride, column, words));
            shuffle_limb(map, limb, slot, column, limb ? image : sum, words);
            if (limb)
                add(sum, image, sum, words * out_slot);
        }
    }
}
#endif

HELPER void sum_short(size_t in_bytes, size_t out_slot, const pcx_map *map, const uint8_t *in,
                      uint8_t *out, size_t count) {
    const uint64_t *table = map->table;
    for (size_t i = 0, stride = slot_for(map->in_bits); i < count; i++, in += stride) {
        uint64_t sum = 0;
        for (size_t j = 0; j < in_bytes; j++)
            sum ^= table[256 * j + in[j]];
        store_bytes(out + i * out_slot, sum, out_slot);
    }
}

HELPER void sum_long(size_t limbs, size_t group_bits, const pcx_map *map, const uint8_t *in,
                     uint8_t *out, size_t count) {
    size_t groups = larger(1, bytes_for(map->in_bits)) * (8 / group_bits);
    size_t stride = slot_for(map->in_bits), out_slot = slot_for(map->out_bits);
    for (size_t i = 0; i < count; i++, in += stride, out += out_slot) {
        uint64_t few[4] = {0}, *restrict sum = limbs <= 4 ? few : (void *)out;
        if (limbs > 4)
            memset(sum, 0, 8 * limbs);
        for (size_t group = 0; group < groups; group++) {
            size_t value = in[group * group_bits / 8] >> group * group_bits % 8;
            size_t entry = group << group_bits | (value & (size_t)low_mask(group_bits));
            const uint64_t *restrict row = map->table + entry * limbs;
            for (size_t j = 0; j < limbs; j++)
                sum[j] ^= row[j];
        }
        if (limbs <= 4)
            memcpy(out, few, limbs == 1 ? out_slot : 8 * limbs);
    }
}

/* The types are narrow so that compilers make vector code with many words to a register. */
#define DEFINE_SLICE(from, to)                                                                     \
    HELPER void slice_##from##_##to(const pcx_map *map, const void *words, void *slices, size_t count) { \
        const uint##from##_t *restrict in = words;                                                 \
        uint##to##_t *restrict out = slices, mask = (uint##to##_t)low_mask(map->out_bits);          \
        unsigned start = (map->slice - 1) % from;                                                   \
        for (size_t i = 0; i < count; i++)                                                         \
            out[i] = (uint##to##_t)(in[i] >> start) & mask;                                        \
    }

DEFINE_SLICE(32, 16)
DEFINE_SLICE(32, 32)
DEFINE_SLICE(64, 32)
DEFINE_SLICE(64, 64)

/* Whether a shift and a mask did the job. Shorter words are quicker by shuffles. */
HELPER int sliced(const pcx_map *map, const uint8_t *in, uint8_t *out, size_t count) {
    size_t in_slot = map->slice ? slot_for(map->in_bits) : 0, out_slot = slot_for(map->out_bits);
    if (in_slot == 4 && out_slot == 2)
        slice_32_16(map, in, out, count);
    else if (in_slot == 4 && out_slot == 4)
        slice_32_32(map, in, out, count);
    else if (in_slot == 8 && out_slot == 4)
        slice_64_32(map, in, out, count);
    else if (in_slot == 8 && out_slot == 8)
        slice_64_64(map, in, out, count);
    else
        return 0;
    return 1;
}

KERNEL void matrix(const pcx_map *map, const uint8_t *in, uint8_t *out, size_t count) {
    size_t in_slot = slot_for(map->in_bits), out_slot = slot_for(map->out_bits);
    if (sliced(map, in, out, count))
        return;
#if PCX_SHUFFLES
    size_t bulk = map->shuffles ? count / VEC_BYTES * VEC_BYTES : 0;
    if (bulk && in_slot <= 8)
        shuffle_limb(map, 0, in_slot, in, out, bulk);
    else if (bulk)
        shuffle_long(map, in, out, bulk);
    in += bulk * in_slot;
    out += bulk * out_slot;
    count -= bulk;
#endif
    if (map->group_bits == 4)
        sum_long(limbs_for(map->out_bits), 4, map, in, out, count);
    else if (out_slot > 8)
        WITH_SMALL(LIMBS, out_slot / 8, sum_long(LIMBS, 8, map, in, out, count));
    else
        WITH_SMALL(BYTES, in_slot == 1 ? 1 : bytes_for(map->in_bits),
                   WITH_SLOT(SLOT, out_slot, sum_short(BYTES, SLOT, map, in, out, count)));
}
