/* These kernels convert between the forms of words: arrays with one item for each bit, bytes, bit
 * strings and slots. In a bit string the words lie end to end, with the lowest bit of each byte
 * first. */
#include "../vectors.h"
#include "planes.h"

/* Packs an array with a byte for each bit into a bit string. Returns whether it saw any value but 0
 * and 1. */
KERNEL int FOR_SET(gather_bits8)(const uint8_t *bits, uint8_t *string, size_t count) {
    size_t i = 0;
    vec all = vec_splat(0);
    for (; i + VEC_BYTES <= count; i += VEC_BYTES) {
        vec v = vec_load(bits + i);
        all = vec_or(all, v);
#if PCX_SHUFFLES
        fetch_ahead(bits + i);
        store_bytes(string + i / 8, vec_top_bits(vec_left(v, 7)), VEC_LIMBS);
#else
        /* The product moves the low bit of each byte into the top byte. */
        string[i / 8] = (uint8_t)(v * UINT64_C(0x0102040810204080) >> 56);
#endif
    }
    uint64_t seen = or_of_limbs(all);
    memset(string + i / 8, 0, bytes_for(count) - i / 8);
    for (; i < count; i++) {
        seen |= bits[i];
        string[i / 8] |= (uint8_t)((bits[i] & 1) << i % 8);
    }
    return (seen & EACH_BYTE(254)) != 0;
}

/* This does the same for an array with 64 bits for each bit. */
KERNEL int FOR_SET(gather_bits64)(const uint64_t *bits, uint8_t *string, size_t count) {
    size_t i = 0;
    vec all = vec_splat(0);
    for (; i + 64 <= count; i += 64) {
        /* Limb j of `sum` collects every VEC_LIMBS-th bit from j on, so the limbs fit together once
         * each is shifted by its j. */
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
        store64(string + i / 8, gathered);
    }
    uint64_t seen = or_of_limbs(all);
    memset(string + i / 8, 0, bytes_for(count) - i / 8);
    for (; i < count; i++) {
        seen |= bits[i];
        string[i / 8] |= (uint8_t)((bits[i] & 1) << i % 8);
    }
    return seen > 1;
}

/* Unpacks a bit string into an array with a byte for each bit. Each byte of the string is copied to
 * eight bytes, of which each keeps a different bit and turns it into 0 or 1. */
KERNEL void FOR_SET(scatter_bits)(const uint8_t *string, uint8_t *bits, size_t count) {
    const uint64_t places = UINT64_C(0x8040201008040201);
    size_t i = 0;
#if PCX_SHUFFLES
    static const uint64_t sources[8] = {EACH_BYTE(0), EACH_BYTE(1), EACH_BYTE(2), EACH_BYTE(3),
                                        EACH_BYTE(4), EACH_BYTE(5), EACH_BYTE(6), EACH_BYTE(7)};
    for (; i + 64 <= count; i += 64) {
        vec limb = vec_splat(load64(string + i / 8));
        fetch_ahead(bits + i);
        REPEAT(part, 8 / VEC_LIMBS, {
            size_t j = part * VEC_LIMBS;
            vec v = vec_and(vec_shuffle(limb, vec_load(sources + j)), vec_splat(places));
            vec_store(bits + i + 8 * j, vec_min_bytes(v, vec_splat(EACH_BYTE(1))));
        });
    }
#endif
    for (; i + 8 <= count; i += 8) {
        uint64_t apart = EACH_BYTE(string[i / 8]) & places;
        store64(bits + i, (apart + EACH_BYTE(127)) >> 7 & EACH_BYTE(1));
    }
    for (; i < count; i++)
        bits[i] = string[i / 8] >> i % 8 & 1;
}

HELPER uint64_t mirror_limb(uint64_t limb) {
    limb = (limb >> 1 & EACH_BYTE(0x55)) | (limb & EACH_BYTE(0x55)) << 1;
    limb = (limb >> 2 & EACH_BYTE(0x33)) | (limb & EACH_BYTE(0x33)) << 2;
    return (limb >> 4 & EACH_BYTE(0x0F)) | (limb & EACH_BYTE(0x0F)) << 4;
}

