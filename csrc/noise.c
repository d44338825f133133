/* This file starts streams, and runs any channel over a batch. */
#include "channels/channel.h"

/* The channel's own state follows directly after this in memory. */
struct pcx_stream {
    int kind;
    pcx_level_scales scales;
    pcx_byte_source messages;
};

static void *channel_state(pcx_stream *stream) { return stream + 1; }

int64_t pcx_stream_size(int kind) {
    const pcx_channel_type *type = pcx_channel_type_of(&pcx_kernels_portable, kind);
    return type ? (int64_t)(sizeof(pcx_stream) + type->state_bytes) : PCX_BAD_PLAN;
}

int64_t pcx_seed_size(int kind) {
    const pcx_channel_type *type = pcx_channel_type_of(&pcx_kernels_portable, kind);
    return type ? (int64_t)type->seed_bytes : PCX_BAD_PLAN;
}

int64_t pcx_stream_start(const pcx_kernels *kernels, pcx_stream *stream, const pcx_channel *channel,
                         const uint8_t *seed) {
    const pcx_channel_type *type = pcx_channel_type_of(kernels, channel->kind);
    if (!type)
        return PCX_BAD_PLAN;
    stream->kind = channel->kind;
    stream->scales = channel->scales;
    pcx_start_bytes(&stream->messages, seed, 0);
    return type->start(kernels, channel_state(stream), channel->parameters, seed,
                       &stream->messages);
}

int pcx_stream_emits(const pcx_kernels *kernels, const pcx_stream *stream) {
    return pcx_channel_type_of(kernels, stream->kind)->emits;
}

void pcx_draw(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits, void *out,
              size_t count) {
    pcx_random_bytes(kernels, &stream->messages, out, count * slot_for(bits));
    kernels->clear_padding(bits, out, count);
}

void pcx_corrupt(pcx_workspace *space, pcx_stream *stream, size_t bits, uint8_t *words,
                 size_t count) {
    const pcx_channel_type *type = pcx_channel_type_of(space->kernels, stream->kind);
    size_t mark = space->used;
    if (space->error)
        return;
    if (type->emits == PCX_BITS)
        type->corrupt(space, channel_state(stream), bits, words, count);
    else
        space->error = PCX_BAD_PLAN;
    space->used = mark;
}

int64_t pcx_transmit(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits,
                     const pcx_batch *in, const pcx_batch *out, size_t first, size_t count) {
    pcx_workspace space;
    pcx_open(&space, kernels);
    size_t tile = pcx_tile_words(bits, 0), end = first + count;
    for (size_t at = first; at < end && !space.error; at += tile, space.used = 0) {
        size_t words = smaller(tile, end - at);
        const uint8_t *sent = pcx_read(&space, in, bits, at, words);
        uint8_t *received = pcx_target(&space, out, bits, at, words);
        if (!space.error && received != sent)
            kernels->copy(sent, received, words * slot_for(bits));
        pcx_check(&space, in, bits, sent, words);
        pcx_corrupt(&space, stream, bits, received, words);
        pcx_write(&space, out, bits, at, words, received);
    }
    return pcx_close(&space, 0);
}

/* So many levels stay in the L1 cache between the loops that draw and convert them. */
enum { LEVELS_AT_ONCE = 2048 };

static void draw_levels(pcx_workspace *space, pcx_stream *stream, int32_t *levels, size_t count) {
    const pcx_channel_type *type = pcx_channel_type_of(space->kernels, stream->kind);
    size_t mark = space->used;
    if (space->error)
        return;
    if (type->emits == PCX_LLRS)
        type->draw_levels(space, channel_state(stream), levels, count);
    else
        space->error = PCX_BAD_PLAN;
    space->used = mark;
}

const int16_t *pcx_receive(pcx_workspace *space, pcx_stream *stream, int calibrated, size_t bits,
                           const uint8_t *words, uint8_t *signs, size_t count) {
    const pcx_kernels *kernels = space->kernels;
    pcx_llr_scale scale = calibrated ? stream->scales.calibrated : stream->scales.relative;
    int16_t *llrs = pcx_take(space, bits * count * sizeof *llrs);
    size_t mark = space->used;
    uint8_t *string = pcx_take(space, bytes_for(bits * count));
    int32_t *levels = pcx_take(space, LEVELS_AT_ONCE * sizeof *levels);
    if (space->error)
        return NULL;
    kernels->squeeze(bits, words, string, count);
    for (size_t at = 0; at < bits * count; at += LEVELS_AT_ONCE) {
        size_t size = smaller(LEVELS_AT_ONCE, bits * count - at);
        draw_levels(space, stream, levels, size);
        if (space->error)
            return NULL;
        kernels->levels_to_llrs(levels, string + at / 8, scale, llrs + at, size);
    }
    kernels->spread(bits, string, signs, count);
    space->used = mark;
    return llrs;
}

int64_t pcx_emit(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits, const pcx_batch *in,
                 int32_t *levels, float *llrs, size_t size, size_t first, size_t count) {
    pcx_workspace space;
    pcx_open(&space, kernels);
    size_t tile = pcx_tile_words(8 * (size_t)bits, bits), end = first + count;
    for (size_t word = first; word < end && !space.error; word += tile, space.used = 0) {
        size_t words = smaller(tile, end - word), start = word * bits;
        size_t stop = smaller(start + words * bits, size);
        const uint8_t *packed = pcx_read(&space, in, bits, word, words);
        const uint8_t *sent = pcx_unpack(&space, bits, packed, words);
        int32_t *scratch = pcx_take(&space, LEVELS_AT_ONCE * sizeof *scratch);
        pcx_check(&space, in, bits, packed, words);
        for (size_t at = start; at < stop; at += LEVELS_AT_ONCE) {
            size_t some = smaller(LEVELS_AT_ONCE, stop - at);
            int32_t *drawn = levels ? levels + at : scratch;
            draw_levels(&space, stream, drawn, some);
            if (space.error)
                break;
            kernels->sign_levels(drawn, sent + (at - start), some);
            if (llrs)
                kernels->levels_to_floats(drawn, stream->scales.unit, llrs + at, some);
        }
    }
    return pcx_close(&space, 0);
}
