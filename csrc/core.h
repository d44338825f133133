/* What the files of the core share.
 *
 * Batches are cut into tiles that fit the L1 cache, and each tile passes through a few kernels.
 * The kernels (kernels/) are compiled once for each instruction set; the code that chains them is
 * compiled once.
 */
#ifndef PCX_CORE_H
#define PCX_CORE_H

#include "bits.h"
#include "pycodes.h"

#if defined(__MINGW32__)
/* No vector backend: MinGW misaligns the vectors that it spills to the stack. */
#elif defined(__x86_64__) || defined(_M_X64) && !defined(_M_ARM64EC)
#define PCX_HAS_AVX2 1
#ifndef __APPLE__
#define PCX_HAS_AVX512 1 /* macOS hides the AVX-512 state until its first use */
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#define PCX_HAS_NEON 1
#endif

/* Eight SFC64 generators. A row is one output of each: 64 bytes. */
enum { ROW_BYTES = 64, ROW_LIMBS = 8 };

typedef struct {
    uint64_t a[ROW_LIMBS], b[ROW_LIMBS], c[ROW_LIMBS], counter;
} pcx_generator;

/* throw_darts divides by multiplying, which is exact for words up to this long. */
enum { LONGEST_DART_TARGET = 1 << 14 };

/* The darts of the current block, of which `passed` bits are behind us. */
typedef struct {
    pcx_generator counter, thrower;
    pcx_dart_law law;
    uint64_t draws[ROW_LIMBS];
    size_t next_draw, count, passed;
    uint16_t darts[PCX_MOST_DARTS];
} pcx_darts;

typedef struct {
    const uint8_t *received;
    uint8_t *messages, *codewords, *status; /* each may be NULL */
    size_t count;
} pcx_tile;

/* count_distances counts short words in pairs, which halves the increments. The pair of distances
 * (a, b) is at a * pair_stride + b, and the list's length is even. */
enum { MOST_PAIRED_LIMBS = 2 };
PCX_INLINE size_t pair_stride(size_t limbs) { return 72 * limbs; }

/* Kernels handle exactly `count` words, unless they say that they need a scratch buffer's slack. */
struct pcx_kernels {
    /* arithmetic.h */
    void (*copy)(const uint8_t *in, uint8_t *out, size_t bytes);
    void (*add)(const uint8_t *a, const uint8_t *b, uint8_t *out, size_t bytes);
    void (*distance)(size_t slot, const uint8_t *a, const uint8_t *b, size_t b_step, int32_t *out,
                     size_t count);
    void (*clear_padding)(size_t bits, uint8_t *words, size_t count);
    int (*has_padding)(size_t bits, const uint8_t *words, size_t count);
    /* scan.h */
    size_t (*find_nonzero)(size_t slot, const uint8_t *words, size_t count, uint32_t *found);
    size_t (*count_failed)(const uint8_t *status, size_t count);
    /* streams.h */
    int (*gather_bits8)(const uint8_t *bits, uint8_t *stream, size_t count);
    int (*gather_bits64)(const uint64_t *bits, uint8_t *stream, size_t count);
    void (*scatter_bits)(const uint8_t *stream, uint8_t *bits, size_t count);
    void (*mirror_bytes)(const uint8_t *in, uint8_t *out, size_t bytes);
    /* slots.h */
    void (*spread)(size_t bits, const uint8_t *stream, uint8_t *words, size_t count);
    void (*squeeze)(size_t bits, const uint8_t *words, uint8_t *stream, size_t count);
    void (*resize)(size_t in_slot, const uint8_t *in, size_t out_slot, uint8_t *out, size_t count);
    /* matrix.h, remainder.h, runs.h, lookup.h */
    void (*matrix)(const pcx_map *map, const uint8_t *in, uint8_t *out, size_t count);
    void (*remainder)(const pcx_map *map, const uint64_t *in, uint64_t *out, size_t count);
    void (*add_run)(pcx_run run, const uint8_t *in, size_t in_slot, uint64_t *out, size_t out_limbs,
                    size_t count);
    void (*patch)(const pcx_decoder *decoder, const uint8_t *syndromes, pcx_tile tile);
    size_t (*decode_in_registers)(const pcx_decoder *decoder, pcx_tile tile);
    /* random.h */
    void (*random_rows)(pcx_generator *generator, uint32_t digits, uint32_t depth, uint8_t *out,
                        size_t rows);
    void (*throw_darts)(pcx_darts *darts, int toggle, size_t bits, uint8_t *words, size_t count);
    /* votes.h */
    void (*majority)(const pcx_decoder *decoder, const uint64_t *words, uint64_t *messages,
                     uint8_t *status, size_t count);
    void (*reed)(const pcx_decoder *decoder, uint64_t *words, uint8_t *status, size_t count,
                 uint64_t *scratch);
    /* weights.h */
    uint32_t (*least_distance)(const uint64_t *word, const uint64_t *list, size_t count,
                               size_t limbs);
    size_t (*next_at_distance)(const uint64_t *word, const uint64_t *list, size_t first,
                               size_t count, size_t limbs, uint32_t distance);
    void (*count_distances)(const uint64_t *word, const uint64_t *list, size_t count, size_t limbs,
                            uint64_t *counts);
    void (*tally)(size_t slot, const uint8_t *differences, const uint32_t *found, size_t count,
                  const uint8_t *status, pcx_tally *tally);
};

