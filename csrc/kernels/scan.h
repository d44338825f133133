/* Finds the few words of a tile that need more work. */

/* One bit for each of 64 bytes: whether it is not zero. */
HELPER uint64_t nonzero_bytes(const uint8_t *bytes) {
    uint64_t mask = 0;
    UNROLL for (size_t i = 0; i < 64; i += VEC_BYTES) {
#if PCX_SHUFFLES
        mask |= vec_top_bits(vec_equal_bytes(vec_load(bytes + i), vec_splat(0))) << i;
#else
        uint64_t limb = load64(bytes + i), low = EACH_BYTE(127);
        uint64_t zeros = ~(((limb & low) + low) | limb) & ~low;
        mask |= (zeros * UINT64_C(0x0002040810204081) >> 56) << i;
#endif
    }
    return ~mask;
}

HELPER size_t find_short(size_t slot, const uint8_t *words, size_t count, uint32_t *found) {
    size_t total = 0, i = 0;
    for (; i + 64 / slot <= count; i += 64 / slot) {
        uint64_t mask = nonzero_bytes(words + i * slot);
        if (!mask)
            continue;
        for (size_t shift = 1; shift < slot; shift *= 2)
            mask |= mask >> shift;
        for (mask &= ~UINT64_C(0) / low_mask(slot); mask; mask &= mask - 1)
            found[total++] = (uint32_t)(i + lowest_one(mask) / slot);
    }
    for (; i < count; i++)
        if (load_slot(words, slot, i))
            found[total++] = (uint32_t)i;
    return total;
}

HELPER size_t find_long(size_t limbs, const uint64_t *words, size_t count, uint32_t *found) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t any = 0;
        for (size_t j = 0; j < limbs; j++)
            any |= words[i * limbs + j];
        found[total] = (uint32_t)i;
        total += any != 0;
    }
    return total;
}

/* Lists the indices of the words that are not zero, and returns how many there are. */
KERNEL size_t find_nonzero(size_t slot, const uint8_t *words, size_t count, uint32_t *found) {
    if (slot <= 8)
        WITH_SLOT(SLOT, slot, return find_short(SLOT, words, count, found));
    WITH_SMALL(LIMBS, slot / 8, return find_long(LIMBS, (const uint64_t *)words, count, found));
}

KERNEL size_t count_failed(const uint8_t *status, size_t count) {
    size_t failed = 0, i = 0;
    while (i + VEC_BYTES <= count) {
        /* PCX_FAILED is the one status with both bits set. 31 rounds keep a limb's sum in a byte.
         */
        uint64_t limbs[VEC_LIMBS];
        vec sums = vec_splat(0);
        for (int round = 0; round < 31 && i + VEC_BYTES <= count; round++, i += VEC_BYTES) {
            vec v = vec_load(status + i);
            sums = vec_add(sums, vec_and(vec_and(v, vec_right(v, 1)), vec_splat(EACH_BYTE(1))));
        }
        vec_store(limbs, sums);
        for (size_t j = 0; j < VEC_LIMBS; j++)
            failed += (size_t)(limbs[j] * EACH_BYTE(1) >> 56);
    }
    for (; i < count; i++)
        failed += status[i] == PCX_FAILED;
    return failed;
}
