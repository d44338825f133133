/* These kernels copy, add, compare, check and search tiles of packed words. */
#include "../vectors.h"
#include "copying.h"
#include "planes.h"

KERNEL void FOR_SET(copy)(const uint8_t *in, uint8_t *out, size_t bytes) {
    copy_bytes(in, out, bytes);
}

/* Adds two arrays over GF(2). `out` may be `a` or `b`. */
KERNEL void FOR_SET(add)(const uint8_t *a, const uint8_t *b, uint8_t *out, size_t bytes) {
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

HELPER void short_distance(size_t slot, const uint8_t *a, const uint8_t *b, size_t b_step,
                           int32_t *out, size_t count) {
    size_t i = 0;
#if PCX_SHUFFLES
    /* A single word to compare with is repeated, so that it can be loaded like a tile. */
    uint8_t repeated[8 * VEC_BYTES];
    for (size_t j = 0; !b_step && count && j < VEC_BYTES; j++)
        memcpy(repeated + j * slot, b, slot);
    for (; slot < 8 && i + VEC_BYTES <= count; i += VEC_BYTES) {
        vec left[8], right[8], sums[4] = {vec_splat(0), vec_splat(0), vec_splat(0), vec_splat(0)};
        load_planes(slot, a + i * slot, left);
        load_planes(slot, b_step ? b + i * slot : repeated, right);
        REPEAT(j, slot, { sums[0] = vec_add(sums[0], ones_in_bytes(vec_xor(left[j], right[j]))); });
        sums[0] = reorder(sums[0], slot, 4);
        store_planes(4, (uint8_t *)(out + i), sums);
    }
#endif
    for (; i < count; i++)
        out[i] = (int32_t)count_ones(load_slot(a, slot, i) ^ load_bytes(b + i * b_step, slot));
}

/* Gives the Hamming distance of each pair of words. `b_step` is `slot`, or zero to compare every
 * word with the same one. */
KERNEL void FOR_SET(distance)(size_t slot, const uint8_t *a, const uint8_t *b, size_t b_step,
                              int32_t *out, size_t count) {
    if (slot <= 8) {
        WITH_SLOT(SLOT, slot, short_distance(SLOT, a, b, b_step, out, count));
        return;
    }
    for (size_t i = 0; i < count; i++)
        out[i] = (int32_t)limb_distance((const uint64_t *)(a + i * slot),
                                        (const uint64_t *)(b + i * b_step), slot / 8);
}

/* Sets the spare bits of each slot to zero. */
KERNEL void FOR_SET(clear_padding)(size_t bits, uint8_t *words, size_t count) {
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

/* Returns whether a spare bit of any slot is set. */
KERNEL int FOR_SET(has_padding)(size_t bits, const uint8_t *words, size_t count) {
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

#ifdef PCX_PERMUTES
/* Returns a mask with a one for each word of a vector that is not zero. */
HELPER uint64_t nonzero_slots(size_t slot, vec v) {
    return slot == 1   ? (uint64_t)_mm512_test_epi8_mask(v, v)
           : slot == 2 ? (uint64_t)_mm512_test_epi16_mask(v, v)
           : slot == 4 ? (uint64_t)_mm512_test_epi32_mask(v, v)
                       : (uint64_t)_mm512_test_epi64_mask(v, v);
}

/* Searches a multiple of 64 words. There is no branch for each word, which would often be
 * mispredicted when many are found. */
HELPER size_t find_in_vectors(size_t slot, const uint8_t *words, size_t count, uint32_t *found) {
    static const uint32_t first[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    size_t total = 0;
    for (size_t i = 0; i < count; i += 64, words += 64 * slot) {
        uint64_t mask = 0;
        REPEAT(j, slot,
               mask |= nonzero_slots(slot, vec_load(words + 64 * j)) << 64 / slot * j % 64);
        if (!mask)
            continue;
        vec indices = X86(add_epi32)(vec_load(first), X86(set1_epi32)((int)i));
        REPEAT(j, 4, {
            uint64_t part = mask >> 16 * j % 64 & 0xFFFF;
            vec_store(found + total, vec_compress32(part, indices));
            indices = X86(add_epi32)(indices, X86(set1_epi32)(16));
            total += count_ones(part);
        });
    }
    return total;
}
#else
/* Returns a mask with a one for each of 64 bytes that is not zero. */
HELPER uint64_t nonzero_bytes(const uint8_t *bytes) {
    uint64_t mask = 0;
    UNROLL for (size_t i = 0; i < 64; i += VEC_BYTES) {
#if PCX_SHUFFLES
        mask |= vec_top_bits(vec_equal_bytes(vec_load(bytes + i), vec_splat(0))) << i;
#else
        /* Adding 127 to the low seven bits of a byte carries into its top bit unless they are zero.
         * The product then moves the eight top bits into one byte. */
        uint64_t limb = load64(bytes + i), low = EACH_BYTE(127);
        uint64_t zeros = ~(((limb & low) + low) | limb) & ~low;
        mask |= (zeros * UINT64_C(0x0002040810204081) >> 56) << i;
#endif
    }
    return ~mask;
}

/* Searches a multiple of 64 words, in lines of 64 bytes. A branch on each line would often be
 * mispredicted when a few words are found. So the lines that have any are listed first. */
HELPER size_t find_in_vectors(size_t slot, const uint8_t *words, size_t count, uint32_t *found) {
    enum { LINES_AT_ONCE = 64 };
    size_t total = 0, step = 64 / slot;
    for (size_t i = 0; i < count;) {
        uint64_t masks[LINES_AT_ONCE];
        size_t firsts[LINES_AT_ONCE], lines = 0;
        for (size_t end = smaller(count, i + LINES_AT_ONCE * step); i < end; i += step) {
            uint64_t mask = nonzero_bytes(words + i * slot);
            masks[lines] = mask, firsts[lines] = i;
            lines += mask != 0;
        }
        for (size_t line = 0; line < lines; line++) {
            /* The flags of a word's bytes are merged into that of its first byte, and the last
             * loop visits only those. */
            uint64_t mask = masks[line];
            for (size_t shift = 1; shift < slot; shift *= 2)
                mask |= mask >> shift;
            for (mask &= ~UINT64_C(0) / low_mask(slot); mask; mask &= mask - 1)
                found[total++] = (uint32_t)(firsts[line] + lowest_one(mask) / slot);
        }
    }
    return total;
}
#endif

HELPER size_t find_short(size_t slot, const uint8_t *words, size_t count, uint32_t *found) {
    size_t i = count / 64 * 64, total = find_in_vectors(slot, words, i, found);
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

/* Lists the indices of the words that are not zero, and returns how many there are. It may write
 * to all `count` entries of `found`. */
KERNEL size_t FOR_SET(find_nonzero)(size_t slot, const uint8_t *words, size_t count,
                                    uint32_t *found) {
    if (slot <= 8)
        WITH_SLOT(SLOT, slot, return find_short(SLOT, words, count, found));
    WITH_SMALL(LIMBS, slot / 8, return find_long(LIMBS, (const uint64_t *)words, count, found));
}

/* Returns how many words have the status PCX_FAILED. */
KERNEL size_t FOR_SET(count_failed)(const uint8_t *status, size_t count) {
    size_t failed = 0, i = 0;
    while (i + VEC_BYTES <= count) {
        /* PCX_FAILED is the only status with both of its bits set, so each byte of `sums` counts
         * those. The counts are added up after 31 rounds, while the total of the eight bytes of a
         * limb still fits in one byte. */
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
