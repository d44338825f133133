/* This file lists the kernels: the inner loops, which are compiled once for each instruction set.
 * core.h includes it.
 *
 * Each entry gives a kernel's result, name and parameters. The list makes both the prototypes and
 * the table that is a backend, so a new kernel needs only its entry here and its definition in
 * kernels/, where it is also described. Code that is compiled once calls `kernels->copy(...)`, and
 * code that includes vectors.h may call `FOR_SET(copy)(...)` directly. A loop that only one
 * decoder or channel needs is not listed here, but stays in the file of that decoder or channel.
 *
 * A kernel touches exactly `count` words, unless it says that it needs slack: the SCRATCH_SLACK
 * spare bytes that follow every scratch buffer.
 */
#ifndef PCX_KERNELS_H
#define PCX_KERNELS_H

/* clang-format off */
#define PCX_KERNEL_LIST(X, set)                                                                    \
    /* kernels/words.c */                                                                          \
    X(set, void, copy, (const uint8_t *in, uint8_t *out, size_t bytes))                            \
    X(set, void, add, (const uint8_t *a, const uint8_t *b, uint8_t *out, size_t bytes))            \
    X(set, void, distance,                                                                         \
      (size_t slot, const uint8_t *a, const uint8_t *b, size_t b_step, int32_t *out,               \
       size_t count))                                                                              \
    X(set, void, clear_padding, (size_t bits, uint8_t *words, size_t count))                       \
    X(set, int, has_padding, (size_t bits, const uint8_t *words, size_t count))                    \
    X(set, size_t, find_nonzero,                                                                   \
      (size_t slot, const uint8_t *words, size_t count, uint32_t *found))                          \
    X(set, size_t, count_failed, (const uint8_t *status, size_t count))                            \
    /* kernels/forms.c */                                                                          \
    X(set, int, gather_bits8, (const uint8_t *bits, uint8_t *string, size_t count))                \
    X(set, int, gather_bits64, (const uint64_t *bits, uint8_t *string, size_t count))              \
    X(set, void, scatter_bits, (const uint8_t *string, uint8_t *bits, size_t count))               \
    X(set, void, mirror_bytes, (const uint8_t *in, uint8_t *out, size_t bytes))                    \
    X(set, void, spread, (size_t bits, const uint8_t *string, uint8_t *words, size_t count))       \
    X(set, void, squeeze, (size_t bits, const uint8_t *words, uint8_t *string, size_t count))      \
    X(set, void, resize,                                                                           \
      (size_t in_slot, const uint8_t *in, size_t out_slot, uint8_t *out, size_t count))            \
    /* kernels/llrs.c */                                                                           \
    X(set, void, levels_to_llrs,                                                                   \
      (const int32_t *levels, uint8_t *string, pcx_llr_scale scale, int16_t *llrs, size_t count))  \
    X(set, void, sign_levels, (int32_t *levels, const uint8_t *bits, size_t count))                \
    X(set, void, levels_to_floats, (const int32_t *levels, float unit, float *llrs, size_t count)) \
    X(set, void, llr_signs, (const int16_t *llrs, uint8_t *bits, size_t count))                    \
    X(set, void, bits_to_llrs, (const uint8_t *bits, int16_t *llrs, size_t count))                 \
    /* kernels/matrix.c */                                                                         \
    X(set, void, matrix, (const pcx_map *map, const uint8_t *in, uint8_t *out, size_t count))      \
    /* kernels/butterfly.c */                                                                      \
    X(set, void, apply_butterfly,                                                                  \
      (pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out, size_t count))   \
    /* kernels/circuit.c */                                                                        \
    X(set, void, apply_circuit,                                                                    \
      (pcx_workspace *space, const pcx_map *map, const uint8_t *in, uint8_t *out, size_t count))   \
    /* kernels/remainder.c */                                                                      \
    X(set, void, remainder, (const pcx_map *map, const uint64_t *in, uint64_t *out, size_t count)) \
    /* kernels/runs.c */                                                                           \
    X(set, void, add_run,                                                                          \
      (pcx_run run, const uint8_t *in, size_t in_slot, uint64_t *out, size_t out_limbs,            \
       size_t count))                                                                              \
    /* kernels/transpose.c */                                                                      \
    X(set, uint64_t *, transpose_matrices,                                                         \
      (size_t row_digits, size_t column_digits, uint64_t *in, uint64_t *spare, size_t limbs))      \
    /* kernels/random.c */                                                                         \
    X(set, void, random_rows,                                                                      \
      (pcx_generator *generator, uint32_t digits, uint32_t depth, uint8_t *out, size_t rows))      \
    X(set, void, throw_darts,                                                                      \
      (pcx_darts *darts, int toggle, size_t bits, uint8_t *words, size_t count))                   \
    /* kernels/weights.c */                                                                        \
    X(set, uint32_t, least_distance,                                                               \
      (const uint64_t *word, const uint64_t *list, size_t count, size_t limbs))                    \
    X(set, size_t, next_at_distance,                                                               \
      (const uint64_t *word, const uint64_t *list, size_t first, size_t count, size_t limbs,       \
       uint32_t wanted))                                                                           \
    X(set, size_t, find_within,                                                                    \
      (const uint64_t *word, const uint64_t *list, size_t count, size_t limbs, uint32_t most,      \
       uint32_t *found))                                                                           \
    X(set, void, count_distances,                                                                  \
      (const uint64_t *word, const uint64_t *list, size_t count, size_t limbs, uint64_t *counts))  \
    X(set, void, tally,                                                                            \
      (size_t slot, const uint8_t *differences, const uint32_t *found, size_t count,               \
       const uint8_t *status, pcx_tally *tally))
/* clang-format on */

/* The name is joined in a second step, so that `set` may itself be a macro. */
#define PCX_NAME_IN_SET(set, name) PCX_JOIN_NAME(set, name)
#define PCX_JOIN_NAME(set, name) pcx_##name##_##set

#define PCX_DECLARE_KERNEL(set, result, name, parameters)                                          \
    result PCX_NAME_IN_SET(set, name) parameters;
#define PCX_KERNEL_FIELD(set, result, name, parameters) result(*name) parameters;

/* PCX_SETS_OF_UNIT(X, name) expands to X(set, name) for each set that the current source serves. A
 * source that is compiled once serves them all, and vectors.h narrows this to a single set. */
#define PCX_SETS_OF_UNIT PCX_EACH_SET

typedef struct pcx_decoder_type pcx_decoder_type;
typedef struct pcx_channel_type pcx_channel_type;
typedef const pcx_decoder_type *pcx_decoder_entry(void);
typedef const pcx_channel_type *pcx_channel_entry(void);

/* A backend has the kernels, the decoders and the channels of one instruction set. */
struct pcx_kernels {
    pcx_decoder_entry *const *decoders;
    pcx_channel_entry *const *channels;
    PCX_KERNEL_LIST(PCX_KERNEL_FIELD, any)
};

#define PCX_DECLARE_BACKEND(set, name) extern const pcx_kernels PCX_NAME_IN_SET(set, name);
PCX_EACH_SET(PCX_DECLARE_BACKEND, kernels)

#endif
