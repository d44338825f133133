/* These helpers turn short words into byte planes and back. Plane j of VEC_BYTES words is a vector
 * that holds byte j of each word. One shuffle can then look up the same nibble of all those words
 * in a table of 16 entries.
 *
 * The order of the words within a plane may depend on the size of their slot, so a plane must pass
 * through `reorder` on its way to slots of another size. For slots of one byte, the words are in
 * their natural order. */
#ifndef PCX_PLANES_H
#define PCX_PLANES_H

#include "../vectors.h"

#if PCX_SHUFFLES

HELPER vec low_nibbles(vec v) { return vec_and(v, vec_splat(EACH_BYTE(15))); }
HELPER vec high_nibbles(vec v) { return low_nibbles(vec_right(v, 4)); }

/* Counts the ones in each byte. */
HELPER vec ones_in_bytes(vec v) {
    static const uint8_t ones[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    vec table = vec_splat_lane(ones);
    return vec_add(vec_shuffle(table, low_nibbles(v)), vec_shuffle(table, high_nibbles(v)));
}

/* Interleaves the units of the first half of the vectors with those of the second half, within each
 * lane. This rotates the binary index of every unit, so that its top bit moves to the bottom. */
HELPER void interleave_halves(vec *vectors, size_t count, size_t unit_bytes) {
    vec mixed[8];
    REPEAT(i, count / 2, {
        vec a = vectors[i], b = vectors[i + count / 2];
        mixed[2 * i] = unit_bytes == 1   ? vec_zip_low(8, a, b)
                       : unit_bytes == 2 ? vec_zip_low(16, a, b)
                       : unit_bytes == 4 ? vec_zip_low(32, a, b)
                                         : vec_zip_low(64, a, b);
        mixed[2 * i + 1] = unit_bytes == 1   ? vec_zip_high(8, a, b)
                           : unit_bytes == 2 ? vec_zip_high(16, a, b)
                           : unit_bytes == 4 ? vec_zip_high(32, a, b)
                                             : vec_zip_high(64, a, b);
    });
    REPEAT(i, count, vectors[i] = mixed[i]);
}

/* Transposes the units of `count` vectors within each lane, by rotating their index once for each
 * bit of the number of a vector. */
HELPER void transpose_units(vec *vectors, size_t count, size_t unit_bytes) {
    if (count >= 2)
        interleave_halves(vectors, count, unit_bytes);
    if (count >= 4)
        interleave_halves(vectors, count, unit_bytes);
    if (count >= 8)
        interleave_halves(vectors, count, unit_bytes);
}

#ifdef PCX_PERMUTES
/* AVX-512 loads and stores whole vectors, which is quicker than moving lanes. So each lane of a
 * plane gets a run of 16 / slot words from each vector. These go between a word and its byte in a
 * plane. */
#define PLACE_OF(run, word)                                                                        \
    ((word) / (run) % 4 * 16 + (word) / (4 * (run)) * (run) + (word) % (run))
#define WORD_AT(run, at) ((at) % 16 / (run) * 4 * (run) + (at) / 16 * (run) + (at) % (run))

/* These list where each unit of a plane comes from, as it goes from one length of run to another. A
 * unit is the shorter run, and its entry takes as many bytes. */
#define SOURCE_OF(from, to, unit, at) ((at) % (unit) ? 0 : PLACE_OF(from, WORD_AT(to, at)) / (unit))
#define SOURCE(from, to, at) SOURCE_OF(from, to, ((from) < (to) ? (from) : (to)), at)
#define SOURCES_4(from, to, at)                                                                    \
    SOURCE(from, to, at), SOURCE(from, to, at + 2), SOURCE(from, to, at + 4),                      \
        SOURCE(from, to, at + 6)
#define SOURCES_16(from, to, at)                                                                   \
    SOURCES_4(from, to, at), SOURCES_4(from, to, at + 8), SOURCES_4(from, to, at + 16),            \
        SOURCES_4(from, to, at + 24)
#define SOURCES(from, to) {SOURCES_16(from, to, 0), SOURCES_16(from, to, 32)}
#define SOURCES_FROM(from) {SOURCES(from, 16), SOURCES(from, 8), SOURCES(from, 4), SOURCES(from, 2)}

/* Puts the words of a plane in the order for another size of slot. */
HELPER vec reorder(vec plane, size_t from_slot, size_t to_slot) {
    static const uint16_t orders[4][4][32] = {SOURCES_FROM(16), SOURCES_FROM(8), SOURCES_FROM(4),
                                              SOURCES_FROM(2)};
    if (from_slot == to_slot)
        return plane;
    size_t unit = 16 / larger(from_slot, to_slot);
    vec order = vec_load(orders[lowest_one(from_slot)][lowest_one(to_slot)]);
    return unit == 2   ? vec_permute(16, order, plane)
           : unit == 4 ? vec_permute(32, order, plane)
                       : vec_permute(64, order, plane);
}

HELPER vec load_part(size_t slot, const uint8_t *words, size_t part) {
    (void)slot;
    return vec_load(words + VEC_BYTES * part);
}

HELPER void store_part(size_t slot, uint8_t *words, size_t part, vec v) {
    (void)slot;
    vec_store(words + VEC_BYTES * part, v);
}
#else
/* Here each lane is loaded and stored on its own. It holds 16 neighbouring words whatever their
 * slot is, so nothing needs reordering. */
HELPER vec reorder(vec plane, size_t from_slot, size_t to_slot) {
    (void)from_slot, (void)to_slot;
    return plane;
}

HELPER vec load_part(size_t slot, const uint8_t *words, size_t part) {
    const size_t lanes[2] = {0, 16 * slot};
    return vec_load_lanes(words + 16 * part, lanes);
}

HELPER void store_part(size_t slot, uint8_t *words, size_t part, vec v) {
    const size_t lanes[2] = {0, 16 * slot};
    vec_store_lanes(words + 16 * part, lanes, v);
}
#endif

HELPER void reorder_planes(vec *planes, size_t count, size_t from_slot, size_t to_slot) {
    REPEAT(i, count, planes[i] = reorder(planes[i], from_slot, to_slot));
}

/* Loads VEC_BYTES words as planes. A shuffle first sorts the bytes of each lane by their place in
 * the word, and a transposition then brings equal places together. */
HELPER void load_planes(size_t slot, const uint8_t *words, vec *planes) {
    static const uint8_t by_byte[3][16] = {{0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15},
                                           {0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15},
                                           {0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15}};
    REPEAT(line, (slot * VEC_BYTES + 63) / 64, fetch_ahead(words + 64 * line));
    if (slot == 1) {
        planes[0] = vec_load(words);
        return;
    }
    vec order = vec_splat_lane(by_byte[slot / 4]);
    REPEAT(i, slot, { planes[i] = vec_shuffle(load_part(slot, words, i), order); });
    transpose_units(planes, slot, 16 / slot);
}

/* Stores planes as VEC_BYTES words, and overwrites `planes` as it does so. */
HELPER void store_planes(size_t slot, uint8_t *words, vec *planes) {
    if (slot == 1) {
        vec_store(words, planes[0]);
        return;
    }
    transpose_units(planes, slot, 1);
    REPEAT(i, slot, store_part(slot, words, i, planes[i]));
}

HELPER void add_plane_product(size_t out_slot, uint64_t live, const uint8_t *restrict shuffles,
                              vec plane, vec *sums) {
    vec low = low_nibbles(plane), high = high_nibbles(plane);
    REPEAT(to, out_slot, {
        const uint8_t *pair = shuffles + 32 * to;
        if (live >> to & 1)
            sums[to] = vec_xor(sums[to], vec_xor(vec_shuffle(vec_splat_lane(pair), low),
                                                 vec_shuffle(vec_splat_lane(pair + 16), high)));
    });
}

/* Multiplies planes by a matrix, and adds the product to the planes in `sums`. Each pair of an
 * input byte and an output byte has two tables in `shuffles`, one for each nibble. `live` has a one
 * for each pair whose tables are not all zero. The other pairs are skipped, except in the smallest
 * shapes, where the test would cost more than it saves. */
HELPER void add_product(size_t in_slot, size_t out_slot, const uint8_t *restrict shuffles,
                        uint64_t live, const vec *planes, vec *sums) {
    REPEAT(from, in_slot, {
        if (in_slot <= 2 || live >> 8 * from & 255)
            add_plane_product(out_slot, in_slot == 1 || out_slot <= 2 ? 255 : live >> 8 * from,
                              shuffles + 32 * 8 * from, planes[from], sums);
    });
}

#endif
#endif
