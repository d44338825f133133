/* This is the body of the copy kernel. It is in a header so that runs.c can inline it, because a
 * call for each word measurably slows down long codes. */
#ifndef PCX_COPYING_H
#define PCX_COPYING_H

#include "../vectors.h"

HELPER void copy_line(const uint8_t *in, uint8_t *out) {
    REPEAT(i, 64 / VEC_BYTES, vec_store(out + i * VEC_BYTES, vec_load(in + i * VEC_BYTES)));
}

/* Copies bytes. This stands in for memcpy, which can be ten times slower on some CPUs, depending on
 * how the two addresses lie within their pages. */
HELPER void copy_bytes(const uint8_t *in, uint8_t *out, size_t bytes) {
    if (!PCX_SHUFFLES || bytes < 64) {
        memcpy(out, in, bytes);
        return;
    }
    /* The loop stores whole cache lines. The first and the last 64 bytes are copied apart and may
     * overlap it, so only those two stores can straddle a line. */
    copy_line(in, out);
    for (size_t i = 64 - (uintptr_t)out % 64; i + 64 < bytes; i += 64) {
        fetch_ahead(in + i);
        copy_line(in + i, out + i);
    }
    copy_line(in + bytes - 64, out + bytes - 64);
}

#endif
