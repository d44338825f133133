/* This file corrects words from a table of coset leaders, in one of two ways.
 *
 * In general, the outputs are first written as if no word were damaged, and those whose syndromes
 * are not zero are then patched with their entries. That works because reading a message is linear.
 * For short words with few checks, the whole table fits in a few vectors, and a single pass takes
 * each word to its message. */
#include "leader_table.h"

#include "../kernels/planes.h"
#include "../vectors.h"
#include "decoder.h"

#if PCX_SHUFFLES
enum { MOST_SHUFFLED_CHECKS = 6 };

/* Adds the entry at each index of a small table to `sums`. The table is held as byte planes. A
 * shuffle can look up only 16 entries, so a larger table is looked up in parts of that size. */
HELPER void look_up_planes(int one_part, size_t parts, size_t slot,
                           uint8_t (*table)[1 << MOST_SHUFFLED_CHECKS], vec index, vec *sums) {
    REPEAT(part, 4, {
        if (part == parts)
            break;
        vec within = index;
        /* An index in this part becomes 0 to 15, and any other gets its top bit from the addition,
         * which makes the shuffle give zero. */
        if (!one_part) {
            within = vec_add(vec_xor(index, vec_splat(EACH_BYTE(16 * part))),
                             vec_splat(EACH_BYTE(0x70)));
            within = vec_and(within, vec_splat(EACH_BYTE(0x8F)));
        }
        REPEAT(j, slot, {
            sums[j] = vec_xor(sums[j], vec_shuffle(vec_splat_lane(table[j] + 16 * part), within));
        });
    });
}

/* Decodes a whole number of vectors of words, and gives their messages and statuses. */
HELPER void decode_planes(size_t slot, size_t message_slot, int one_part,
                          const pcx_decoder *decoder, pcx_tile tile) {
    size_t parts = one_part ? 1 : decoder->checker->out_bits <= 5 ? 2 : 4;
    const pcx_leader_table_parameters *table = decoder->parameters;
    /* The tables are copied to the stack. The compiler then knows that no store to the outputs can
     * change them, so it need not load them again for each vector. */
    uint8_t fixes[4][1 << MOST_SHUFFLED_CHECKS] = {{0}};
    uint8_t outcomes[1][1 << MOST_SHUFFLED_CHECKS] = {{0}};
    uint8_t checker[32 * 8 * 4], reader[32 * 8 * 4];
    uint64_t checker_live = decoder->checker->live[0], reader_live = decoder->reader->live[0];
    memcpy(checker, decoder->checker->shuffles, 32 * 8 * slot);
    memcpy(reader, decoder->reader->shuffles, 32 * 8 * slot);
    for (size_t entry = 0; entry < (size_t)1 << decoder->checker->out_bits; entry++) {
        outcomes[0][entry] = table->status[entry];
        for (size_t j = 0; j < message_slot; j++)
            fixes[j][entry] = table->fixes[entry * message_slot + j];
    }
    for (size_t i = 0; i < tile.count; i += VEC_BYTES) {
        vec planes[8], message[8], syndrome = vec_splat(0), status = vec_splat(0);
        load_planes(slot, tile.received + i * slot, planes);
        REPEAT(j, message_slot, message[j] = vec_splat(0));
        add_product(slot, 1, checker, checker_live, planes, &syndrome);
        add_product(slot, message_slot, reader, reader_live, planes, message);
        look_up_planes(one_part, parts, message_slot, fixes, syndrome, message);
        reorder_planes(message, message_slot, slot, message_slot);
        store_planes(message_slot, tile.messages + i * message_slot, message);
        if (tile.status) {
            look_up_planes(one_part, parts, 1, outcomes, syndrome, &status);
            vec_store(tile.status + i, reorder(status, slot, 1));
        }
    }
}

HELPER void decode_sized(size_t slot, size_t message_slot, const pcx_decoder *decoder,
                         pcx_tile tile) {
    if (slot <= 2 && decoder->checker->out_bits <= 4)
        decode_planes(slot, message_slot, 1, decoder, tile);
    else
        decode_planes(slot, message_slot, 0, decoder, tile);
}
#endif

