/* This is the interface of the C core. cffi sees this file, and the header of each decoder and
 * channel that is in a registry.
 *
 * In a packed word, position i is bit i. A word of n bits fills a slot: the smallest of 1, 2, 4 or
 * 8 bytes that holds it, or past 64 bits as many 8-byte limbs as it needs. Slots are aligned to
 * min(slot, 8) bytes, and their spare bits are zero. Machines are little-endian.
 *
 * The caller checks sizes, and that inputs and outputs do not overlap. The core checks the values
 * in words as it reads them, and no value can take it outside a table. It has no mutable globals,
 * never prints and never aborts.
 *
 * The structures here are filled from plans, the Python objects that describe each map, decoder and
 * channel in full. They hold only numbers and pointers to data, and never pointers to code, so
 * tests/c/record.py can carry them to another machine. */
#ifndef PYCODES_H
#define PYCODES_H

#include <stddef.h>
#include <stdint.h>

/* A function that returns int64_t gives a count, or one of these errors. PCX_BAD_PLAN means that a
 * kind is zero or unknown, or that the core cannot run the plan as it was asked to. */
enum { PCX_NO_MEMORY = -1, PCX_BAD_VALUE = -2, PCX_BAD_PLAN = -3 };

/* A status says what a decoder did with a word. Later values are worse. */
enum { PCX_CLEAN, PCX_CORRECTED, PCX_AMBIGUOUS, PCX_FAILED };

/* A channel emits one of these, and a decoder takes one. */
enum { PCX_BITS, PCX_LLRS };

/* An LLR is an int16_t that is positive for a 0, negative for a 1, and zero only for an erasure.
 * Its size is at most PCX_LARGEST_LLR. Relative LLRs have a typical size of about PCX_TYPICAL_LLR.
 * Calibrated ones are true LLRs times PCX_LLR_ONE. */
enum { PCX_LARGEST_LLR = 32767, PCX_TYPICAL_LLR = 512, PCX_LLR_ONE = 256 };

/* Backends */

typedef struct pcx_kernels pcx_kernels;

/* Returns NULL unless the named backend is compiled in and this CPU can run it. */
const pcx_kernels *pcx_backend(const char *name);

/* Batches of words */

enum { PCX_PACKED, PCX_BITS8, PCX_BITS64, PCX_BYTES_LITTLE, PCX_BYTES_BIG, PCX_LLRS16 };

/* In every form but PCX_PACKED the words follow each other without gaps, and `size` counts the
 * array's items: bits past its end read as zero, and are not written. PCX_LLRS16 serves only as the
 * input of pcx_decode, and all of its items are there. */
typedef struct {
    int form;
    void *data;
    size_t size;
} pcx_batch;

/* Functions on batches handle words [first, first + count); in the forms of bytes, `first` is a
 * multiple of 8. */
int64_t pcx_convert(const pcx_kernels *kernels, uint32_t bits, const pcx_batch *in,
                    const pcx_batch *out, size_t first, size_t count);

/* These give the sums and the distances of packed words. `out` may be `a` or `b`, and then their
 * padding is not checked. `b_count` is `count`, or 1 to compare every word with the same one. */
int64_t pcx_xor(const pcx_kernels *kernels, uint32_t bits, const void *a, const void *b, void *out,
                size_t count);
int64_t pcx_distance(const pcx_kernels *kernels, uint32_t bits, const void *a, const void *b,
                     size_t b_count, int32_t *out, size_t count);

/* Affine maps over GF(2) */

enum {
    PCX_MATRIX = 1,
    PCX_REMAINDER,
    PCX_COPIED_RUNS,
    PCX_INTERLEAVED_MAP,
    PCX_CHAIN,
    PCX_CIRCUIT,
    PCX_BUTTERFLY
};

/* A run copies `length` neighbouring bits. A `fresh` run is the first to touch its limbs of the
 * output, and overwrites them whole. */
typedef struct {
    uint32_t source, target, length, fresh;
} pcx_run;

