/* This decoder corrects a BCH code algebraically. The syndrome of a word is its remainder by a
 * generator with the 2 * designed roots alpha^first, alpha^(first + step), and so on. The code is
 * narrow-sense if `first` equals `step`. */
#ifndef PCX_DECODERS_BCH_H
#define PCX_DECODERS_BCH_H

#include "../pycodes.h"

/* This is GF(2^degree), whose nonzero elements number `order`. */
typedef struct {
    uint32_t degree, order;
    /* `exp` has 4 * order + 1 entries, which are zero from 2 * order on, and log[0] is 2 * order.
     * So exp[log[a] + log[b]] is the product even if a factor is zero, and needs no branch. */
    const uint16_t *exp;
    const uint32_t *log;
    /* solve[c] is a root y of y^2 + y = c, or zero if there is none. */
    const uint16_t *solve;
} pcx_field;

typedef struct {
    pcx_field field;
    /* The code is designed to correct `designed` errors, and the decoder corrects up to `radius`.
     */
    uint32_t designed, radius;
    uint32_t first, step;
    /* An error at the power i has the locator alpha^(step * i). Its logarithm over `log_divisor`,
     * times `inverse_step`, gives i back. */
    uint32_t log_divisor, inverse_step;
    /* If this is set, position 0 has the highest power of x. */
    int descending;
    /* This matrix takes a remainder to its power sums, of 16 bits each; in the narrow sense, only
     * to the odd ones. It may be NULL if `first` and `step` are 1. */
    const pcx_map *evaluator;
    /* This is set if those roots alone do not prove that a corrected word is a codeword. */
    int verify;
    /* Many words can be decoded at once if these are not NULL. For each bit of each odd power sum,
     * `sum_picks` marks the bits that it takes from each nibble of the remainder, padded to a
     * multiple of four nibbles. windows[e] has the lowest bits of alpha^e to alpha^(e + 3), for e
     * below order + 32. Both are shifted up by three bits. */
    const uint8_t *sum_picks, *windows;
    /* x^j is a sum of products of the bits of x, each times a power of alpha. An entry is a mask of
     * those bits and that exponent. The entries for j end at form_ends[j], for j up to the radius.
     */
    const uint16_t *form_entries;
    const uint32_t *form_ends;
    /* An error at position i makes points[i] a root of the locator. */
    const uint16_t *points;
    /* Decoding at once pays for this many damaged words, if each has few errors or many. */
    uint32_t least_if_few, least_if_many;
} pcx_bch_parameters;

#endif
