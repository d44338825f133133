/* Corrects words from a table of leaders. */

#if PCX_SHUFFLES
enum { MOST_SHUFFLED_CHECKS = 6 };

/* The entries of a small table at each index. The table is held as planes, 16 entries to a part. */
HELPER void look_up_planes(size_t parts, size_t slot, uint8_t (*table)[1 << MOST_SHUFFLED_CHECKS],
                           vec index, vec *sums) {
    UNROLL for (size_t part = 0; part < parts; part++) {
        vec within = index;
        if (parts > 1) { /* set the top bit of the indices that belong to other parts */
            within = vec_add(vec_xor(index, vec_splat(EACH_BYTE(16 * part))),
                             vec_splat(EACH_BYTE(0x70)));
            within = vec_and(within, vec_splat(EACH_BYTE(0x8F)));
        }
        UNROLL for (size_t j = 0; j < slot; j++) {
            sums[j] = vec_xor(sums[j], vec_shuffle(vec_splat_lane(table[j] + 16 * part), within));
        }
    }
}

HELPER void decode_planes(size_t slot, size_t message_slot, size_t parts,
                          const pcx_decoder *decoder, pcx_tile tile) {
    uint8_t fixes[4][1 << MOST_SHUFFLED_CHECKS] = {{0}},
                          outcomes[1][1 << MOST_SHUFFLED_CHECKS] = {{0}};
    uint8_t checker[32 * 8 * 4],
        reader[32 * 8 * 4]; /* copies, which no store can be taken to change */
    uint64_t checker_live = decoder->checker->live[0], reader_live = decoder->reader->live[0];
    memcpy(checker, decoder->checker->shuffles, 32 * 8 * slot);
    memcpy(reader, decoder->reader->shuffles, 32 * 8 * slot);
    for (size_t entry = 0; entry < (size_t)1 << decoder->checker->out_bits; entry++) {
        outcomes[0][entry] = decoder->status[entry];
        for (size_t j = 0; j < message_slot; j++)
            fixes[j][entry] = ((const uint8_t *)decoder->fixes)[entry * message_slot + j];
    }
    for (size_t i = 0; i < tile.count; i += VEC_BYTES) {
        vec planes[8], message[8], syndrome = vec_splat(0), status = vec_splat(0);
        load_planes(slot, tile.received + i * slot, planes);
        UNROLL for (size_t j = 0; j < message_slot; j++) message[j] = vec_splat(0);
        add_image(slot, 1, checker, checker_live, planes, &syndrome);
        add_image(slot, message_slot, reader, reader_live, planes, message);
        look_up_planes(parts, message_slot, fixes, syndrome, message);
        reorder_planes(message, message_slot, slot, message_slot);
        store_planes(message_slot, tile.messages + i * message_slot, message);
        if (tile.status) {
            look_up_planes(parts, 1, outcomes, syndrome, &status);
            vec_store(tile.status + i, reorder(status, slot, 1));
        }
    }
}

HELPER void decode_sized(size_t slot, size_t message_slot, const pcx_decoder *decoder,
                         pcx_tile tile) {
    size_t checks = decoder->checker->out_bits;
    if (checks <= 4)
        decode_planes(slot, message_slot, 1, decoder, tile);
    else if (checks == 5)
        decode_planes(slot, message_slot, 2, decoder, tile);
    else
        decode_planes(slot, message_slot, 4, decoder, tile);
}
#endif

/* Short words with a small table go from received word to message in one pass. Returns how many of
 * the tile's words it took. */
KERNEL size_t decode_in_registers(const pcx_decoder *decoder, pcx_tile tile) {
#if PCX_SHUFFLES
    size_t slot = slot_for(decoder->n), message_slot = slot_for(decoder->k);
    tile.count -= tile.count % VEC_BYTES;
    if (slot > 4 || decoder->checker->out_bits > MOST_SHUFFLED_CHECKS || !tile.count ||
        !tile.messages || tile.codewords || !decoder->checker->shuffles ||
        !decoder->reader->shuffles)
        return 0;
    /* With so few checks, a message's slot is the word's own or the next smaller. */
    if (slot == 1)
        decode_sized(1, 1, decoder, tile);
    else if (slot == 2 && message_slot == 1)
        decode_sized(2, 1, decoder, tile);
    else if (slot == 2)
        decode_sized(2, 2, decoder, tile);
    else if (message_slot == 2)
        decode_sized(4, 2, decoder, tile);
    else
        decode_sized(4, 4, decoder, tile);
    return tile.count;
#else
    (void)decoder, (void)tile;
    return 0;
#endif
}

HELPER void patch_words(size_t index_slot, size_t slot, const uint8_t *restrict table,
                        const uint8_t *restrict syndromes, const listed *restrict found,
                        size_t count, uint8_t *restrict words) {
    for (size_t i = 0; i < count; i++) {
        uint8_t *word = words + found[i] * slot;
        const uint8_t *entry = table + load_slot(syndromes, index_slot, found[i]) * slot;
        store_bytes(word, load_bytes(word, slot) ^ load_bytes(entry, slot), slot);
    }
}

HELPER void patch_output(size_t index_slot, size_t bits, const void *table,
                         const uint8_t *syndromes, const listed *found, size_t count,
                         uint8_t *words, size_t first) {
    size_t slot = slot_for(bits);
    if (words && slot <= 8)
        WITH_SLOT(
            SLOT, slot,
            patch_words(index_slot, SLOT, table, syndromes, found, count, words + first * SLOT));
    else if (words)
        for (size_t i = 0; i < count; i++) {
            uint8_t *word = words + (first + found[i]) * slot;
            add(word, (const uint8_t *)table + load_slot(syndromes, index_slot, found[i]) * slot,
                word, slot);
        }
}

HELPER void patch_blocks(size_t index_slot, const pcx_decoder *decoder, const uint8_t *syndromes,
                         pcx_tile tile) {
    listed found[LISTED_WORDS + LIST_SLACK];
    for (size_t first = 0; first < tile.count; first += LISTED_WORDS) {
        const uint8_t *block = syndromes + first * index_slot;
        size_t count =
            list_nonzero(index_slot, block, smaller(LISTED_WORDS, tile.count - first), found);
        patch_output(index_slot, decoder->k, decoder->fixes, block, found, count, tile.messages,
                     first);
        patch_output(index_slot, decoder->n, decoder->leaders, block, found, count, tile.codewords,
                     first);
        patch_output(index_slot, 8, decoder->status, block, found, count, tile.status, first);
    }
}

/* Adds its table entry to each output of each word whose syndrome is not zero. */
KERNEL void patch(const pcx_decoder *decoder, const uint8_t *syndromes, pcx_tile tile) {
    size_t index_slot = slot_for(decoder->checker->out_bits);
    if (index_slot == 1)
        patch_blocks(1, decoder, syndromes, tile);
    else if (index_slot == 2)
        patch_blocks(2, decoder, syndromes, tile);
    else
        patch_blocks(4, decoder, syndromes, tile);
}
