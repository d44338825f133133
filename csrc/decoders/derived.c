/* Decoders of codes that are built on another code, and use its decoder. */
#include "../core.h"

void pcx_correct_interleaved(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    size_t depth = decoder->depth, bits = decoder->inner->n, slot = slot_for(decoder->n);
    pcx_tile parts = {NULL, NULL, NULL, NULL, tile.count * depth};
    parts.received = pcx_split(space, bits, depth, 1, tile.received, tile.count);
    parts.codewords = pcx_take(space, parts.count * slot_for(bits));
    parts.status = pcx_take(space, parts.count);
    pcx_decode_tile(space, decoder->inner, parts);
    pcx_join(space, bits, depth, 1, parts.codewords, tile.codewords, tile.count);
    if (space->error)
        return;
    for (size_t i = 0; i < tile.count; i++) {
        size_t worst = PCX_CLEAN;
        for (size_t part = 0; part < depth; part++)
            worst = larger(worst, parts.status[i * depth + part]);
        tile.status[i] = (uint8_t)worst;
        if (worst == PCX_FAILED)
            memcpy(tile.codewords + i * slot, tile.received + i * slot, slot);
    }
}

/* Puts the zeros back and decodes. A codeword with a one among them is not in the shorter code. */
void pcx_correct_shortened(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    size_t slot = slot_for(decoder->n), long_slot = slot_for(decoder->inner->n);
    size_t removed_slot = slot_for(decoder->removed->out_bits), count = tile.count;
    uint8_t *received = pcx_take(space, count * long_slot);
    uint8_t *codewords = pcx_take(space, count * long_slot);
    uint8_t *removed = pcx_take(space, count * removed_slot);
    uint32_t *found = pcx_take(space, count * sizeof *found);
    pcx_map_tile(space, decoder->lengthen, tile.received, received, count);
    pcx_decode_tile(space, decoder->inner,
                    (pcx_tile){received, NULL, codewords, tile.status, count});
    pcx_map_tile(space, decoder->kept, codewords, tile.codewords, count);
    pcx_map_tile(space, decoder->removed, codewords, removed, count);
    if (space->error)
        return;
    for (size_t i = space->kernels->find_nonzero(removed_slot, removed, count, found); i-- > 0;) {
        memcpy(tile.codewords + found[i] * slot, tile.received + found[i] * slot, slot);
        tile.status[found[i]] = PCX_FAILED;
    }
}
