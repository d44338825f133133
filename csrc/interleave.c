/* This file splits long words into short ones, and joins them again.
 *
 * An interleaved word is a matrix with a row for each position and a column for each part, so
 * splitting and joining are both transpositions. The matrix is cut into blocks whose sides are 8,
 * 16, 32 or 64 bits, which a kernel transposes. */
#include "core.h"

typedef struct {
    size_t bits, depth, count;
    /* A block has `rows` positions of `columns` parts, in `limbs` limbs. */
    size_t rows, columns, limbs;
    uint64_t *blocks, *spare;
    size_t all_limbs;
} block_layout;

static uint64_t *with_margins(pcx_workspace *space, size_t limbs) {
    uint64_t *buffer = pcx_take(space, 8 * (limbs + 2 * TRANSPOSE_MARGIN));
    return buffer ? buffer + TRANSPOSE_MARGIN : NULL;
}

static block_layout take_blocks(pcx_workspace *space, size_t bits, size_t depth, size_t count) {
    block_layout layout = {.bits = bits, .depth = depth, .count = count};
    layout.rows = smaller(64, 8 * slot_for(bits));
    layout.columns = smaller(64, 8 * slot_for(depth));
    layout.limbs = layout.rows * layout.columns / 64;
    layout.all_limbs = count * limbs_for(bits) * limbs_for(depth) * layout.limbs;
    layout.blocks = with_margins(space, layout.all_limbs);
    layout.spare = with_margins(space, layout.all_limbs);
    return layout;
}

/* Lays words end to end, and cuts the same bits into words of another length. `out` needs slack. */
static void regroup(pcx_workspace *space, size_t in_bits, const uint8_t *in, size_t in_count,
                    size_t out_bits, uint8_t *out, size_t out_count) {
    uint8_t *string = pcx_take(space, bytes_for(in_count * in_bits));
    if (space->error)
        return;
    space->kernels->squeeze(in_bits, in, string, in_count);
    space->kernels->spread(out_bits, string, out, out_count);
}

PCX_INLINE void copy_limbs(size_t limbs, const uint64_t *from, size_t from_limbs, uint64_t *to,
                           size_t to_limbs, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < limbs; j++)
            to[i * to_limbs + j] = from[i * from_limbs + j];
}

/* Copies items into others of a different length, which are cut short or filled with zeros. */
static void resize_items(const uint64_t *from, size_t from_limbs, uint64_t *to, size_t to_limbs,
                         size_t count) {
    if (from_limbs == to_limbs) {
        memcpy(to, from, 8 * count * to_limbs);
        return;
    }
    if (to_limbs > from_limbs)
        memset(to, 0, 8 * count * to_limbs);
    WITH_SMALL(LIMBS, smaller(from_limbs, to_limbs),
               copy_limbs(LIMBS, from, from_limbs, to, to_limbs, count));
}

/* Moves the rows of one block of an interleaved word, which begin at bit `start`. */
PCX_INLINE void move_rows(const block_layout *layout, uint64_t *word, size_t start, size_t height,
                          size_t width, uint64_t *block, int to_block) {
    for (size_t row = 0; row < height; row++, start += layout->depth) {
        if (to_block) {
            block[row] = read_bits(word, start, width);
            continue;
        }
        word[start / 64] |= block[row] << start % 64;
        if (start % 64 + width > 64)
            word[start / 64 + 1] |= block[row] >> (64 - start % 64);
    }
}

/* Words that are less than a limb deep are widened to the depth of their blocks, or narrowed from
 * it, by the kernels that move short words in and out of slots. Here those words are the rows. */
static void widen_rows(pcx_workspace *space, const block_layout *layout, const uint8_t *words,
                       uint8_t *wide) {
    size_t bits = layout->bits, depth = layout->depth, count = layout->count;
    uint8_t *rows = pcx_take(space, count * bits * slot_for(depth));
    regroup(space, bits * depth, words, count, depth, rows, count * bits);
    if (!space->error)
        space->kernels->spread(bits * layout->columns, rows, wide, count);
}

static void narrow_rows(pcx_workspace *space, const block_layout *layout, const uint8_t *wide,
                        uint8_t *words) {
    size_t bits = layout->bits, depth = layout->depth, count = layout->count;
    uint8_t *rows = pcx_take(space, count * bits * slot_for(depth));
    if (space->error)
        return;
    space->kernels->squeeze(bits * layout->columns, wide, rows, count);
    regroup(space, depth, rows, count * bits, bits * depth, words, count);
}

/* Copies between words that are more than a limb deep and their blocks, in either direction. */
static void move_deep_words(const block_layout *layout, uint64_t *words, uint64_t *blocks,
                            int to_blocks) {
    size_t bits = layout->bits, depth = layout->depth, limbs = limbs_for(bits * depth);
    memset(to_blocks ? blocks : words, 0,
           8 * (to_blocks ? layout->all_limbs : layout->count * limbs));
    for (size_t i = 0; i < layout->count; i++, words += limbs)
        for (size_t part = 0; part < depth; part += 64)
            for (size_t at = 0; at < bits; at += 64, blocks += layout->limbs)
                move_rows(layout, words, at * depth + part, smaller(64, bits - at),
                          smaller(64, depth - part), blocks, to_blocks);
}

