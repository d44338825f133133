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

#if PCX_SHUFFLES
/* One bit for each of VEC_BYTES short words: whether it is not zero. */
HELPER uint64_t nonzero_words(size_t slot, const uint8_t *words) {
    vec planes[8];
    load_planes(slot, words, planes);
    UNROLL for (size_t j = 1; j < slot; j++) planes[0] = vec_or(planes[0], planes[j]);
    vec zeros = vec_equal_bytes(reorder(planes[0], slot, 1), vec_splat(0));
    return vec_top_bits(zeros) ^ low_mask(VEC_BYTES);
}
#endif

#ifdef PCX_PERMUTES
typedef uint32_t listed;
enum { LISTED_WORDS = 1024, LIST_SLACK = 16 };

/* Lists the ones of some bytes, an even number of them. */
HELPER size_t list_ones(const uint8_t *masks, size_t bytes, listed *found) {
    static const listed first[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    vec indices = vec_load(first), step = vec_splat(UINT64_C(0x1000000010));
    size_t total = 0;
    UNROLL for (size_t i = 0; i < bytes; i += 2, indices = vec_add(indices, step)) {
        uint64_t mask = load_bytes(masks + i, 2);
        vec_store(found + total, vec_compress32(mask, indices));
        total += count_ones(mask);
    }
    return total;
}
#else
typedef uint8_t listed;
enum { LISTED_WORDS = 256, LIST_SLACK = 8 };

#if PCX_SHUFFLES
/* For each byte, the positions of its ones, a byte each. */
#define ONES_BELOW(b, i)                                                                           \
    ((((b) & ((1 << (i)) - 1)) * UINT64_C(0x200040008001) & UINT64_C(0x111111111111111)) % 15)
#define PLACED(b, i) ((uint64_t)((b) >> (i) & 1) * (i) << 8 * ONES_BELOW(b, i))
#define ONES_OF(b)                                                                                 \
    (PLACED(b, 1) | PLACED(b, 2) | PLACED(b, 3) | PLACED(b, 4) | PLACED(b, 5) | PLACED(b, 6) |     \
     PLACED(b, 7))
#define ONES_OF_4(b) ONES_OF(b), ONES_OF((b) + 1), ONES_OF((b) + 2), ONES_OF((b) + 3)
#define ONES_OF_16(b) ONES_OF_4(b), ONES_OF_4((b) + 4), ONES_OF_4((b) + 8), ONES_OF_4((b) + 12)
#define ONES_OF_64(b)                                                                              \
    ONES_OF_16(b), ONES_OF_16((b) + 16), ONES_OF_16((b) + 32), ONES_OF_16((b) + 48)
static const uint64_t ONES[256] = {ONES_OF_64(0), ONES_OF_64(64), ONES_OF_64(128), ONES_OF_64(192)};

HELPER size_t list_ones(const uint8_t *masks, size_t bytes, listed *found) {
    size_t total = 0;
    uint64_t first = 0;
    UNROLL for (size_t i = 0; i < bytes; i++, first += EACH_BYTE(8)) {
        store64(found + total, ONES[masks[i]] + first);
        total += count_ones(masks[i]);
    }
    return total;
}
#endif
#endif

/* As find_nonzero, for up to LISTED_WORDS short words of which many may be nonzero: there is no
 * branch for each word to mispredict. `found` needs LIST_SLACK entries to spare. */
HELPER size_t list_nonzero(size_t slot, const uint8_t *words, size_t count, listed *found) {
    size_t total = 0, i = 0;
#if PCX_SHUFFLES
    uint8_t masks[LISTED_WORDS / 8];
    uint64_t any = 0;
    for (; i + VEC_BYTES <= count; i += VEC_BYTES) {
        uint64_t mask = nonzero_words(slot, words + i * slot);
        store_bytes(masks + i / 8, mask, VEC_LIMBS);
        any |= mask;
    }
    if (any)
        total = list_ones(masks, i / 8, found);
#endif
    for (; i < count; i++) {
        found[total] = (listed)i;
        total += load_slot(words, slot, i) != 0;
    }
    return total;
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
