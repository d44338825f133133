/* Successive cancellation takes the same steps whatever it receives, so it decodes many words
 * abreast, one in each lane of a vector. A word on its own goes through the same code with rows of
 * one lane, where the loops are vectorised along the word instead. */
#include "sc.h"

#include "../kernels/planes.h"
#include "decoder.h"
#include "sc_steps.h"

enum { LANES = 32 };

/* Fewer words than this are decoded one by one. So are longer words, whose rows would take too much
 * memory. */
enum { FEWEST_ABREAST = 6, LONGEST_ABREAST = 1 << 16 };

/* It decodes the node whose inputs begin at `first`, and may overwrite its LLRs and the memory
 * after them. A small node, of up to one piece, gives a row for each bit. A large one gives a row
 * for each piece, which spares the caches. */
typedef void node_decoder(const pcx_polar_tree *tree, size_t first, size_t size, int16_t *llrs,
                          int16_t *bits);

/* A subtree with nothing to decide, or with nothing frozen, is not entered. */
HELPER void small_child(size_t lanes, node_decoder *small, const pcx_polar_tree *tree, size_t first,
                        size_t size, int16_t *llrs, int16_t *bits) {
    size_t free = free_inputs(tree, first, size);
    if (free == size)
        decide_by_signs(lanes, llrs, bits, size);
    else if (free)
        small(tree, first, size, llrs, bits);
    else
        memset(bits, 0, size * lanes * sizeof *bits);
}

HELPER void small_node(size_t lanes, node_decoder *small, const pcx_polar_tree *tree, size_t first,
                       size_t size, int16_t *llrs, int16_t *bits) {
    size_t half = size / 2;
    int16_t *child = llrs + size * lanes, *second_bits = bits + half * lanes;
    if (free_inputs(tree, first, half)) {
        first_child_llrs(lanes, llrs, child, half);
        small_child(lanes, small, tree, first, half, child, bits);
        second_child_llrs(lanes, llrs, llrs + half * lanes, bits, half);
        small_child(lanes, small, tree, first + half, half, llrs, second_bits);
        join_children(lanes, bits, second_bits, half);
    } else {
        only_child_llrs(lanes, llrs, llrs + half * lanes, half);
        small_child(lanes, small, tree, first + half, half, llrs, second_bits);
        join_only_child(lanes, bits, second_bits, half);
    }
}

/* Packs the signs of rows, which may be LLRs or bits, into pieces. */
HELPER void pack_signs(size_t lanes, const int16_t *restrict rows, int16_t *restrict pieces,
                       size_t size) {
    for (size_t at = 0; at < size; at += PIECE_BITS, rows += PIECE_BITS * lanes, pieces += lanes)
        FOR_LANES (lane, lanes) {
            int16_t piece = 0;
            for (size_t i = 0; i < PIECE_BITS; i++)
                piece |= (int16_t)(rows[i * lanes + lane] >> 15) & PIECE_MASKS[i];
            pieces[lane] = piece;
        }
}

/* This is second_child_llrs, for bits that are packed. */
HELPER void second_child_from_pieces(size_t lanes, int16_t *restrict llrs,
                                     const int16_t *restrict second_half,
                                     const int16_t *restrict pieces, size_t half) {
    for (size_t row = 0; row < half * lanes; row += PIECE_BITS * lanes, pieces += lanes)
        FOR_LANES (i, PIECE_BITS)
            FOR_LANES (lane, lanes) {
                size_t at = row + i * lanes + lane;
                int16_t a = bit_of_piece(pieces[lane], i) ? (int16_t)-llrs[at] : llrs[at];
                llrs[at] = saturated_sum(a, second_half[at]);
            }
}

HELPER void large_node(size_t lanes, node_decoder *small, node_decoder *large,
                       const pcx_polar_tree *tree, size_t first, size_t size, int16_t *llrs,
                       int16_t *pieces) {
    size_t free = free_inputs(tree, first, size), half = size / 2;
    int16_t *child = llrs + size * lanes, *second_pieces = pieces + half / PIECE_BITS * lanes;
    if (free == size) {
        pack_signs(lanes, llrs, pieces, size);
    } else if (size == PIECE_BITS) {
        int16_t *bits = child + PIECE_BITS * lanes;
        small(tree, first, size, llrs, bits);
        pack_signs(lanes, bits, pieces, size);
    } else if (free_inputs(tree, first, half)) {
        first_child_llrs(lanes, llrs, child, half);
        large(tree, first, half, child, pieces);
        second_child_from_pieces(lanes, llrs, llrs + half * lanes, pieces, half);
        large(tree, first + half, half, llrs, second_pieces);
        join_children(lanes, pieces, second_pieces, half / PIECE_BITS);
    } else {
        only_child_llrs(lanes, llrs, llrs + half * lanes, half);
        large(tree, first + half, half, llrs, second_pieces);
        join_only_child(lanes, pieces, second_pieces, half / PIECE_BITS);
    }
}

