/* Wagner's rule inverts each piece that correlates negatively with the LLRs. If that gives the
 * wrong parity, it changes its mind on the piece whose correlation is smallest in size.
 *
 * The best coset is found with a word in each lane. Each word is then finished on its own. */
#include "ml_wagner.h"

#include "decoder.h"
#include "ml_lanes.h"

/* `size` is the size of a piece's correlation. `marked` also has its top bit set if the piece is to
 * be inverted, so a sum of such values holds both the sum of the sizes and the parity. */
typedef struct {
    int32_t size[INT_LANES], marked[INT_LANES];
} piece_scores;

typedef struct {
    int32_t correlation[INT_LANES], runner_up[INT_LANES], coset[INT_LANES];
} best_cosets;

typedef struct {
    uint64_t errors;
    int32_t correlation;
    int tied;
} candidate;

SEPARATE void score_pieces(const pcx_ml_wagner_parameters *plan, const ints *llrs,
                           piece_scores *scores) {
    for (size_t piece = 0; piece < plan->piece_count; piece++) {
        uint64_t zeros = plan->piece_zeros[piece], ones = plan->piece_ones[piece];
        ints first = llrs[lowest_one(zeros)], sum = first;
        while (zeros &= zeros - 1)
            sum = ints_add(sum, llrs[lowest_one(zeros)]);
        for (; ones; ones &= ones - 1)
            sum = ints_sub(sum, llrs[lowest_one(ones)]);
        /* With a correlation of zero the piece follows the sign of its first LLR, because that
         * gives the smaller error pattern. */
        ints inverted = ints_and(ints_add(sum, ints_negative(first)), ints_splat(INT32_MIN));
        ints_store(scores[piece].size, ints_abs(sum));
        ints_store(scores[piece].marked, ints_xor(ints_abs(sum), inverted));
    }
}

HELPER void scan_cosets(const pcx_ml_wagner_parameters *plan, size_t blocks, int is_small,
                        const piece_scores *scores, best_cosets *found) {
    ints best = ints_splat(-INT32_MAX), runner_up = best, best_coset = ints_splat(0);
    const uint32_t *pieces = plan->coset_pieces;
    for (uint32_t coset = 0; coset < plan->coset_count; coset++, pieces += blocks) {
        ints sum = ints_load(scores[pieces[0]].marked), least = ints_load(scores[pieces[0]].size);
        REPEAT_OR_LOOP(is_small, block, blocks - 1, {
            sum = ints_add(sum, ints_load(scores[pieces[block + 1]].marked));
            least = ints_min(least, ints_load(scores[pieces[block + 1]].size));
        });
        ints wrong = ints_xor(ints_negative(sum), ints_splat(plan->parities[coset]));
        ints correlation =
            ints_sub(ints_and(sum, ints_splat(INT32_MAX)), ints_and(wrong, ints_add(least, least)));
        runner_up = ints_max(runner_up, ints_min(best, correlation));
        best = ints_max(best, correlation);
        best_coset = ints_if_equal(best, correlation, ints_splat((int32_t)coset), best_coset);
    }
    ints_store(found->correlation, best);
    ints_store(found->runner_up, runner_up);
    ints_store(found->coset, best_coset);
}

/* The loop over the blocks is unrolled for the counts of the Golay and Reed-Muller codes. */
SEPARATE void find_best_cosets(const pcx_ml_wagner_parameters *plan, const piece_scores *scores,
                               best_cosets *found) {
    if (plan->block_count == 6)
        scan_cosets(plan, 6, 1, scores, found);
    else if (plan->block_count == 8)
        scan_cosets(plan, 8, 1, scores, found);
    else
        scan_cosets(plan, plan->block_count, 0, scores, found);
}

HELPER uint64_t smaller_pattern(uint64_t a, uint64_t b) {
    uint64_t differing = a ^ b;
    return a & differing & (0 - differing) ? b : a;
}

HELPER candidate best_in_coset(const pcx_ml_wagner_parameters *plan, const piece_scores *scores,
                               size_t lane, size_t coset, uint64_t signs) {
    const uint32_t *pieces = plan->coset_pieces + coset * plan->block_count;
    uint64_t errors = signs ^ plan->coset_words[coset], weakest = 0;
    uint32_t sum = (uint32_t)plan->parities[coset] << 31;
    int32_t least = INT32_MAX;
    for (size_t block = 0; block < plan->block_count; block++) {
        uint32_t marked = (uint32_t)scores[pieces[block]].marked[lane];
        int32_t size = (int32_t)(marked & INT32_MAX);
        sum += marked;
        errors ^= plan->blocks[block] & (0 - (uint64_t)(marked >> 31));
        weakest = (weakest & (0 - (uint64_t)(size >= least))) | (uint64_t)(size <= least) << block;
        least = size < least ? size : least;
    }
    uint32_t wrong = sum >> 31;
    uint64_t others = weakest & (weakest - 1);
    candidate best = {errors ^ (plan->blocks[lowest_one(weakest)] & (0 - (uint64_t)wrong)),
                      (int32_t)(sum & INT32_MAX) - 2 * least * (int32_t)wrong, 0};
    if (others) {
        best.tied = wrong || !least;
        for (; wrong && others; others &= others - 1)
            best.errors = smaller_pattern(best.errors, errors ^ plan->blocks[lowest_one(others)]);
    }
    return best;
}

/* Returns the smallest error pattern of all the cosets that reach this correlation. */
SEPARATE uint64_t break_tie(const pcx_ml_wagner_parameters *plan, const piece_scores *scores,
                            size_t lane, uint64_t signs, candidate best) {
    for (size_t coset = 0; coset < plan->coset_count; coset++) {
        candidate other = best_in_coset(plan, scores, lane, coset, signs);
        if (other.correlation == best.correlation)
            best.errors = smaller_pattern(best.errors, other.errors);
    }
    return best.errors;
}

SEPARATE void correct(pcx_workspace *space, const pcx_decoder *decoder, pcx_tile tile) {
    const pcx_ml_wagner_parameters plan = *(const pcx_ml_wagner_parameters *)decoder->parameters;
    size_t n = decoder->n, slot = slot_for(n);
    pcx_damaged_words damaged = pcx_find_damaged(space, decoder, tile);
    ints *llrs = pcx_take(space, abreast_bytes(n));
    piece_scores *scores = pcx_take(space, plan.piece_count * sizeof *scores);
    for (size_t at = 0; at < damaged.count && !space->error; at += INT_LANES) {
        best_cosets found;
        load_abreast(tile.llrs, n, damaged.indices + at, damaged.count - at, llrs);
        score_pieces(&plan, llrs, scores);
        find_best_cosets(&plan, scores, &found);
        for (size_t lane = 0; lane < smaller(INT_LANES, damaged.count - at); lane++) {
            size_t index = damaged.indices[at + lane];
            uint64_t signs = load_slot(tile.received, slot, index);
            candidate best = best_in_coset(&plan, scores, lane, (size_t)found.coset[lane], signs);
            if (found.runner_up[lane] == found.correlation[lane]) {
                best.errors = break_tie(&plan, scores, lane, signs, best);
                best.tied = 1;
            }
            WITH_SLOT(SLOT, slot,
                      store_bytes(tile.codewords + index * SLOT, signs ^ best.errors, SLOT));
            tile.status[index] = best.tied ? PCX_AMBIGUOUS : PCX_CORRECTED;
        }
    }
}

static const pcx_decoder_type ml_wagner_decoder = {
    .takes = PCX_LLRS,
    .scratch_per_word = pcx_syndrome_scratch,
    .correct = correct,
};

PCX_EXPORT_DECODER(ml_wagner)