/* Decodes in a single pass, if the code is small enough and no codewords are wanted. Returns how
 * many words it took from the start of the tile. */
SEPARATE size_t decode_in_registers(const pcx_decoder *decoder, pcx_tile tile) {
#if PCX_SHUFFLES
    size_t slot = slot_for(decoder->n), message_slot = slot_for(decoder->k);
    tile.count -= tile.count % VEC_BYTES;
    if (slot > 4 || decoder->checker->out_bits > MOST_SHUFFLED_CHECKS || !tile.count ||
        !tile.messages || tile.codewords || !decoder->checker->shuffles ||
        !decoder->reader->shuffles)
        return 0;
    /* With so few checks, the slot of a message is either that of a word or the next smaller
     * one. */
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

/* The damaged words are listed for a block of words at a time, which may write INDEX_SLACK entries
 * too many. With AVX-512, find_nonzero does that well. The other sets use a table, with indices of
 * one byte. */
#ifdef PCX_PERMUTES
typedef uint32_t word_index;
enum { BLOCK_WORDS = 1024, INDEX_SLACK = 16 };
#define list_nonzero FOR_SET(find_nonzero)
#else
typedef uint8_t word_index;
enum { BLOCK_WORDS = 256, INDEX_SLACK = 8 };

#if PCX_SHUFFLES
/* Returns a mask with a one for each of VEC_BYTES short words that is not zero. */
HELPER uint64_t nonzero_words(size_t slot, const uint8_t *words) {
    vec planes[8];
    load_planes(slot, words, planes);
    REPEAT(j, slot - 1, planes[0] = vec_or(planes[0], planes[j + 1]));
    return vec_top_bits(vec_equal_bytes(planes[0], vec_splat(0))) ^ low_mask(VEC_BYTES);
}

/* Entry b of this table lists the positions of the ones of b, one to a byte. ONES_BELOW counts the
 * ones below bit i, by spreading the bits to separate nibbles and adding those up modulo 15. That
 * count is the byte in which PLACED puts position i. */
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
static const uint64_t POSITIONS_OF_ONES[256] = {ONES_OF_64(0), ONES_OF_64(64), ONES_OF_64(128),
                                                ONES_OF_64(192)};

HELPER size_t list_ones(const uint8_t *masks, size_t bytes, word_index *found) {
    size_t total = 0;
    uint64_t first = 0;
    UNROLL for (size_t i = 0; i < bytes; i++, first += EACH_BYTE(8)) {
        store64(found + total, POSITIONS_OF_ONES[masks[i]] + first);
        total += count_ones(masks[i]);
    }
    return total;
}
#endif

/* Lists the nonzero words among up to BLOCK_WORDS short ones. Unlike find_nonzero, it has no branch
 * for each word, which would often be mispredicted when many words are damaged. */
HELPER size_t list_nonzero(size_t slot, const uint8_t *words, size_t count, word_index *found) {
    size_t total = 0, i = 0;
#if PCX_SHUFFLES
    uint8_t masks[BLOCK_WORDS / 8];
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
        found[total] = (word_index)i;
        total += load_slot(words, slot, i) != 0;
    }
    return total;
}
#endif

HELPER void patch_word(size_t index_slot, size_t slot, const uint8_t *table,
                       const uint8_t *syndromes, size_t index, uint8_t *words) {
    const uint8_t *entry = table + load_slot(syndromes, index_slot, index) * slot;
    uint8_t *word = words + index * slot;
    store_bytes(word, load_bytes(word, slot) ^ load_bytes(entry, slot), slot);
}

HELPER void patch_words(size_t index_slot, size_t slot, const uint8_t *restrict table,
                        const uint8_t *restrict syndromes, const word_index *restrict found,
                        size_t count, uint8_t *restrict words) {
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        REPEAT(j, 4, patch_word(index_slot, slot, table, syndromes, found[i + j], words));
    for (; i < count; i++)
        patch_word(index_slot, slot, table, syndromes, found[i], words);
}