extern const pcx_kernels pcx_kernels_portable, pcx_kernels_avx2, pcx_kernels_avx512,
    pcx_kernels_neon;

/* workspace.c: a stack of scratch buffers that one call reuses for all its tiles. */

enum { WORKSPACE_DEPTH = 64, SCRATCH_SLACK = 128 };

typedef struct {
    const pcx_kernels *kernels;
    size_t used, opened; /* to release buffers, set `used` back to what it was */
    int error;
    struct {
        void *block;
        size_t capacity;
    } buffers[WORKSPACE_DEPTH];
} pcx_workspace;

void pcx_open(pcx_workspace *space, const pcx_kernels *kernels);
/* Returns the error, if there was one, and otherwise `result`. */
int64_t pcx_close(pcx_workspace *space, int64_t result);
/* An aligned buffer with SCRATCH_SLACK bytes to spare. On failure, sets `error`: check it. */
void *pcx_take(pcx_workspace *space, size_t bytes);
/* Words in a tile: a multiple of 64. */
size_t pcx_tile_words(size_t widest_bits);

/* batch.c */

/* A tile of a batch as packed words: the caller's own memory, or a scratch buffer. */
const uint8_t *pcx_read(pcx_workspace *space, const pcx_batch *batch, size_t bits, size_t first,
                        size_t count);
/* Checks a packed tile's padding. It comes after the work on the tile, which padding cannot harm,
 * so that the wait for memory overlaps with that work. */
void pcx_check(pcx_workspace *space, const pcx_batch *batch, size_t bits, const uint8_t *words,
               size_t count);
/* Where to build a tile of output. */
uint8_t *pcx_target(pcx_workspace *space, const pcx_batch *batch, size_t bits, size_t first,
                    size_t count);
void pcx_write(pcx_workspace *space, const pcx_batch *batch, size_t bits, size_t first,
               size_t count, const uint8_t *words);
/* Words as limbs: themselves if they are that wide already. */
const uint64_t *pcx_as_limbs(pcx_workspace *space, size_t bits, const uint8_t *words, size_t count);
/* Where to build limbs that pcx_from_limbs then puts in `words`. */
uint64_t *pcx_limb_target(pcx_workspace *space, size_t bits, uint8_t *words, size_t count);
void pcx_from_limbs(pcx_workspace *space, size_t bits, const uint64_t *limbs, uint8_t *words,
                    size_t count);

/* map.c */

void pcx_map_tile(pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out,
                  size_t count);

/* weave.c: a long word is `depth` short words, bit by bit in turn (woven) or end to end. */

uint8_t *pcx_split(pcx_workspace *space, size_t bits, size_t depth, int woven,
                   const uint8_t *long_words, size_t count);
void pcx_join(pcx_workspace *space, size_t bits, size_t depth, int woven,
              const uint8_t *short_words, uint8_t *long_words, size_t count);

/* decode.c and decoders/ */

void pcx_decode_tile(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);

/* The syndromes of a tile, and which of them are not zero. */
typedef struct {
    uint8_t *syndromes;
    uint32_t *found;
    size_t count;
} pcx_suspects;

/* Also marks every word clean. */
pcx_suspects pcx_find_suspects(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);

/* These two fill whichever outputs the tile has. */
void pcx_decode_direct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);
void pcx_decode_majority(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);

/* These correct `codewords`, which starts as a copy of `received`, and fill `status`. */
void pcx_correct_table(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);
void pcx_correct_search(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);
void pcx_correct_bch(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);
void pcx_correct_reed(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);
void pcx_correct_interleaved(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);
void pcx_correct_shortened(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile);

/* decoders/roots.c */

size_t pcx_roots_scratch(const pcx_field *field, size_t degree);
/* Whether the monic polynomial has `degree` distinct nonzero roots; if so, lists them. */
int pcx_find_roots(const pcx_field *field, const uint32_t *polynomial, size_t degree,
                   uint32_t *roots, uint32_t *scratch);

/* noise.c */

void pcx_corrupt(pcx_workspace *space, pcx_stream *stream, size_t bits, uint8_t *words,
                 size_t count);

#endif
