/* This file says what a channel must provide, and what it may use. docs/noise.md defines the bits
 * that a seed gives, and they must never change by accident.
 *
 * A channel NAME is one line in registry.h and two files:
 *
 * NAME.h defines pcx_NAME_parameters, under the rules that decoders/decoder.h gives.
 *
 * NAME.c defines a static pcx_channel_type called NAME_channel, and ends with
 * PCX_EXPORT_CHANNEL(NAME). If it includes vectors.h, it is compiled for each instruction set, and
 * each backend gets its own copy. symmetric.c is the shortest model.
 */
#ifndef PCX_CHANNEL_H
#define PCX_CHANNEL_H

#include "../core.h"

/* A seed is a series of states for generators, of this many bytes each. Generator 0 draws the
 * messages, and the others belong to the channel. */
enum { GENERATOR_BYTES = 3 * ROW_BYTES };

/* A byte source gives bytes whose bits are set with chance digits / 2^depth. */
typedef struct {
    pcx_generator generator;
    uint32_t digits, depth;
    /* This is the latest row, whose last `left` bytes have not been used yet. */
    uint8_t spare[ROW_BYTES];
    size_t left;
} pcx_byte_source;

/* A bit source gives independent bits with any chance, by a pcx_bit_law. */
typedef struct {
    pcx_byte_source coarse;
    pcx_darts darts;
    int inverted;
} pcx_bit_source;

struct pcx_channel_type {
    /* This is PCX_BITS or PCX_LLRS. */
    int emits;
    /* These are the size of the channel's state, which is aligned to 8 bytes, and the size of the
     * seed that it reads, counting generator 0. They must be the same for every instruction set. */
    size_t state_bytes, seed_bytes;
    /* Fills in the state, and returns zero or PCX_BAD_PLAN. `messages` has already been started
     * from generator 0, and the channel may draw its first state from it. */
    int (*start)(const pcx_kernels *kernels, void *state, const void *parameters,
                 const uint8_t *seed, pcx_byte_source *messages);
    /* Adds noise to a tile of packed words. It may take scratch buffers from the workspace, which
     * are released when it returns. The noise must not depend on where tiles end, given that every
     * tile but the last has a multiple of 8 words. */
    void (*corrupt)(pcx_workspace *space, void *state, size_t bits, uint8_t *words, size_t count);
    /* A channel that emits LLRs sets this in place of `corrupt`. It draws the levels at which
     * `count` zeros would be received, and the core negates those of the ones. Every call but the
     * last draws a multiple of 8. */
    void (*draw_levels)(pcx_workspace *space, void *state, int32_t *levels, size_t count);
};

#define PCX_EXPORT_CHANNEL(name) PCX_SETS_OF_UNIT(PCX_CHANNEL_IN_SET, name)
#define PCX_CHANNEL_IN_SET(set, name)                                                              \
    const pcx_channel_type *PCX_NAME_IN_SET(set, name##_channel)(void) { return &name##_channel; }

/* Returns NULL for a kind that is not in the registry. */
const pcx_channel_type *pcx_channel_type_of(const pcx_kernels *kernels, int kind);

/* These three ask about and run the channel of a stream that has been started (noise.c). */
int pcx_stream_emits(const pcx_kernels *kernels, const pcx_stream *stream);
void pcx_corrupt(pcx_workspace *space, pcx_stream *stream, size_t bits, uint8_t *words,
                 size_t count);
/* Returns the LLRs of the words as they are received, in a scratch buffer. Their hard decisions go
 * to `signs`, as packed words, which needs slack. */
const int16_t *pcx_receive(pcx_workspace *space, pcx_stream *stream, int calibrated, size_t bits,
                           const uint8_t *words, uint8_t *signs, size_t count);

/* The remaining functions are in sources.c. */

/* Starts a source of uniform bytes from the generator of the seed with this number. */
void pcx_start_bytes(pcx_byte_source *source, const uint8_t *seed, size_t generator);
void pcx_random_bytes(const pcx_kernels *kernels, pcx_byte_source *source, void *target,
                      size_t bytes);

/* Starts a bit source from three generators of the seed, from `first_generator` on. Returns zero,
 * or PCX_BAD_PLAN if a block could get more than PCX_MOST_DARTS darts. */
int pcx_start_bits(pcx_bit_source *source, pcx_bit_law law, const uint8_t *seed,
                   size_t first_generator);
/* Returns the next bits of a source as a bit string, in a scratch buffer. */
uint8_t *pcx_draw_flips(pcx_workspace *space, pcx_bit_source *source, size_t bytes);
/* Adds a bit string in a scratch buffer to packed words. Position j of word i meets bit i * bits +
 * j. */
void pcx_add_flips(pcx_workspace *space, const uint8_t *flips, size_t bits, uint8_t *words,
                   size_t count);

#endif
