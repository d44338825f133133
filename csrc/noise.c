/* Channels. docs/noise.md defines the bits that a seed gives; they must not change by accident. */
#include "core.h"

/* Bytes whose bits are set with chance digits / 2^depth. */
typedef struct {
    pcx_generator generator;
    uint32_t digits, depth;
    uint8_t spare[ROW_BYTES]; /* the last row, of which `left` bytes are still unused */
    size_t left;
} byte_source;

typedef struct {
    byte_source coarse;
    pcx_darts darts;
    int inverted;
} bit_source;

/* A stay in one state is a series of spells. The last is followed by a change. */
typedef struct {
    byte_source draws;
    pcx_stay_law law;
} stay_source;

struct pcx_stream {
    int kind, state;
    uint32_t weight;
    byte_source messages;
    bit_source flips[2];
    stay_source stays[2];
    uint64_t spell; /* bits left of it */
    int changes;
};

enum { GOOD, BAD, GENERATOR_LIMBS = 3 * ROW_LIMBS };

static void seed_generator(pcx_generator *generator, const uint64_t *seed) {
    memcpy(generator->a, seed, ROW_BYTES);
    memcpy(generator->b, seed + ROW_LIMBS, ROW_BYTES);
    memcpy(generator->c, seed + 2 * ROW_LIMBS, ROW_BYTES);
    generator->counter = 1;
}

static void start_bytes(byte_source *source, uint32_t digits, uint32_t depth,
                        const uint64_t *seed) {
    seed_generator(&source->generator, seed);
    source->digits = digits;
    source->depth = depth;
    source->left = 0;
}

static void start_bits(bit_source *source, pcx_bit_law law, const uint64_t *seed) {
    start_bytes(&source->coarse, law.digits, law.depth, seed);
    seed_generator(&source->darts.counter, seed + GENERATOR_LIMBS);
    seed_generator(&source->darts.thrower, seed + 2 * GENERATOR_LIMBS);
    source->darts.law = law.darts;
    source->darts.next_draw = ROW_LIMBS;
    source->darts.passed = PCX_BLOCK_BITS;
    source->inverted = law.inverted;
}

static void start_stays(stay_source *source, pcx_stay_law law, const uint64_t *seed) {
    start_bytes(&source->draws, 1, 1, seed);
    source->law = law;
}

static void take_bytes(const pcx_kernels *kernels, byte_source *source, void *target,
                       size_t bytes) {
    uint8_t *out = target;
    size_t reused = smaller(bytes, source->left);
    memcpy(out, source->spare + ROW_BYTES - source->left, reused);
    source->left -= reused;
    size_t rows = (bytes - reused) / ROW_BYTES, tail = (bytes - reused) % ROW_BYTES;
    kernels->random_rows(&source->generator, source->digits, source->depth, out + reused, rows);
    if (tail) {
        kernels->random_rows(&source->generator, source->digits, source->depth, source->spare, 1);
        memcpy(out + bytes - tail, source->spare, tail);
        source->left = ROW_BYTES - tail;
    }
}

size_t pcx_stream_size(void) { return sizeof(pcx_stream); }

void pcx_stream_start(const pcx_kernels *kernels, pcx_stream *stream, const pcx_channel *channel,
                      const uint64_t *seed) {
    stream->kind = channel->kind;
    stream->weight = channel->weight;
    start_bytes(&stream->messages, 1, 1, seed);
    start_bits(&stream->flips[GOOD], channel->good, seed + GENERATOR_LIMBS);
    if (channel->kind == PCX_BURST) {
        uint64_t draw;
        start_bits(&stream->flips[BAD], channel->bad, seed + 4 * GENERATOR_LIMBS);
        start_stays(&stream->stays[GOOD], channel->leave_good, seed + 7 * GENERATOR_LIMBS);
        start_stays(&stream->stays[BAD], channel->leave_bad, seed + 8 * GENERATOR_LIMBS);
        stream->spell = stream->changes = 0;
        take_bytes(kernels, &stream->messages, &draw, sizeof draw);
        stream->state = draw >> 1 < channel->start_bad;
    }
}

void pcx_draw(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits, void *out,
              size_t count) {
    take_bytes(kernels, &stream->messages, out, count * slot_for(bits));
    kernels->clear_padding(bits, out, count);
}

static uint8_t *draw_flips(pcx_workspace *space, bit_source *source, size_t bytes) {
    uint8_t *flips = pcx_take(space, bytes);
    if (space->error)
        return NULL;
    if (source->coarse.depth)
        take_bytes(space->kernels, &source->coarse, flips, bytes);
    else
        memset(flips, 0, bytes);
    space->kernels->throw_darts(&source->darts, !source->coarse.depth, 8, flips, bytes);
    if (source->inverted)
        for (size_t i = 0; i < bytes; i++)
            flips[i] = (uint8_t)~flips[i];
    return flips;
}

