/* out[i] = table[indices[i]], for entries of up to 8 bytes. */

#if PCX_SHUFFLES
enum { MOST_SHUFFLED_INDEX_BITS = 6 };

/* A small table is held as planes, 16 entries at a time. Returns how many words it did. */
HELPER size_t shuffle_lookup(size_t parts, size_t slot, const uint8_t *table, size_t entries,
                             const uint8_t *indices, uint8_t *out, size_t count) {
    uint8_t bytes[8][1 << MOST_SHUFFLED_INDEX_BITS] = {{0}};
    for (size_t entry = 0; entry < entries; entry++)
        for (size_t j = 0; j < slot; j++)
            bytes[j][entry] = table[entry * slot + j];
    size_t i = 0;
    for (; i + VEC_BYTES <= count; i += VEC_BYTES) {
        vec index = vec_load(indices + i), planes[8];
        UNROLL for (size_t j = 0; j < slot; j++) planes[j] = vec_splat(0);
        UNROLL for (size_t part = 0; part < parts; part++) {
            vec within = index;
            if (parts > 1) { /* set the top bit of the indices that belong to other parts */
                within = vec_xor(index, vec_splat(EACH_BYTE(16 * part)));
                within = vec_and(vec_add(within, vec_splat(EACH_BYTE(0x70))),
                                 vec_splat(EACH_BYTE(0x8F)));
            }
            UNROLL for (size_t j = 0; j < slot; j++) {
                vec found = vec_shuffle(vec_splat_lane(bytes[j] + 16 * part), within);
                planes[j] = vec_or(planes[j], found);
            }
        }
        store_planes(slot, out + i * slot, planes);
    }
    return i;
}
#endif

HELPER void plain_lookup(size_t index_slot, size_t slot, const uint8_t *table,
                         const uint8_t *indices, uint8_t *out, size_t first, size_t count) {
    UNROLL for (size_t i = first; i < count; i++) {
        memcpy(out + i * slot, table + load_slot(indices, index_slot, i) * slot, slot);
    }
}

KERNEL void lookup(const uint8_t *table, size_t index_bits, size_t slot, const uint8_t *indices,
                   uint8_t *out, size_t count) {
    size_t done = 0;
#if PCX_SHUFFLES
    size_t entries = (size_t)1 << index_bits;
    if (index_bits <= 4)
        WITH_SLOT(SLOT, slot, done = shuffle_lookup(1, SLOT, table, entries, indices, out, count));
    else if (index_bits <= MOST_SHUFFLED_INDEX_BITS)
        WITH_SLOT(SLOT, slot,
                  done = shuffle_lookup(entries / 16, SLOT, table, entries, indices, out, count));
#endif
    WITH_SLOT(INDEX, slot_for(index_bits),
              WITH_SLOT(SLOT, slot, plain_lookup(INDEX, SLOT, table, indices, out, done, count)));
}
