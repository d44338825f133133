/* This file declares what the sources of the core share.
 *
 * A batch of words is cut into tiles that fit the L1 cache, and each tile passes through a few
 * kernels before the next is read. The kernels are listed in kernels.h, and are compiled once for
 * each instruction set. The code that chains them is compiled once. */
#ifndef PCX_CORE_H
#define PCX_CORE_H

#include "bits.h"
#include "instruction_sets.h"
#include "pycodes.h"

/* A generator is eight independent lanes of SFC64. A row is one output of each lane. */
enum { ROW_BYTES = 64, ROW_LIMBS = 8 };

typedef struct {
    uint64_t a[ROW_LIMBS], b[ROW_LIMBS], c[ROW_LIMBS], counter;
} pcx_generator;

/* throw_darts divides by multiplying, which is exact only for words of up to this many bits. */
enum { LONGEST_DART_TARGET = 1 << 14 };

/* This holds the `count` darts of the current block, whose first `passed` bits have been used.
 * `counter` draws how many darts each block gets, a row of `draws` at a time, and `thrower` draws
 * their positions. */
typedef struct {
    pcx_generator counter, thrower;
    pcx_dart_law law;
    uint64_t draws[ROW_LIMBS];
    size_t next_draw, count, passed;
    uint16_t darts[PCX_MOST_DARTS];
} pcx_darts;

/* count_distances counts short words in pairs, which halves the number of increments. The count for
 * the pair of distances (a, b) is at a * pair_stride + b, and the length of the list must be
 * even. */
enum { MOST_PAIRED_LIMBS = 2 };
PCX_INLINE size_t pair_stride(size_t limbs) { return 72 * limbs; }

/* transpose_matrices reads up to this many limbs before and after its buffers. */
enum { TRANSPOSE_MARGIN = 32 };

typedef struct pcx_workspace pcx_workspace;

#include "kernels.h"

/* A workspace (workspace.c) is a stack of scratch buffers that one call reuses for all its tiles.
 * Buffers come from the arena while they fit in it, so a call on a few words needs no malloc. */

enum { WORKSPACE_DEPTH = 64, SCRATCH_SLACK = 128, ARENA_BYTES = 8192 };

struct pcx_workspace {
    const pcx_kernels *kernels;
    /* `used` buffers are taken. To release the latest ones, set it back to an earlier value. */
    size_t used;
    /* Once this is set, the functions that take a workspace do nothing more. */
    int error;
    /* Only the first `opened` entries of `buffers` have been initialised. */
    size_t opened;
    struct {
        void *block;
        size_t capacity, arena_end;
    } buffers[WORKSPACE_DEPTH];
    uint8_t arena[ARENA_BYTES];
};

void pcx_open(pcx_workspace *space, const pcx_kernels *kernels);
/* Frees the buffers. Returns the error if there was one, and otherwise `result`. */
int64_t pcx_close(pcx_workspace *space, int64_t result);
/* Returns a buffer that is aligned to 64 bytes, and is followed by SCRATCH_SLACK spare bytes. On
 * failure it sets `error`, which must be checked before the buffer is used. */
void *pcx_take(pcx_workspace *space, size_t bytes);
/* Returns how many words make a tile, if each also needs so many bytes of scratch memory. The
 * number is a multiple of 8, so it has no effect on the noise. */
size_t pcx_tile_words(size_t widest_bits, size_t scratch_per_word);

/* These functions of batch.c move tiles between the caller's batches and packed words. */

/* Returns a tile of a batch as packed words, in the caller's own memory or in a scratch buffer. */
const uint8_t *pcx_read(pcx_workspace *space, const pcx_batch *batch, size_t bits, size_t first,
                        size_t count);
/* Checks the padding of a packed tile. Call it after the work on the tile, which bad padding cannot
 * harm, because by then the tile is in the cache. */
void pcx_check(pcx_workspace *space, const pcx_batch *batch, size_t bits, const uint8_t *words,
               size_t count);
/* Returns the place in which to build a tile of output, which pcx_write then delivers. */
uint8_t *pcx_target(pcx_workspace *space, const pcx_batch *batch, size_t bits, size_t first,
                    size_t count);
void pcx_write(pcx_workspace *space, const pcx_batch *batch, size_t bits, size_t first,
               size_t count, const uint8_t *words);
/* Returns words as limbs. They are copied only if their slots are narrower than a limb. */
const uint64_t *pcx_as_limbs(pcx_workspace *space, size_t bits, const uint8_t *words, size_t count);
/* Returns the place in which to build limbs, which pcx_from_limbs then puts in `words`. */
uint64_t *pcx_limb_target(pcx_workspace *space, size_t bits, uint8_t *words, size_t count);
void pcx_from_limbs(pcx_workspace *space, size_t bits, const uint64_t *limbs, uint8_t *words,
                    size_t count);
/* Returns the scratch memory that pcx_as_limbs or pcx_limb_target needs for each word. */
PCX_INLINE size_t pcx_limb_scratch(size_t bits) { return slot_for(bits) < 8 ? 8 : 0; }

/* These functions of soft.c return scratch buffers. LLRs and unpacked bits lie end to end, `bits`
 * for each word. */

/* Returns one byte for each bit of the packed words. */
uint8_t *pcx_unpack(pcx_workspace *space, size_t bits, const uint8_t *words, size_t count);
/* Returns the hard decisions as packed words. An erasure reads as 0. */
const uint8_t *pcx_signs(pcx_workspace *space, size_t bits, const int16_t *llrs, size_t count);
/* Returns LLRs that take the bits of packed words as equally reliable. */
const int16_t *pcx_llrs_of(pcx_workspace *space, size_t bits, const uint8_t *words, size_t count);
const int16_t *pcx_read_llrs(pcx_workspace *space, const pcx_batch *batch, size_t bits,
                             size_t first, size_t count);

/* Applies a map to a tile of packed words (map.c). */
void pcx_map_tile(pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out,
                  size_t count);

/* These functions of interleave.c convert between `count` long words and `depth` times as many
 * short words of `bits` bits. Within a long word, the short ones are interleaved bit by bit, or
 * else lie end to end. The short words are in a scratch buffer. */
uint8_t *pcx_split(pcx_workspace *space, size_t bits, size_t depth, int interleaved,
                   const uint8_t *long_words, size_t count);
void pcx_join(pcx_workspace *space, size_t bits, size_t depth, int interleaved,
              const uint8_t *short_words, uint8_t *long_words, size_t count);

#endif