SEPARATE void small_alone(const pcx_polar_tree *tree, size_t first, size_t size, int16_t *llrs,
                          int16_t *bits) {
    small_node(1, small_alone, tree, first, size, llrs, bits);
}

SEPARATE void large_alone(const pcx_polar_tree *tree, size_t first, size_t size, int16_t *llrs,
                          int16_t *pieces) {
    large_node(1, small_alone, large_alone, tree, first, size, llrs, pieces);
}

SEPARATE void small_abreast(const pcx_polar_tree *tree, size_t first, size_t size, int16_t *llrs,
                            int16_t *bits) {
    small_node(LANES, small_abreast, tree, first, size, llrs, bits);
}

SEPARATE void large_abreast(const pcx_polar_tree *tree, size_t first, size_t size, int16_t *llrs,
                            int16_t *pieces) {
    large_node(LANES, small_abreast, large_abreast, tree, first, size, llrs, pieces);
}

/* Makes rows from the items of each lane, which begin `offsets` bytes into `items`. It rounds the
 * count up to a multiple of 8. */
HELPER void transpose(const uint8_t *items, const size_t *offsets, int16_t *rows, size_t count) {
#if PCX_SHUFFLES
    for (size_t at = 0; at < count; at += 8)
        for (size_t lane = 0; lane < LANES; lane += 8 * VEC_LANES) {
            vec vectors[8];
            REPEAT(i, 8, {
                size_t places[VEC_LANES];
                REPEAT(j, VEC_LANES, places[j] = offsets[lane + 8 * j + i]);
                vectors[i] = vec_load_lanes(items + at * sizeof *rows, places);
            });
            transpose_units(vectors, 8, sizeof *rows);
            REPEAT(i, 8, vec_store(rows + (at + i) * LANES + lane, vectors[i]));
        }
#else
    for (size_t lane = 0; lane < LANES; lane++)
        for (size_t i = 0; i < count; i++)
            memcpy(rows + i * LANES + lane, items + offsets[lane] + i * sizeof *rows, sizeof *rows);
#endif
}

/* These are the words of a tile, and the rows in which they are decoded. */
typedef struct {
    const pcx_polar_tree *tree;
    size_t n, limbs;
    const int16_t *llrs;
    /* The errors of each word begin as the guess, and end as the decoder's answer. */
    uint64_t *errors;
    int16_t *rows, *pieces;
} sc_work;

/* Spare lanes repeat the last word. */
SEPARATE void load_lanes(sc_work work, const uint32_t *chosen, size_t count) {
    size_t llr_offsets[LANES], guess_offsets[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        size_t word = chosen[smaller(lane, count - 1)];
        llr_offsets[lane] = word * work.n * sizeof *work.llrs;
        guess_offsets[lane] = word * work.limbs * sizeof *work.errors;
    }
    transpose((const uint8_t *)work.errors, guess_offsets, work.pieces, work.n / PIECE_BITS);
    int16_t minus_factor = (int16_t)-work.tree->factor;
    for (size_t at = 0; at < work.n; at += PIECE_BITS) {
        int16_t *restrict row = work.rows + at * LANES;
        int16_t pieces[LANES];
        memcpy(pieces, work.pieces + at / PIECE_BITS * LANES, sizeof pieces);
        transpose((const uint8_t *)(work.llrs + at), llr_offsets, row, PIECE_BITS);
        for (size_t i = 0; i < PIECE_BITS; i++, row += LANES)
            FOR_LANES (lane, LANES)
                row[lane] = root_llr(row[lane], bit_of_piece(pieces[lane], i), minus_factor);
    }
}