/* Adds to each word in `found` the entry of the table at its syndrome. */
SEPARATE void patch_output(size_t index_slot, size_t slot, const uint8_t *table,
                           const uint8_t *syndromes, const word_index *found, size_t count,
                           uint8_t *words) {
    if (slot > 8) {
        for (size_t i = 0; i < count; i++) {
            uint8_t *word = words + found[i] * slot;
            FOR_SET(add)(word, table + load_slot(syndromes, index_slot, found[i]) * slot, word,
                         slot);
        }
    } else if (index_slot == 1) {
        WITH_SLOT(SLOT, slot, patch_words(1, SLOT, table, syndromes, found, count, words));
    } else if (index_slot == 2) {
        WITH_SLOT(SLOT, slot, patch_words(2, SLOT, table, syndromes, found, count, words));
    } else {
        WITH_SLOT(SLOT, slot, patch_words(4, SLOT, table, syndromes, found, count, words));
    }
}

/* Patches every output of every word whose syndrome is not zero. A status is patched like the
 * others, because PCX_CLEAN is zero. */
SEPARATE void patch(const pcx_decoder *decoder, const uint8_t *syndromes, pcx_tile tile) {
    const pcx_leader_table_parameters *table = decoder->parameters;
    size_t index_slot = slot_for(decoder->checker->out_bits);
    size_t slot = slot_for(decoder->n), message_slot = slot_for(decoder->k);
    word_index found[BLOCK_WORDS + INDEX_SLACK];
    for (size_t first = 0; first < tile.count; first += BLOCK_WORDS) {
        const uint8_t *block = syndromes + first * index_slot;
        size_t words = smaller(BLOCK_WORDS, tile.count - first);
        size_t count = index_slot == 1   ? list_nonzero(1, block, words, found)
                       : index_slot == 2 ? list_nonzero(2, block, words, found)
                                         : list_nonzero(4, block, words, found);
        if (tile.messages)
            patch_output(index_slot, message_slot, table->fixes, block, found, count,
                         tile.messages + first * message_slot);
        if (tile.codewords)
            patch_output(index_slot, slot, table->leaders, block, found, count,
                         tile.codewords + first * slot);
        if (tile.status)
            patch_output(index_slot, 1, table->status, block, found, count, tile.status + first);
    }
}

static pcx_tile skip_words(const pcx_decoder *decoder, pcx_tile tile, size_t count) {
    tile.received += count * slot_for(decoder->n);
    if (tile.messages)
        tile.messages += count * slot_for(decoder->k);
    if (tile.codewords)
        tile.codewords += count * slot_for(decoder->n);
    if (tile.status)
        tile.status += count;
    tile.count -= count;
    return tile;
}

static void decode(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    tile = skip_words(decoder, tile, decode_in_registers(decoder, tile));
    if (!tile.count)
        return;
    uint8_t *syndromes = pcx_take(space, tile.count * slot_for(decoder->checker->out_bits));
    pcx_map_tile(space, decoder->checker, tile.received, syndromes, tile.count);
    if (tile.messages)
        pcx_map_tile(space, decoder->reader, tile.received, tile.messages, tile.count);
    if (space->error)
        return;
    if (tile.codewords)
        space->kernels->copy(tile.received, tile.codewords, tile.count * slot_for(decoder->n));
    if (tile.status)
        memset(tile.status, PCX_CLEAN, tile.count);
    patch(decoder, syndromes, tile);
}

static size_t scratch_per_word(const pcx_kernels *kernels, const pcx_decoder *decoder) {
    (void)kernels;
    return slot_for(decoder->checker->out_bits);
}

static const pcx_decoder_type leader_table_decoder = {
    .takes = PCX_BITS,
    .scratch_per_word = scratch_per_word,
    .decode = decode,
};

PCX_EXPORT_DECODER(leader_table)
