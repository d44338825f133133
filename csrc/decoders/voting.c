/* Majority decoding of repetition codes, and Reed's decoding of Reed-Muller codes. */
#include "../core.h"

void pcx_decode_majority(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    if (!tile.messages)
        tile.messages = pcx_take(space, tile.count * slot_for(decoder->k));
    if (!tile.status)
        tile.status = pcx_take(space, tile.count);
    const uint64_t *words = pcx_as_limbs(space, decoder->n, tile.received, tile.count);
    uint64_t *messages = pcx_limb_target(space, decoder->k, tile.messages, tile.count);
    if (space->error)
        return;
    space->kernels->majority(decoder, words, messages, tile.status, tile.count);
    pcx_from_limbs(space, decoder->k, messages, tile.messages, tile.count);
    if (tile.codewords)
        pcx_map_tile(space, decoder->encoder, tile.messages, tile.codewords, tile.count);
}

void pcx_correct_reed(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    /* The limbs are the tile's own codewords or a scratch copy, so they may be changed. */
    uint64_t *words = (uint64_t *)pcx_as_limbs(space, decoder->n, tile.codewords, tile.count);
    uint64_t *scratch = pcx_take(space, 2 * 8 * limbs_for(decoder->n));
    if (space->error)
        return;
    space->kernels->reed(decoder, words, tile.status, tile.count, scratch);
    pcx_from_limbs(space, decoder->n, words, tile.codewords, tile.count);
}