/* Adds the pieces of each lane to the errors of its word. */
HELPER void add_pieces(size_t lanes, sc_work work, const uint32_t *chosen, size_t count) {
    enum { LIMB_PIECES = 64 / PIECE_BITS };
    for (size_t at = 0; at < work.limbs; at++) {
        const uint16_t *pieces = (const uint16_t *)work.pieces + at * LIMB_PIECES * lanes;
        uint64_t limbs[LANES];
        FOR_LANES (lane, lanes) {
            uint32_t low = pieces[lane] | (uint32_t)pieces[lanes + lane] << 16;
            uint32_t high = pieces[2 * lanes + lane] | (uint32_t)pieces[3 * lanes + lane] << 16;
            limbs[lane] = (low | (uint64_t)high << 32) & low_mask(work.n);
        }
        for (size_t lane = 0; lane < count; lane++)
            work.errors[chosen[lane] * work.limbs + at] ^= limbs[lane];
    }
}

static int goes_abreast(size_t n, size_t count) {
    return n >= PIECE_BITS && n <= LONGEST_ABREAST && count >= FEWEST_ABREAST;
}

SEPARATE void decode_words(sc_work work, const uint32_t *chosen, size_t count) {
    while (goes_abreast(work.n, count)) {
        size_t group = smaller(count, LANES);
        load_lanes(work, chosen, group);
        large_abreast(work.tree, 0, work.n, work.rows, work.pieces);
        add_pieces(LANES, work, chosen, group);
        chosen += group;
        count -= group;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t *errors = work.errors + chosen[i] * work.limbs;
        root_llrs(work.tree, work.n, work.llrs + chosen[i] * work.n, errors, work.rows);
        if (work.n >= PIECE_BITS) {
            large_alone(work.tree, 0, work.n, work.rows, work.pieces);
        } else {
            int16_t bits[PIECE_BITS] = {0};
            small_child(1, small_alone, work.tree, 0, work.n, work.rows, bits);
            pack_signs(1, bits, work.pieces, PIECE_BITS);
        }
        add_pieces(1, work, chosen + i, 1);
    }
}

SEPARATE void correct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    const pcx_polar_tree *tree = &((const pcx_sc_parameters *)decoder->parameters)->tree;
    size_t n = decoder->n, limbs = limbs_for(n), count = 0;
    size_t row_bytes = (goes_abreast(n, tile.count) ? LANES : 1) * sizeof(int16_t);
    /* The limbs are the tile's own codewords or a scratch copy of them, so they may be changed. */
    uint64_t *words = (uint64_t *)pcx_as_limbs(space, n, tile.codewords, tile.count);
    sc_work work = {.tree = tree, .n = n, .limbs = limbs, .llrs = tile.llrs};
    work.errors = pcx_take(space, tile.count * 8 * limbs);
    /* The bits of the small nodes follow the LLRs of every level. */
    work.rows = pcx_take(space, (2 * n + PIECE_BITS) * row_bytes);
    work.pieces = pcx_take(space, larger(n / PIECE_BITS, 8) * row_bytes);
    uint32_t *chosen = pcx_take(space, tile.count * sizeof *chosen);
    uint64_t *scratch = pcx_take(space, erasure_scratch_bytes(n));
    if (space->error)
        return;
    guess_errors(tree, limbs, words, work.errors, tile.count);
    int has_erasures = has_erasure(tile.llrs, tile.count * n);
    for (size_t i = 0; i < tile.count; i++) {
        int fails = has_erasures && is_undecided(tree, n, tile.llrs + i * n, scratch);
        tile.status[i] = fails ? PCX_FAILED : PCX_CLEAN;
        chosen[count] = (uint32_t)i;
        count += !fails && !is_zero(limbs, work.errors + i * limbs);
    }
    decode_words(work, chosen, count);
    for (size_t i = 0; i < count; i++)
        tile.status[chosen[i]] =
            remove_errors(limbs, work.errors + chosen[i] * limbs, words + chosen[i] * limbs);
    pcx_from_limbs(space, n, words, tile.codewords, tile.count);
    if (tree->has_outer_checks)
        pcx_fail_noncodewords(space, decoder, tile);
}

static size_t scratch_per_word(const pcx_kernels *kernels, const pcx_decoder *decoder) {
    return pcx_limb_scratch(decoder->n) + 8 * limbs_for(decoder->n) + sizeof(uint32_t) +
           pcx_syndrome_scratch(kernels, decoder);
}

static const pcx_decoder_type sc_decoder = {
    .takes = PCX_LLRS,
    .scratch_per_word = scratch_per_word,
    .correct = correct,
};

PCX_EXPORT_DECODER(sc)