typedef struct pcx_map {
    int kind;
    uint32_t in_bits, out_bits;
    /* A matrix and a remainder have the image of every value of each group of input bits, in
     * limbs. */
    const uint64_t *table;
    uint32_t group_bits;
    /* A matrix with few outputs also has 32 bytes (a table for the low nibble, then one for the
     * high) for each output limb, input limb, input byte and output byte. For each pair of limbs,
     * `live` marks the pairs of bytes whose tables are not zero. */
    const uint8_t *shuffles;
    const uint64_t *live;
    /* If a matrix only picks neighbouring bits of a short word, this is where they begin, plus
     * one. */
    uint32_t slice;
    /* A remainder divides these input bits. With at most 128 outputs, it has the factors by which
     * carry-less products shorten the dividend. */
    uint32_t start, length;
    int descending;
    uint64_t factors[4];
    /* Copied runs come from the input, and from the inner map's output. The output needs zeros
     * first unless fresh runs cover every limb. */
    const pcx_run *runs, *inner_runs;
    uint32_t run_count, inner_run_count;
    int needs_zeros;
    /* The bits of each byte of the runs are then reversed if that is asked for. Last, a constant
     * may be added, of which `constant_limbs` limbs from `constant_start` on are not zero. */
    int mirrors_bytes;
    const uint64_t *constant;
    uint32_t constant_start, constant_limbs;
    /* Copied runs may have an inner map, and an interleaved map always has one. A chain applies
     * `inner` and then `outer`. */
    const struct pcx_map *inner, *outer;
    /* An interleaved map applies `inner` to `depth` parts, which are interleaved on one side and
     * lie end to end on the other. */
    uint32_t depth;
    int input_interleaved;
    /* A circuit's signals are its input bits and then its gates. Gate i is the sum of the earlier
     * signals terms[starts[i]] to terms[starts[i + 1] - 1]. Output bit j is signal outputs[j]. */
    const uint32_t *starts, *terms, *outputs;
    uint32_t gate_count;
    /* A butterfly uses `table` and `starts`, as kernels/butterfly.c describes. */
} pcx_map;

int64_t pcx_apply(const pcx_kernels *kernels, const pcx_map *map, const pcx_batch *in,
                  const pcx_batch *out, size_t first, size_t count);

/* Decoders */

/* Returns the kind of the decoder with this name in decoders/registry.h, or zero. */
int pcx_decoder_kind(const char *name);

typedef struct {
    int kind;
    uint32_t n, k;
    int can_fail;
    /* This is set if it needs calibrated LLRs. Otherwise it gets relative ones. */
    int calibrated;
    /* If this is not zero, it is the number of words that the decoder wants in a tile. */
    uint32_t tile_words;
    /* These take a message to its codeword, a word to its syndrome, and a codeword to its message.
     */
    const pcx_map *encoder, *checker, *reader;
    /* This points to the pcx_NAME_parameters in decoders/NAME.h. */
    const void *parameters;
} pcx_decoder;

/* Decodes words, and returns how many of them failed. Any output may be NULL. */
int64_t pcx_decode(const pcx_kernels *kernels, const pcx_decoder *decoder, const pcx_batch *in,
                   const pcx_batch *messages, const pcx_batch *codewords, uint8_t *status,
                   int32_t *errors, size_t first, size_t count);

/* Fills in the cosets of the given weight, in a table that decoders/coset_table.c describes. It
 * finds those that are reached from the lighter cosets in [first, last), or with `pull` those that
 * lie in that range themselves. */
void pcx_grow_cosets(uint32_t *cosets, const uint32_t *columns, uint32_t n, uint32_t weight,
                     int pull, uint32_t first, uint32_t last);

/* Finds the first of the nearest codewords to each word, its distance, and whether another is just
 * as near. */
void pcx_nearest(const pcx_kernels *kernels, const uint64_t *codewords, size_t codeword_count,
                 size_t limbs, const uint64_t *words, size_t count, int64_t *index,
                 int32_t *distance, uint8_t *tied);

/* Noise */

/* A dart is a uniformly random position in a block of bits. The number of darts in a block is
 * `least` plus an outcome of an alias table with `size` entries, which is a power of two. If `size`
 * is zero, there are no darts. */
enum { PCX_BLOCK_BITS = 8192, PCX_MOST_DARTS = 2048 };

typedef struct {
    const uint64_t *table;
    uint32_t size, least;
} pcx_dart_law;

/* A bit is set with chance digits / 2^depth, or else by a dart, and is then inverted if that is
 * asked for. With a depth of zero, each dart toggles its bit. */
typedef struct {
    uint32_t digits, depth;
    int inverted;
    pcx_dart_law darts;
} pcx_bit_law;

