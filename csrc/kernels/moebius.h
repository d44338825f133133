/* The Moebius transform takes the algebraic normal form of a Boolean function to the table of its
 * values. Here each entry is a bit slice, and three variables at a time are done in registers. */
#ifndef PCX_MOEBIUS_H
#define PCX_MOEBIUS_H

#include "slicing.h"

/* Transforms 2, 4 or 8 slices that lie `stride` apart. */
HELPER void transform_few(size_t count, const vec *in, size_t stride, vec *out) {
    REPEAT(i, count, out[i] = in[i * stride]);
    REPEAT(level, 3, REPEAT(i, count, {
               if (i >> level & 1)
                   out[i] = vec_xor(out[i], out[i ^ (size_t)1 << level]);
           }));
}

HELPER void transform_pass(size_t count, vec *form, size_t stride, size_t size) {
    for (vec *block = form; block < form + size; block += count * stride)
        for (vec *first = block; first < block + stride; first++) {
            vec values[8];
            transform_few(count, first, stride, values);
            REPEAT(i, count - 1, first[(i + 1) * stride] = values[i + 1]);
        }
}

/* The last pass of the transform takes this many slices at once. */
enum { LEAST_TRANSFORMED_SLICES = 8 };

typedef enum { BY_OR, BY_XOR } merging;

/* Merges the values of a function of at least three bits into `table`, and clears its form. */
HELPER void merge_values(merging how, vec *form, size_t size, vec *table) {
    size_t stride = 8;
    for (; 8 * stride <= size; stride *= 8)
        transform_pass(8, form, stride, size);
    if (4 * stride == size)
        transform_pass(4, form, stride, size);
    else if (2 * stride == size)
        transform_pass(2, form, stride, size);
    for (vec *end = form + size; form < end; form += 8, table += 8) {
        vec values[8];
        transform_few(8, form, 1, values);
        REPEAT(i, 8,
               table[i] =
                   how == BY_OR ? vec_or(table[i], values[i]) : vec_xor(table[i], values[i]));
        REPEAT(i, 8, form[i] = slice_of_zeros());
    }
}

#endif
