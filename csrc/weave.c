/* Splits long words into short ones, and joins them again. */
#include "core.h"

/* A matrix of bits in a scratch buffer: row i begins at bit start + i * stride. */
typedef struct {
    uint8_t *data;
    size_t start, stride;
} bit_matrix;

/* Byte i of the block is row i. Swaps off-diagonal bits, then 2 x 2 and 4 x 4 blocks. */
static uint64_t transpose_block(uint64_t block) {
    uint64_t moved = (block ^ block >> 7) & UINT64_C(0x00AA00AA00AA00AA);
    block ^= moved ^ moved << 7;
    moved = (block ^ block >> 14) & UINT64_C(0x0000CCCC0000CCCC);
    block ^= moved ^ moved << 14;
    moved = (block ^ block >> 28) & UINT64_C(0x00000000F0F0F0F0);
    return block ^ moved ^ moved << 28;
}

/* `to` starts as zeros. */
static void transpose(bit_matrix from, size_t rows, size_t columns, bit_matrix to) {
    for (size_t row = 0; row < rows; row += 8) {
        for (size_t column = 0; column < columns; column += 8) {
            size_t height = smaller(8, rows - row), width = smaller(8, columns - column);
            uint64_t block = 0;
            size_t at = from.start + row * from.stride + column;
            for (size_t i = 0; i < height; i++, at += from.stride)
                block |= (load_bytes(from.data + at / 8, 2) >> at % 8 & 255) << 8 * i;
            block = transpose_block(block);
            at = to.start + column * to.stride + row;
            for (size_t i = 0; i < width; i++, at += to.stride, block >>= 8) {
                uint64_t bits = (block & 255) << at % 8;
                to.data[at / 8] |= (uint8_t)bits;
                to.data[at / 8 + 1] |= (uint8_t)(bits >> 8);
            }
        }
    }
}

/* The same bits, end to end, cut into words of another length. `out` is a scratch buffer. */
static void regroup(pcx_workspace *space, size_t in_bits, const uint8_t *in, size_t in_count,
                    size_t out_bits, uint8_t *out, size_t out_count) {
    uint8_t *stream = pcx_take(space, bytes_for(in_count * in_bits));
    if (space->error)
        return;
    space->kernels->squeeze(in_bits, in, stream, in_count);
    space->kernels->spread(out_bits, stream, out, out_count);
}

static void reweave(size_t bits, size_t depth, uint8_t *shorts, uint8_t *longs, size_t count,
                    int joining) {
    size_t short_stride = 8 * slot_for(bits), long_stride = 8 * slot_for(bits * depth);
    for (size_t i = 0; i < count; i++) {
        bit_matrix apart = {shorts, i * depth * short_stride, short_stride};
        bit_matrix woven = {longs, i * long_stride, depth};
        if (joining)
            transpose(apart, depth, bits, woven);
        else
            transpose(woven, bits, depth, apart);
    }
}

uint8_t *pcx_split(pcx_workspace *space, size_t bits, size_t depth, int woven,
                   const uint8_t *long_words, size_t count) {
    size_t short_bytes = count * depth * slot_for(bits);
    size_t long_bytes = count * slot_for(bits * depth);
    uint8_t *shorts = pcx_take(space, short_bytes);
    size_t mark = space->used;
    uint8_t *longs = woven ? pcx_take(space, long_bytes) : NULL;
    if (space->error)
        return NULL;
    if (woven) {
        memcpy(longs, long_words, long_bytes);
        memset(shorts, 0, short_bytes);
        reweave(bits, depth, shorts, longs, count, 0);
    } else {
        regroup(space, bits * depth, long_words, count, bits, shorts, count * depth);
    }
    space->used = mark;
    return shorts;
}

void pcx_join(pcx_workspace *space, size_t bits, size_t depth, int woven,
              const uint8_t *short_words, uint8_t *long_words, size_t count) {
    size_t long_bytes = count * slot_for(bits * depth), mark = space->used;
    uint8_t *longs = pcx_take(space, long_bytes);
    if (space->error)
        return;
    if (woven) {
        memset(longs, 0, long_bytes);
        reweave(bits, depth, (uint8_t *)short_words, longs, count, 1);
    } else {
        regroup(space, bits, short_words, count * depth, bits * depth, longs, count);
    }
    if (!space->error)
        memcpy(long_words, longs, long_bytes);
    space->used = mark;
}
