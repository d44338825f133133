/* This is the arithmetic of GF(2^m) on bit slices. An element is m slices, with the lowest power
 * first. */
#ifndef PCX_DECODERS_BCH_SLICED_FIELD_H
#define PCX_DECODERS_BCH_SLICED_FIELD_H

#include "../kernels/slicing.h"
#include "bch.h"

enum { MOST_FIELD_BITS = 16 };

/* Tabulates all 16 sums of each four slices. A product with a constant is then a few lookups. */
SEPARATE void tabulate_sums(const vec *slices, size_t count, vec *tables) {
    for (size_t first = 0; first < count; first += 4, tables += 16) {
        tables[0] = slice_of_zeros();
        for (size_t bit = 0; bit < 4; bit++) {
            vec slice = first + bit < count ? slices[first + bit] : slice_of_zeros();
            for (size_t i = 0; i < (size_t)1 << bit; i++)
                tables[((size_t)1 << bit) + i] = vec_xor(tables[i], slice);
        }
    }
}

/* A pick is eight times the index of an entry. An address can then scale it with no further step.
 */
HELPER vec picked(const vec *table, size_t pick) {
    return *(const vec *)((const uint8_t *)table + pick * (VEC_BYTES / 8));
}

/* With m a constant of at most 8, the factors stay in registers, and each column is stored once. */
HELPER void add_short_product(size_t m, const vec *a, const vec *b, vec *restrict product) {
    REPEAT(column, m, {
        vec low = product[column], high = product[m + column];
        REPEAT(i, m, {
            if (i < column + 1)
                low = vec_xor(low, vec_and(a[i], b[column - i]));
            else
                high = vec_xor(high, vec_and(a[i], b[m + column - i]));
        });
        product[column] = low;
        product[m + column] = high;
    });
}

/* Adds the product of two elements to 2m slices, which `reduce_product` takes back to the field. */
SEPARATE void add_product_of(size_t m, const vec *a, const vec *b, vec *restrict product) {
    switch (m) {
    case 6:
        add_short_product(6, a, b, product);
        return;
    case 7:
        add_short_product(7, a, b, product);
        return;
    case 8:
        add_short_product(8, a, b, product);
        return;
    }
    /* Two bits of `a` are taken at a time, which halves the stores. */
    for (size_t i = 0; i < m; i += 2, product += 2) {
        vec low = a[i], high = i + 1 < m ? a[i + 1] : slice_of_zeros(), carry = slice_of_zeros();
        for (size_t j = 0; j < m; j++) {
            product[j] = vec_xor(vec_xor(product[j], carry), vec_and(low, b[j]));
            carry = vec_and(high, b[j]);
        }
        product[m] = vec_xor(product[m], carry);
    }
}

/* Reduces a product modulo the field's polynomial, which has `count` terms below x^m. `is_small`
 * says that the count is a constant, so that the loops over those terms can be unrolled. */
HELPER void fold_product(int is_small, size_t count, const pcx_field *field, vec *product) {
    size_t m = field->degree, taps[MOST_FIELD_BITS];
    uint32_t rest = field->exp[m];
    REPEAT_OR_LOOP(is_small, i, count, taps[i] = lowest_one(rest), rest &= rest - 1);
    for (size_t shift = m - 1; shift--;) {
        vec *low = product + shift, top = low[m];
        low[m] = slice_of_zeros();
        REPEAT_OR_LOOP(is_small, i, count, low[taps[i]] = vec_xor(low[taps[i]], top));
    }
}

/* This also clears the product, for the next sum. Nearly every field in use is given by a trinomial
 * or a pentanomial. */
SEPARATE void reduce_product(const pcx_field *field, vec *restrict product, vec *element) {
    size_t m = field->degree, count = count_ones(field->exp[m]);
    if (count == 2)
        fold_product(1, 2, field, product);
    else if (count == 4)
        fold_product(1, 4, field, product);
    else
        fold_product(0, count, field, product);
    for (size_t i = 0; i < m; i++) {
        element[i] = product[i];
        product[i] = slice_of_zeros();
    }
}

#endif
