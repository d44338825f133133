/* This finds the roots of many locators at once, by evaluating them on the whole field.
 *
 * Each bit of a locator's value is a Boolean function of the m bits of x. Squaring is linear, so
 * x^j has no higher degree in those bits than j has ones. The function's algebraic normal form
 * therefore has few terms, and the Moebius transform takes that form to the table of all its
 * values. Unlike a Chien search, this costs little more for a long locator than for a short one. */
#ifndef PCX_DECODERS_BCH_SLICED_ROOTS_H
#define PCX_DECODERS_BCH_SLICED_ROOTS_H

#include "../kernels/moebius.h"
#include "bch_sliced_field.h"

/* Returns how many slices search_roots needs. */
PCX_INLINE size_t search_scratch(const pcx_bch_parameters *bch) {
    size_t m = bch->field.degree;
    return ((size_t)2 << m) + 16 * ((m + 3) / 4) * (bch->radius + 1);
}

/* Adds the normal form of the lowest bit of alpha^shift times the locator. For a term c alpha^e,
 * that is the sum of the bits of c that windows[e + shift], and every fourth one after it, marks.
 */
HELPER void add_normal_form(const pcx_bch_parameters *bch, size_t groups, const vec *tables,
                            size_t terms, size_t shift, vec *form) {
    const uint16_t *entry = bch->form_entries;
    const uint8_t *windows = bch->windows + shift;
    for (size_t j = 0; j < terms; j++, tables += 16 * groups) {
        for (const uint16_t *end = bch->form_entries + 2 * bch->form_ends[j]; entry < end;
             entry += 2) {
            vec *coefficient = form + entry[0], sum = *coefficient;
            for (size_t group = 0; group < groups; group++)
                sum = vec_xor(sum, picked(tables + 16 * group, windows[entry[1] + 4 * group]));
            *coefficient = sum;
        }
    }
}

/* Marks the points at which a function is 1, and clears its form. */
SEPARATE void mark_ones(vec *form, size_t size, vec *marks) {
    merge_values(BY_OR, form, size, marks);
}

/* Slice i of `errors` gets the words whose locator, of so many terms, points to position i. An
 * element z is zero just if the lowest bit of z alpha^shift is zero for every shift below m. */
SEPARATE void search_roots(const pcx_bch_parameters *bch, const vec *locator, size_t terms,
                           vec *scratch, vec *errors, size_t n) {
    size_t m = bch->field.degree, size = (size_t)1 << m, groups = (m + 3) / 4;
    vec *form = scratch, *nonzero = form + size, *tables = nonzero + size;
    memset(scratch, 0, 2 * size * sizeof *scratch);
    for (size_t j = 0; j < terms; j++)
        tabulate_sums(locator + j * m, m, tables + 16 * groups * j);
    for (size_t shift = 0; shift < m; shift++) {
        WITH_SMALL(GROUPS, groups, add_normal_form(bch, GROUPS, tables, terms, shift, form));
        mark_ones(form, size, nonzero);
    }
    for (size_t i = 0; i < n; i++)
        errors[i] = slice_not(nonzero[bch->points[i]]);
}

#endif
