/* Syndrome decoding: builds the table of coset leaders, and corrects with it.
 *
 * A leader without its first one is again a leader, under the tie rule too. So an entry needs only
 * the position of that first one, and the rest is found by following the syndrome.
 */
#include "../core.h"

static uint32_t weight_of(uint32_t entry) { return entry >> PCX_COSET_WEIGHT_SHIFT; }
static uint32_t first_of(uint32_t entry) { return entry & (PCX_COSET_TIED - 1); }

/* Offers a coset the pattern made of a one at `position` and the leader in `parent`. The pattern
 * that starts furthest right is the smallest as a string. */
static uint32_t offer(uint32_t entry, uint32_t parent, uint32_t position, uint32_t weight) {
    uint32_t heading = weight << PCX_COSET_WEIGHT_SHIFT;
    if (entry == PCX_COSET_UNSET)
        return heading | (parent & PCX_COSET_TIED) | position;
    return heading | PCX_COSET_TIED | (uint32_t)larger(first_of(entry), position);
}

static void push_from(uint32_t *cosets, const uint32_t *columns, uint32_t weight, uint32_t from) {
    uint32_t parent = cosets[from];
    for (uint32_t position = 0; position < first_of(parent); position++) {
        uint32_t *entry = &cosets[from ^ columns[position]];
        if (weight_of(*entry) >= weight)
            *entry = offer(*entry, parent, position, weight);
    }
}

static void pull_into(uint32_t *cosets, const uint32_t *columns, uint32_t n, uint32_t weight,
                      uint32_t into) {
    uint32_t entry = PCX_COSET_UNSET;
    for (uint32_t position = n; position-- > 0 && !(entry & PCX_COSET_TIED);) {
        uint32_t parent = cosets[into ^ columns[position]];
        if (weight_of(parent) == weight - 1 && first_of(parent) > position)
            entry = offer(entry, parent, position, weight);
    }
    cosets[into] = entry;
}

void pcx_grow_cosets(uint32_t *cosets, const uint32_t *columns, uint32_t n, uint32_t weight,
                     int pull, uint32_t first, uint32_t last) {
    for (uint32_t syndrome = first; syndrome < last; syndrome++) {
        if (pull && cosets[syndrome] == PCX_COSET_UNSET)
            pull_into(cosets, columns, n, weight, syndrome);
        else if (!pull && weight_of(cosets[syndrome]) == weight - 1)
            push_from(cosets, columns, weight, syndrome);
    }
}

static uint8_t follow_leader(const pcx_decoder *decoder, uint32_t syndrome, uint8_t *word) {
    uint32_t entry = decoder->cosets[syndrome];
    if (entry == PCX_COSET_UNSET)
        return PCX_FAILED;
    while (syndrome) {
        uint32_t position = first_of(decoder->cosets[syndrome]);
        flip_bit(word, position);
        syndrome ^= decoder->columns[position];
    }
    return entry & PCX_COSET_TIED ? PCX_AMBIGUOUS : PCX_CORRECTED;
}

void pcx_correct_table(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    size_t slot = slot_for(decoder->n), syndrome_slot = slot_for(decoder->checker->out_bits);
    pcx_suspects suspects = pcx_find_suspects(space, decoder, tile);
    for (size_t i = 0; i < suspects.count; i++) {
        size_t at = suspects.found[i];
        uint32_t syndrome = (uint32_t)load_slot(suspects.syndromes, syndrome_slot, at);
        tile.status[at] = follow_leader(decoder, syndrome, tile.codewords + at * slot);
    }
}

static uint8_t *from_word(uint8_t *words, size_t bits, size_t first) {
    return words ? words + first * slot_for(bits) : NULL;
}

/* Reads the outputs as if nothing were damaged, and then mends those whose syndrome is not zero. */
void pcx_decode_direct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    const pcx_kernels *kernels = space->kernels;
    size_t done = kernels->decode_in_registers(decoder, tile), slot = slot_for(decoder->n);
    if (done == tile.count)
        return;
    tile = (pcx_tile){tile.received + done * slot, from_word(tile.messages, decoder->k, done),
                      from_word(tile.codewords, decoder->n, done), from_word(tile.status, 8, done),
                      tile.count - done};
    uint8_t *syndromes = pcx_take(space, tile.count * slot_for(decoder->checker->out_bits));
    pcx_map_tile(space, decoder->checker, tile.received, syndromes, tile.count);
    if (tile.messages)
        pcx_map_tile(space, decoder->reader, tile.received, tile.messages, tile.count);
    if (space->error)
        return;
    if (tile.codewords)
        kernels->copy(tile.received, tile.codewords, tile.count * slot);
    if (tile.status)
        memset(tile.status, PCX_CLEAN, tile.count);
    kernels->patch(decoder, syndromes, tile);
}