static void fill_blocks(pcx_workspace *space, const block_layout *layout, const uint8_t *words) {
    size_t count = layout->count, wide_bits = layout->bits * larger(layout->depth, layout->columns);
    if (layout->depth < layout->columns) {
        uint8_t *wide = pcx_take(space, count * slot_for(wide_bits));
        widen_rows(space, layout, words, wide);
        words = wide;
    }
    const uint64_t *limbs = pcx_as_limbs(space, wide_bits, words, count);
    if (space->error)
        return;
    if (layout->depth > layout->columns)
        move_deep_words(layout, (uint64_t *)limbs, layout->blocks, 1);
    else /* A word is then its blocks, less some rows of zeros. */
        resize_items(limbs, limbs_for(wide_bits), layout->blocks, layout->all_limbs / count, count);
}

static void empty_blocks(pcx_workspace *space, const block_layout *layout, uint64_t *blocks,
                         uint8_t *words) {
    size_t count = layout->count, wide_bits = layout->bits * larger(layout->depth, layout->columns);
    uint8_t *wide = wide_bits > layout->bits * layout->depth
                        ? pcx_take(space, count * slot_for(wide_bits))
                        : words;
    uint64_t *limbs = pcx_limb_target(space, wide_bits, wide, count);
    if (space->error)
        return;
    if (layout->depth > layout->columns)
        move_deep_words(layout, limbs, blocks, 0);
    else
        resize_items(blocks, layout->all_limbs / count, limbs, limbs_for(wide_bits), count);
    pcx_from_limbs(space, wide_bits, limbs, wide, count);
    if (wide == words)
        return;
    /* The words may be in the caller's memory, which has no slack. */
    narrow_rows(space, layout, wide, wide);
    memcpy(words, wide, count * slot_for(layout->bits * layout->depth));
}

/* Copies between short words and their transposed blocks, in either direction. */
static void move_short_words(const block_layout *layout, uint8_t *words, uint8_t *blocks,
                             int to_blocks) {
    size_t depth = layout->depth, slot = slot_for(layout->bits), block_bytes = 8 * layout->limbs;
    int has_gaps = depth % layout->columns != 0;
    if (to_blocks && has_gaps)
        memset(blocks, 0, 8 * layout->all_limbs);
    if (slot <= 8) {
        size_t runs = has_gaps ? layout->count : 1, bytes = layout->count * depth * slot / runs;
        for (size_t i = 0; i < runs; i++, words += bytes, blocks += limbs_for(depth) * block_bytes)
            memcpy(to_blocks ? blocks : words, to_blocks ? words : blocks, bytes);
        return;
    }
    for (size_t i = 0; i < layout->count; i++, words += depth * slot)
        for (size_t part = 0; part < depth; part += 64)
            for (size_t at = 0; at < slot; at += 8, blocks += block_bytes)
                for (size_t j = 0; j < smaller(64, depth - part); j++) {
                    uint8_t *limb = words + (part + j) * slot + at, *row = blocks + 8 * j;
                    store64(to_blocks ? row : limb, load64(to_blocks ? limb : row));
                }
}

static void split_interleaved(pcx_workspace *space, size_t bits, size_t depth,
                              const uint8_t *long_words, uint8_t *short_words, size_t count) {
    block_layout layout = take_blocks(space, bits, depth, count);
    if (count)
        fill_blocks(space, &layout, long_words);
    if (space->error || !count)
        return;
    uint64_t *turned =
        space->kernels->transpose_matrices(lowest_one(layout.rows), lowest_one(layout.columns),
                                           layout.blocks, layout.spare, layout.all_limbs);
    move_short_words(&layout, short_words, (uint8_t *)turned, 0);
}

static void join_interleaved(pcx_workspace *space, size_t bits, size_t depth,
                             const uint8_t *short_words, uint8_t *long_words, size_t count) {
    block_layout layout = take_blocks(space, bits, depth, count);
    if (space->error || !count)
        return;
    move_short_words(&layout, (uint8_t *)short_words, (uint8_t *)layout.blocks, 1);
    uint64_t *turned =
        space->kernels->transpose_matrices(lowest_one(layout.columns), lowest_one(layout.rows),
                                           layout.blocks, layout.spare, layout.all_limbs);
    empty_blocks(space, &layout, turned, long_words);
}

uint8_t *pcx_split(pcx_workspace *space, size_t bits, size_t depth, int interleaved,
                   const uint8_t *long_words, size_t count) {
    uint8_t *short_words = pcx_take(space, count * depth * slot_for(bits));
    size_t mark = space->used;
    if (interleaved)
        split_interleaved(space, bits, depth, long_words, short_words, count);
    else
        regroup(space, bits * depth, long_words, count, bits, short_words, count * depth);
    space->used = mark;
    return short_words;
}

void pcx_join(pcx_workspace *space, size_t bits, size_t depth, int interleaved,
              const uint8_t *short_words, uint8_t *long_words, size_t count) {
    size_t long_bytes = count * slot_for(bits * depth), mark = space->used;
    if (interleaved) {
        join_interleaved(space, bits, depth, short_words, long_words, count);
    } else {
        /* The long words may be in the caller's memory, which has no slack. */
        uint8_t *joined = pcx_take(space, long_bytes);
        regroup(space, bits, short_words, count * depth, bits * depth, joined, count);
        if (!space->error)
            memcpy(long_words, joined, long_bytes);
    }
    space->used = mark;
}
