/* Sums, distances and padding of packed words. */

HELPER void copy_line(const uint8_t *in, uint8_t *out) {
    UNROLL for (size_t i = 0; i < 64; i += VEC_BYTES) vec_store(out + i, vec_load(in + i));
}

/* The C library's copy can be ten times slower on some CPUs, depending on the two addresses. */
KERNEL void copy(const uint8_t *in, uint8_t *out, size_t bytes) {
    if (!PCX_SHUFFLES || bytes < 64) {
        memcpy(out, in, bytes);
        return;
    }
    /* The two ends overlap the rest, so that no other store straddles two cache lines. */
    copy_line(in, out);
    for (size_t i = 64 - (uintptr_t)out % 64; i + 64 < bytes; i += 64) {
        fetch_ahead(in + i);
        copy_line(in + i, out + i);
    }
    copy_line(in + bytes - 64, out + bytes - 64);
}

/* `out` may be `a` or `b`. */
KERNEL void add(const uint8_t *a, const uint8_t *b, uint8_t *out, size_t bytes) {
    size_t i = 0;
    for (; i + 2 * VEC_BYTES <= bytes; i += 2 * VEC_BYTES) {
        vec first = vec_xor(vec_load(a + i), vec_load(b + i));
        vec second = vec_xor(vec_load(a + i + VEC_BYTES), vec_load(b + i + VEC_BYTES));
        vec_store(out + i, first);
        vec_store(out + i + VEC_BYTES, second);
    }
    for (; i + 8 <= bytes; i += 8)
        store64(out + i, load64(a + i) ^ load64(b + i));
    for (; i < bytes; i++)
        out[i] = a[i] ^ b[i];
}

HELPER uint32_t limb_distance(const uint64_t *a, const uint64_t *b, size_t limbs) {
    uint32_t ones = 0;
    for (size_t i = 0; i < limbs; i++)
        ones += count_ones(a[i] ^ b[i]);
    return ones;
}

HELPER void short_distance(size_t slot, const uint8_t *a, const uint8_t *b, size_t b_step,
                           int32_t *out, size_t count) {
    size_t i = 0;
#if PCX_SHUFFLES
    uint8_t repeated[8 * VEC_BYTES];
    for (size_t j = 0; !b_step && count && j < VEC_BYTES; j++)
        memcpy(repeated + j * slot, b, slot);
    for (; slot < 8 && i + VEC_BYTES <= count; i += VEC_BYTES) {
        vec left[8], right[8], sums[4] = {vec_splat(0), vec_splat(0), vec_splat(0), vec_splat(0)};
        load_planes(slot, a + i * slot, left);
        load_planes(slot, b_step ? b + i * slot : repeated, right);
        UNROLL for (size_t j = 0; j < slot; j++) {
            sums[0] = vec_add(sums[0], ones_in_bytes(vec_xor(left[j], right[j])));
        }
        sums[0] = reorder(sums[0], slot, 4);
        store_planes(4, (uint8_t *)(out + i), sums);
    }
#endif
    for (; i < count; i++)
        out[i] = (int32_t)count_ones(load_slot(a, slot, i) ^ load_bytes(b + i * b_step, slot));
}

/* `b_step` is `slot`, or zero to compare every word with the same one. */
KERNEL void distance(size_t slot, const uint8_t *a, const uint8_t *b, size_t b_step, int32_t *out,
                     size_t count) {
    if (slot <= 8) {
        WITH_SLOT(SLOT, slot, short_distance(SLOT, a, b, b_step, out, count));
        return;
    }
    for (size_t i = 0; i < count; i++)
        out[i] = (int32_t)limb_distance((const uint64_t *)(a + i * slot),
                                        (const uint64_t *)(b + i * b_step), slot / 8);
}

KERNEL void clear_padding(size_t bits, uint8_t *words, size_t count) {
    size_t slot = slot_for(bits), bytes = count * slot, i = 0;
    uint64_t used = used_mask(bits);
    if (slot > 8) {
        for (i = slot - 8; i < bytes; i += slot)
            store64(words + i, load64(words + i) & used);
        return;
    }
    UNROLL for (; i < bytes / VEC_BYTES * VEC_BYTES; i += VEC_BYTES)
        vec_store(words + i, vec_and(vec_load(words + i), vec_splat(used)));
    for (; i < bytes; i++)
        words[i] &= (uint8_t)(used >> 8 * (i % 8));
}

HELPER uint64_t or_of_limbs(vec v) {
    uint64_t limbs[VEC_LIMBS], all = 0;
    vec_store(limbs, v);
    for (size_t i = 0; i < VEC_LIMBS; i++)
        all |= limbs[i];
    return all;
}

KERNEL int has_padding(size_t bits, const uint8_t *words, size_t count) {
    size_t slot = slot_for(bits), bytes = count * slot, i = 0;
    uint64_t seen = 0;
    if (bits == 8 * slot)
        return 0;
    if (slot > 8) {
        for (i = slot - 8; i < bytes; i += slot)
            seen |= load64(words + i);
    } else {
        vec all = vec_splat(0);
        for (; i + 4 * VEC_BYTES <= bytes; i += 4 * VEC_BYTES) {
            vec first = vec_or(vec_load(words + i), vec_load(words + i + VEC_BYTES));
            vec second =
                vec_or(vec_load(words + i + 2 * VEC_BYTES), vec_load(words + i + 3 * VEC_BYTES));
            all = vec_or(all, vec_or(first, second));
        }
        for (seen = or_of_limbs(all); i < bytes; i++)
            seen |= (uint64_t)words[i] << 8 * (i % 8);
    }
    return (seen & ~used_mask(bits)) != 0;
}