static void copy_span(const uint64_t *from, uint64_t *to, size_t start, size_t end) {
    for (size_t limb = start / 64; limb * 64 < end; limb++) {
        uint64_t mask = low_mask(end - limb * 64) & ~low_mask(limb == start / 64 ? start % 64 : 0);
        to[limb] ^= (to[limb] ^ from[limb]) & mask;
    }
}

/* A top digit of 255 stands for a spell of the greatest length, with no change after it. */
static void next_spell(const pcx_kernels *kernels, pcx_stream *stream) {
    stream->state ^= stream->changes;
    stay_source *source = &stream->stays[stream->state];
    uint64_t length = 0, longest = 0, draw;
    for (size_t level = 0; level < source->law.levels; level++) {
        take_bytes(kernels, &source->draws, &draw, sizeof draw);
        length = length << 8 | alias_outcome(source->law.tables + 256 * level, 256, draw);
        longest = level ? longest << 8 : 255;
    }
    stream->changes = length < longest;
    stream->spell = stream->changes ? length + 1 : longest ? longest : UINT64_MAX;
}

/* Draws flips for both states, and keeps the bad ones wherever the chain is in the bad state. */
static uint8_t *draw_bursts(pcx_workspace *space, pcx_stream *stream, size_t bytes) {
    uint8_t *flips = draw_flips(space, &stream->flips[GOOD], bytes);
    uint8_t *bad_flips = draw_flips(space, &stream->flips[BAD], bytes);
    for (size_t at = 0, end = 8 * bytes; at < end && !space->error;) {
        if (!stream->spell)
            next_spell(space->kernels, stream);
        size_t span = stream->spell < end - at ? (size_t)stream->spell : end - at;
        if (stream->state == BAD)
            copy_span((const uint64_t *)bad_flips, (uint64_t *)flips, at, at + span);
        stream->spell -= span;
        at += span;
    }
    return flips;
}

/* floor(draw * bound / 2^64) */
static size_t scale_draw(uint64_t draw, uint64_t bound) {
    return (size_t)(((draw >> 32) * bound + ((draw & UINT32_MAX) * bound >> 32)) >> 32);
}

/* Floyd's sampling: one draw for each flip, and every set of positions equally likely. */
static uint8_t *draw_patterns(pcx_workspace *space, pcx_stream *stream, size_t bits, size_t count) {
    enum { DRAWS = 256 };
    uint64_t draws[DRAWS];
    size_t slot = slot_for(bits), next = DRAWS, unused = count * stream->weight;
    uint8_t *patterns = pcx_take(space, count * slot);
    if (space->error)
        return NULL;
    memset(patterns, 0, count * slot);
    for (uint8_t *pattern = patterns; unused; pattern += slot) {
        for (size_t last = bits - stream->weight; last < bits; last++, unused--) {
            if (next == DRAWS) {
                size_t bytes = 8 * smaller(DRAWS, unused);
                take_bytes(space->kernels, &stream->flips[GOOD].coarse, draws, bytes);
                next = 0;
            }
            size_t position = scale_draw(draws[next++], last + 1);
            flip_bit(pattern, pattern[position / 8] >> position % 8 & 1 ? last : position);
        }
    }
    return patterns;
}

static uint8_t *draw_noise(pcx_workspace *space, pcx_stream *stream, size_t bits, size_t count) {
    if (stream->kind == PCX_FIXED_WEIGHT)
        return draw_patterns(space, stream, bits, count);
    size_t bytes = bytes_for(bits * count);
    uint8_t *flips = stream->kind == PCX_BURST ? draw_bursts(space, stream, bytes)
                                               : draw_flips(space, &stream->flips[GOOD], bytes);
    if (bits == 8 * slot_for(bits))
        return flips;
    uint8_t *patterns = pcx_take(space, count * slot_for(bits));
    if (!space->error)
        space->kernels->spread(bits, flips, patterns, count);
    return patterns;
}

void pcx_corrupt(pcx_workspace *space, pcx_stream *stream, size_t bits, uint8_t *words,
                 size_t count) {
    bit_source *source = &stream->flips[GOOD];
    size_t mark = space->used;
    if (space->error)
        return;
    if (stream->kind == PCX_BSC && !source->coarse.depth && !source->inverted &&
        bits <= LONGEST_DART_TARGET) {
        space->kernels->throw_darts(&source->darts, 1, bits, words, count);
        return;
    }
    uint8_t *patterns = draw_noise(space, stream, bits, count);
    if (!space->error)
        space->kernels->add(words, patterns, words, count * slot_for(bits));
    space->used = mark;
}

int64_t pcx_transmit(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits,
                     const pcx_batch *in, const pcx_batch *out, size_t first, size_t count) {
    pcx_workspace space;
    pcx_open(&space, kernels);
    size_t tile = pcx_tile_words(bits), end = first + count;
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