/* A soft channel draws an integer level for each bit. A scale takes the size of a level to that of
 * an LLR, which is min(size >> shift, largest) * factor >> PCX_FACTOR_BITS. */
enum { PCX_FACTOR_BITS = 12 };

typedef struct {
    uint32_t shift, largest, factor;
} pcx_llr_scale;

typedef struct {
    /* This is the true LLR of level 1. */
    float unit;
    pcx_llr_scale relative, calibrated;
} pcx_level_scales;

/* Returns the kind of the channel with this name in channels/registry.h, or zero. */
int pcx_channel_kind(const char *name);

typedef struct {
    int kind;
    /* This points to the pcx_NAME_parameters in channels/NAME.h. */
    const void *parameters;
    /* Only a channel that emits LLRs has these. */
    pcx_level_scales scales;
} pcx_channel;

/* A stream is the random state of one run through a channel. Each call but the last must take a
 * multiple of 8 words, and then the noise does not depend on how the words are split between calls.
 */
typedef struct pcx_stream pcx_stream;

/* These return the bytes of memory and the bytes of seed that a stream needs for a kind of channel,
 * or PCX_BAD_PLAN. */
int64_t pcx_stream_size(int kind);
int64_t pcx_seed_size(int kind);

/* Starts a stream in memory that is aligned to 8 bytes. The stream points into the channel's
 * tables, which must outlive it. The seed is copied, and needs no alignment. */
int64_t pcx_stream_start(const pcx_kernels *kernels, pcx_stream *stream, const pcx_channel *channel,
                         const uint8_t *seed);

int64_t pcx_transmit(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits,
                     const pcx_batch *in, const pcx_batch *out, size_t first, size_t count);

/* Sends words through a soft channel. One output is NULL, and the other has `size` items, past
 * which nothing is written. */
int64_t pcx_emit(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits, const pcx_batch *in,
                 int32_t *levels, float *llrs, size_t size, size_t first, size_t count);

/* Draws uniformly random packed words from the stream's generator of messages. */
void pcx_draw(const pcx_kernels *kernels, pcx_stream *stream, uint32_t bits, void *out,
              size_t count);

/* Simulation */

typedef struct {
    uint64_t failed, miscorrected, wrong_bits, wrong_bits_squared, wrong_messages, likelier;
} pcx_tally;

/* Draws, encodes, corrupts, decodes and compares. Word i is added to tallies[i / group]. */
int64_t pcx_simulate(const pcx_kernels *kernels, const pcx_decoder *decoder, pcx_stream *stream,
                     size_t first, size_t count, size_t group, pcx_tally *tallies);

/* Analysis */

/* Does Gauss-Jordan elimination on columns [first, last). It takes and returns the rank so far, and
 * appends to `pivots`. Here and below, rows are in limbs whatever their length. */
size_t pcx_eliminate(const pcx_kernels *kernels, uint64_t *rows, size_t row_count, size_t limbs,
                     size_t first, size_t last, size_t rank, int64_t *pivots);

/* Adds the weight of base + c to `histogram` (64 * limbs + 1 entries), for every sum c of rows.
 * There is at least one row. */
int64_t pcx_count_weights(const pcx_kernels *kernels, const uint64_t *base, const uint64_t *rows,
                          uint32_t row_count, size_t limbs, uint64_t *histogram);

/* This lists the sums of `size` rows, ordered by their first row. Those from row i on begin at
 * starts[i]. */
typedef struct {
    const uint64_t *rows, *sums;
    const int64_t *starts;
    uint32_t row_count, size;
    size_t limbs;
} pcx_row_sums;

/* Returns the least weight of `base` plus a sum of `choose` rows from `first` on. `choose` is at
 * least sums->size. */
int64_t pcx_lightest(const pcx_kernels *kernels, const pcx_row_sums *sums, const uint64_t *base,
                     uint32_t first, uint32_t choose);

/* Returns how many of those same sums have a weight of at most `most`. For the first `room` of
 * them it writes the rank of their rows among all the choices, in lexicographic order. */
int64_t pcx_light_sums(const pcx_kernels *kernels, const pcx_row_sums *sums, const uint64_t *base,
                       uint32_t first, uint32_t choose, uint32_t most, int64_t *ranks, size_t room);

#endif