/* Reverses the bits of each byte. */
KERNEL void FOR_SET(mirror_bytes)(const uint8_t *in, uint8_t *out, size_t bytes) {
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

/* Short words move between a bit string and their slots in groups, where a group is as many words
 * as have slots in one limb. To space out a group, the upper half of its words is shifted to the
 * upper half of the limb. The same is then done within each half, and so on down to single words.
 * Closing up undoes those steps.
 *
 * For each step, this holds the mask of the bits that stay, the mask of the bits that have moved,
 * and how far they move. */
typedef struct {
    uint64_t stays[3], moved[3], shifts[3];
    size_t steps, group_bits;
} spacing;

HELPER spacing spacing_for(size_t bits, size_t slot) {
    spacing layout = {{0}, {0}, {0}, 0, bits * (8 / slot)};
    size_t kept = layout.group_bits / 2;
    for (size_t half = 32; half >= 8 * slot; half /= 2, kept /= 2, layout.steps++) {
        layout.stays[layout.steps] = low_mask(kept) * (~UINT64_C(0) / low_mask(2 * half));
        layout.moved[layout.steps] = layout.stays[layout.steps] << half;
        layout.shifts[layout.steps] = half - kept;
    }
    return layout;
}

HELPER vec space_out(const spacing *layout, vec v) {
    if (!layout->steps)
        return vec_and(v, vec_splat(low_mask(layout->group_bits)));
    REPEAT(i, smaller(layout->steps, 3), {
        v = vec_or(vec_and(v, vec_splat(layout->stays[i])),
                   vec_and(shift_left(v, layout->shifts[i]), vec_splat(layout->moved[i])));
    });
    return v;
}

HELPER vec close_up(const spacing *layout, vec v) {
    REPEAT(done, smaller(layout->steps, 3), {
        size_t i = layout->steps - 1 - done;
        v = vec_or(vec_and(v, vec_splat(layout->stays[i])),
                   shift_right(vec_and(v, vec_splat(layout->moved[i])), layout->shifts[i]));
    });
    return v;
}

/* Returns 64 bits from any position of a bit string. It reads 9 bytes. */
HELPER uint64_t string_limb(const uint8_t *string, size_t start) {
    const uint8_t *at = string + start / 8;
    return load64(at) >> start % 8 | load64(at + 1) << (8 - start % 8);
}

HELPER void spread_short(size_t slot, size_t bits, const uint8_t *string, uint8_t *words,
                         size_t count) {
    const spacing layout = spacing_for(bits, slot);
    const uint8_t *end = words + count * slot;
#if PCX_SHUFFLES
    /* Eight groups make a whole number of bytes, so the same offsets and shifts serve for every 64
     * bytes of output. Each lane is loaded from where its first group begins. A shuffle then brings
     * the first byte of each group to the bottom of its limb, and a shift does the same for its
     * first bit. */
    size_t lanes[4];
    uint64_t order[8], down[8], up[8];
    for (size_t i = 0; i < 8; i++) {
        size_t start = i * layout.group_bits;
        if (i % 2 == 0)
            lanes[i / 2] = start / 8;
        order[i] = UINT64_C(0x0706050403020100) + EACH_BYTE(start / 8 - lanes[i / 2]);
        down[i] = start % 8;
        up[i] = 8 - start % 8;
    }
    for (; words < end; words += 64, string += layout.group_bits) {
        REPEAT(part, 8 / VEC_LIMBS, {
            size_t i = part * VEC_LIMBS;
            vec v = vec_shuffle(vec_load_lanes(string, lanes + i / 2), vec_load(order + i));
            v = vec_right_each(v, vec_load(down + i));
            /* A group this long can reach into a ninth byte. */
            if (slot > 1 && layout.group_bits > 56) {
                vec more = vec_load_lanes(string + 1, lanes + i / 2);
                more = vec_shuffle(more, vec_load(order + i));
                v = vec_or(v, vec_left_each(more, vec_load(up + i)));
            }
            vec_store(words + 8 * i, space_out(&layout, v));
        });
    }
#else
    for (size_t start = 0; words < end; words += 8, start += layout.group_bits)
        store64(words, space_out(&layout, string_limb(string, start)));
#endif
}

HELPER void spread_long(size_t limbs, size_t bits, const uint8_t *restrict string,
                        uint64_t *restrict words, size_t count) {
    uint64_t used = used_mask(bits);
#if PCX_SHUFFLES
    /* A word of two limbs fills a lane, so if it is whole bytes it needs only a load and a mask. */
    if (bits % 8 == 0 && limbs == 2) {
        const size_t bytes = bits / 8, lanes[4] = {0, bytes, 2 * bytes, 3 * bytes};
        const uint64_t kept[2] = {~UINT64_C(0), used};
        vec mask = vec_splat_lane((const uint8_t *)kept);
        UNROLL for (size_t i = 0; i < count; i += VEC_LANES) {
            vec_store(words + 2 * i, vec_and(vec_load_lanes(string + i * bytes, lanes), mask));
        }
        return;
    }
#endif
    if (bits % 8 == 0) {
        UNROLL for (size_t i = 0; i < count; i++, string += bits / 8, words += limbs) {
            for (size_t j = 0; j < limbs; j++)
                words[j] = load64(string + 8 * j) & (j + 1 < limbs ? ~UINT64_C(0) : used);
        }
        return;
    }
    for (size_t start = 0; start < count * bits; start += bits, words += limbs) {
        for (size_t j = 0; j < limbs; j++)
            words[j] = string_limb(string + 8 * j, start);
        words[limbs - 1] &= used;
    }
}

/* Moves words from a bit string into slots. Both buffers need slack. */
KERNEL void FOR_SET(spread)(size_t bits, const uint8_t *string, uint8_t *words, size_t count) {
    size_t slot = slot_for(bits);
    if (slot <= 8)
        WITH_SLOT(SLOT, slot, spread_short(SLOT, bits, string, words, count));
    else
        WITH_SMALL(LIMBS, slot / 8, spread_long(LIMBS, bits, string, (uint64_t *)words, count));
}

/* This appends to a bit string. `filled` bits wait in `pending` until they make a whole limb. */
typedef struct {
    uint8_t *at;
    uint64_t pending;
    size_t filled;
} bit_writer;

HELPER void write_bits(bit_writer *writer, uint64_t value, size_t bits) {
    writer->pending |= value << writer->filled;
    if (writer->filled + bits >= 64) {
        store64(writer->at, writer->pending);
        writer->at += 8;
        writer->pending = value >> 1 >> (63 - writer->filled);
    }
    writer->filled = (writer->filled + bits) % 64;
}

HELPER void squeeze_short(size_t slot, size_t bits, const uint8_t *words, uint8_t *string,
                          size_t count) {
    enum { BLOCK = 512 };
    const spacing layout = spacing_for(bits, slot);
    bit_writer writer = {string, 0, 0};
    uint64_t groups[BLOCK / 8];
    for (size_t done = 0, bytes = count * slot; done < bytes; done += BLOCK) {
        const uint8_t *block = words + done;
        size_t size = smaller(BLOCK, bytes - done), limbs = (size + 7) / 8;
        /* The words have no slack, so a short last block is copied before whole vectors are
         * read. */
        if (size < BLOCK) {
            memset(groups, 0, BLOCK);
            block = memcpy(groups, block, size);
        }
        for (size_t i = 0; i < limbs; i += VEC_LIMBS)
            vec_store(groups + i, close_up(&layout, vec_load(block + 8 * i)));
        if (layout.group_bits % 8 == 0) {
            UNROLL for (size_t i = 0; i < limbs; i++, writer.at += layout.group_bits / 8) {
                store64(writer.at, groups[i]);
            }
        } else {
            for (size_t i = 0; i < limbs; i++)
                write_bits(&writer, groups[i], layout.group_bits);
        }
    }
    store64(writer.at, writer.pending);
}

HELPER void squeeze_long(size_t limbs, size_t bits, const uint64_t *words, uint8_t *string,
                         size_t count) {
    /* Words of whole bytes are copied with their padding, which the next word overwrites. */
    if (bits % 8 == 0) {
        UNROLL for (size_t i = 0; i < count; i++)
            memcpy(string + i * (bits / 8), words + i * limbs, 8 * limbs);
        return;
    }
    bit_writer writer = {string, 0, 0};
    for (size_t i = 0; i < count; i++, words += limbs) {
        for (size_t j = 0; j + 1 < limbs; j++)
            write_bits(&writer, words[j], 64);
        write_bits(&writer, words[limbs - 1], bits % 64);
    }
    store64(writer.at, writer.pending);
}

/* Moves words from slots into a bit string, whose last byte is padded with zeros. The string needs
 * slack. */
KERNEL void FOR_SET(squeeze)(size_t bits, const uint8_t *words, uint8_t *string, size_t count) {
    size_t slot = slot_for(bits);
    const uint64_t *limbs = (const void *)words;
    if (slot <= 8)
        WITH_SLOT(SLOT, slot, squeeze_short(SLOT, bits, words, string, count));
    else
        WITH_SMALL(LIMBS, slot / 8, squeeze_long(LIMBS, bits, limbs, string, count));
}

/* Moves words from limbs to narrower slots, or from narrower slots to limbs. */
KERNEL void FOR_SET(resize)(size_t in_slot, const uint8_t *in, size_t out_slot, uint8_t *out,
                            size_t count) {
    if (in_slot == 8)
        WITH_SLOT(SLOT, out_slot,
                  for (size_t i = 0; i < count; i++)
                      store_bytes(out + i * SLOT, load64(in + 8 * i), SLOT));
    else
        WITH_SLOT(SLOT, in_slot,
                  for (size_t i = 0; i < count; i++) store64(out + 8 * i, load_slot(in, SLOT, i)));
}
