/* This is the simulation loop. Each tile is drawn, encoded, corrupted, decoded and compared while
 * it is in the L1 cache, by the same kernels that serve encode, transmit and decode. */
#include "channels/channel.h"
#include "decoders/decoder.h"

/* Returns whether the LLRs favour `decoded` over `sent`. */
static int is_likelier(const int16_t *llrs, const uint64_t *decoded, const uint64_t *sent,
                       size_t limbs) {
    int64_t gain = 0;
    for (size_t i = 0; i < limbs; i++)
        for (uint64_t differing = decoded[i] ^ sent[i]; differing; differing &= differing - 1) {
            unsigned bit = lowest_one(differing);
            gain += (2 * (int)(sent[i] >> bit & 1) - 1) * llrs[64 * i + bit];
        }
    return gain > 0;
}

/* Counts the wrong words that were decoded to a codeword which is likelier than the one sent. */
static uint64_t count_likelier(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile,
                               const uint8_t *sent_words, const uint32_t *wrong, size_t count) {
    size_t n = decoder->n, slot = slot_for(n), message_slot = slot_for(decoder->k);
    uint8_t *messages = pcx_take(space, count * message_slot);
    uint8_t *words = pcx_take(space, 2 * count * slot);
    if (space->error)
        return 0;
    for (size_t i = 0; i < count; i++) {
        memcpy(messages + i * message_slot, tile.messages + wrong[i] * message_slot, message_slot);
        memcpy(words + (count + i) * slot, sent_words + wrong[i] * slot, slot);
    }
    pcx_map_tile(space, decoder->encoder, messages, words, count);
    const uint64_t *decoded = pcx_as_limbs(space, n, words, 2 * count);
    size_t limbs = limbs_for(n), likelier = 0;
    for (size_t i = 0; i < count && !space->error; i++)
        if (!tile.status || tile.status[wrong[i]] != PCX_FAILED)
            likelier += (size_t)is_likelier(tile.llrs + wrong[i] * n, decoded + i * limbs,
                                            decoded + (count + i) * limbs, limbs);
    return likelier;
}

/* Word `first + i` of the run is word i of the tile, and belongs to tallies[(first + i) / group].
 */
static void simulate_tile(pcx_workspace *space, const pcx_decoder *decoder, pcx_stream *stream,
                          size_t first, size_t count, size_t group, pcx_tally *tallies) {
    const pcx_kernels *kernels = space->kernels;
    size_t slot = slot_for(decoder->k);
    uint8_t *sent = pcx_take(space, count * slot);
    uint8_t *words = pcx_take(space, count * slot_for(decoder->n));
    pcx_tile tile = {.received = words, .count = count};
    tile.messages = pcx_take(space, count * slot);
    tile.status = decoder->can_fail ? pcx_take(space, count) : NULL;
    uint32_t *wrong = pcx_take(space, count * sizeof *wrong);
    if (space->error)
        return;
    pcx_draw(kernels, stream, decoder->k, sent, count);
    pcx_map_tile(space, decoder->encoder, sent, words, count);
    if (pcx_stream_emits(kernels, stream) == PCX_LLRS) {
        uint8_t *signs = pcx_take(space, count * slot_for(decoder->n));
        tile.llrs =
            pcx_receive(space, stream, decoder->calibrated, decoder->n, words, signs, count);
        tile.received = signs;
    } else {
        pcx_corrupt(space, stream, decoder->n, words, count);
    }
    pcx_decode_tile(space, decoder, tile);
    if (space->error)
        return;
    uint8_t *differences = sent;
    kernels->add(sent, tile.messages, differences, count * slot);
    size_t wrong_count = kernels->find_nonzero(slot, differences, count, wrong);
    pcx_tally *tally = tallies + first / group;
    size_t end = smaller(count, group - first % group), mark = space->used;
    for (size_t start = 0; start < count; start = end, end = smaller(count, end + group), tally++) {
        size_t here = end == count ? wrong_count : 0;
        while (here < wrong_count && wrong[here] < end)
            here++;
        if (here)
            kernels->tally(slot, differences, wrong, here, tile.status, tally);
        if (tile.status)
            tally->failed += kernels->count_failed(tile.status + start, end - start);
        if (tile.llrs && here)
            tally->likelier += count_likelier(space, decoder, tile, words, wrong, here);
        wrong += here;
        wrong_count -= here;
        space->used = mark;
    }
}

int64_t pcx_simulate(const pcx_kernels *kernels, const pcx_decoder *decoder, pcx_stream *stream,
                     size_t first, size_t count, size_t group, pcx_tally *tallies) {
    if (!pcx_decoder_type_of(kernels, decoder->kind))
        return PCX_BAD_PLAN;
    pcx_workspace space;
    pcx_open(&space, kernels);
    size_t tile = pcx_decoder_tile_words(kernels, decoder, pcx_stream_emits(kernels, stream));
    size_t end = first + count;
    for (size_t at = first; at < end && !space.error; at += tile, space.used = 0)
        simulate_tile(&space, decoder, stream, at, smaller(tile, end - at), group, tallies);
    return pcx_close(&space, 0);
}
